"""Other people's files."""

import numpy as np
import pytest
from PIL import Image
from reference import encode, face_directions, psnr

import wgpu_skybox
from wgpu_skybox.base.errors import SkyError
from wgpu_skybox.detect.seam_report import report_edges
from wgpu_skybox.options.reading import ReadingOptions
from wgpu_skybox.reading.load import open_sky

# name: layout, a part of the reason, and a part of the one warning that is expected
CUBES = {
    "faces/leadenhall_market": ("faces", "as named", ""),
    "faces/humus_posx": ("faces", "as named", ""),
    "faces/learnopengl_right": ("faces", "as named", ""),
    "faces/irrlicht_rt": ("faces", "Irrlicht", ""),
    "faces/pannellum_0to5": ("faces", "Pannellum", ""),
    "exr/OrientationCube.exr": ("strip", "OpenEXR", ""),
    "layouts/Ryfjallet_cubemap.png": ("strip", "GPU order", ""),
    "layouts/py360_demo_horizon.png": ("strip", "py360convert", ""),
    "layouts/cinder_vertical_cross.png": ("vertical-cross", "upright", ""),
    "layouts/grace_cross.hdr": ("vertical-cross", "turned", ""),
    "dds/wgpu_bgra.dds": ("faces", "DDS", ""),
    "dds/kyoto_irr.dds": ("faces", "DDS", ""),
    "ktx/wgpu_bc7.ktx2": ("faces", "KTX2", ""),
    "ktx/pisa_diffuse_rgb9e5_zstd.ktx2": ("faces", "KTX2", ""),
    "field/wgpu_etc2.ktx2": ("faces", "KTX2", ""),
    "ktx/park_skybox.ktx": ("faces", "KTX", ""),
}
OTHERS = {
    "layouts/py360_demo_cube.png": ("cross", "middle", ""),
    "layouts/pygfx_cubemap.jpg": ("cross", "middle", ""),
    "layouts/cinder_horizontal.png": ("strip", "GPU order", ""),
    "layouts/cinder_vertical_cross_layout.png": ("vertical-cross", "upright", ""),
    "dds/cube_rgba8_unorm.dds": ("faces", "DDS", "array of 2"),
    "ktx/cube_rgba8_unorm.ktx": ("faces", "KTX", "array of 2"),
    "layouts/py360_demo_equirec.png": ("equirect", "twice", ""),
    "equirect/examplepano.jpg": ("equirect", "twice", ""),
    # It is 240° of its author's whole sphere, and its ridge and its path break off at the ends.
    "equirect/sphere_cropped.jpg": ("cylinder", "ends do not meet", "span"),
    "field/drone_sweep.jpg": ("cylinder", "focal length", "span"),
    "field/test_room_stereo.jpg": ("equirect", "each eye", "over-under"),
    "gpano/snow.jpg": ("equirect", "GPano", ""),
    "gpano/14-All_Pose_Combined.jpg": ("equirect", "GPano", ""),
    "hdr/venice_sunset_1k.hdr": ("equirect", "twice", ""),
    "exr/sunset.exr": ("equirect", "twice", ""),
    "exr/sunrise.exr": ("equirect", "twice", ""),
    "exr/OrientationLatLong.exr": ("equirect", "OpenEXR", ""),
}


@pytest.fixture
def sample(shared):
    return lambda name, **options: open_sky(
        shared / "samples" / name, ReadingOptions.parse(**options)
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", CUBES | OTHERS)
def test_each_sample_is_known_for_what_it_is(sample, name):
    layout, reason, warning = (CUBES | OTHERS)[name]
    sky = sample(name)
    assert sky.layout == layout
    assert reason in sky.reason
    assert [warning in text for text in sky.warnings] == ([True] if warning else [])
    if name in CUBES:
        assert report_edges(sky.pixels.faces).apart == ()


def shrunk(pixels, size):
    pixels = encode(pixels.astype(np.float32)) if pixels.dtype.kind == "f" else pixels
    return np.asarray(Image.fromarray(pixels).resize(size, Image.Resampling.BOX))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("cube", "panorama"),
    [
        ("faces/pannellum_0to5", "equirect/examplepano.jpg"),
        ("exr/OrientationCube.exr", "exr/OrientationLatLong.exr"),
        ("layouts/py360_demo_cube.png", "layouts/py360_demo_equirec.png"),
        ("layouts/py360_demo_horizon.png", "layouts/py360_demo_equirec.png"),
    ],
)
def test_a_cube_looks_like_its_twin_panorama(sample, cube, panorama):
    canvas = shrunk(np.concatenate(list(sample(panorama).pixels.strips())), (1024, 512))
    x, y, z = np.moveaxis(face_directions(256), -1, 0)
    column, row = 512 + np.arctan2(x, -z) * 512 / np.pi, np.arccos(y) * 512 / np.pi
    expected = canvas[row.astype(int), column.astype(int) % 1024]
    for face, twin in zip(sample(cube).pixels.faces, expected, strict=True):
        assert psnr(shrunk(face, (32, 32)), shrunk(twin, (32, 32))) > 27


@pytest.mark.parametrize("name", [name for name in CUBES if name[:3] in ("dds", "ktx")])
def test_engine_textures_render_as_their_faces(sample, adapter, name):
    sky = sample(name)
    size = sky.pixels.size
    view = {"size": (size, size), "yaw": 90, "fov": 90, "tonemap": "none"}
    frame = wgpu_skybox.render(sky, scene="panorama", adapter=adapter, **view)
    assert psnr(frame, shrunk(sky.pixels.faces[0], (size, size))) > 38


@pytest.mark.slow
def test_a_posed_photo_opens_on_its_authors_first_view(sample, shared):
    sky = sample("gpano/14-All_Pose_Combined.jpg", pose="5,-5")
    expected = Image.open(shared / "samples/gpano/14-All_Pose_Combined_b.jpg")
    # Its author rolls the other way from the specification, and last, which also turns the sky by
    # sin 5° × tan 5°. Its thin lines differ. With the roll as tagged this is 16 dB.
    frame = wgpu_skybox.render(sky, scene="panorama", size=expected.size, sky_rotation=-0.44)
    assert psnr(frame, expected) > 23


def test_a_phone_photo_is_placed_on_its_canvas(sample):
    crop = sample("gpano/snow.jpg").lens
    assert (crop.top, crop.width, crop.height) == pytest.approx((347 / 2271, 1, 1545 / 2271))


def test_lenses_on_their_sides_above_a_black_band(sample):
    sky = sample("field/dual_fisheye_16x9.jpg")
    assert (sky.layout, sky.pose_deg) == ("dual-fisheye", (0, 90))
    assert [circle.v for circle in sky.lens.circles] == pytest.approx([4 / 9] * 2, abs=0.02)


def test_an_rgbm_cube_is_known_and_decoded(sample):
    assert "RGBM" in sample("field/helipad_rgbm.dds").warnings[0]
    sky = sample("field/helipad_rgbm.dds", rgbm=8)
    red, _, blue = np.median(sky.pixels.faces[2].astype(float), axis=(0, 1))
    assert sky.hdr and not sky.warnings and blue > red  # overhead is a clear sky


def test_a_square_with_nan_and_infinity(sample):
    with pytest.raises(SkyError, match="layout='equirect'"):
        sample("exr/BrightRingsNanInf.exr")
    sky = sample("exr/BrightRingsNanInf.exr", layout="equirect")
    (pixels,) = sky.pixels.strips()
    assert (pixels.min(), pixels.max()) == (0, 65504)
    assert "NaN" in sky.warnings[0]
