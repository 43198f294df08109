"""Circles, folded squares and video frames are known from their pixels, with a warning."""

import numpy as np
import pytest
from cameras import ball_rays, fisheye_rays, outdoors, photograph, youtube_rays
from PIL import ExifTags, Image
from reference import centres, encode, sky_formula

from wgpu_skybox import to_array
from wgpu_skybox.options.reading import ReadingOptions
from wgpu_skybox.reading.load import open_sky


def opened(source, **options):
    return open_sky(source, ReadingOptions.parse(**options))


def ahead(x, y):
    return fisheye_rays(x, y, 180, 0)


def in_frame(size, centre, radius, rays=ahead, ground=0):
    """A circle on a plain ground. Its centre and radius are in pixels."""
    x, y = centres(*size)
    x, y = (((each + 1) * side / 2 - at) / radius for each, side, at in zip((x, y), size, centre))  # noqa: B905
    return np.where(
        np.hypot(x, y)[..., None] < 1, encode(sky_formula(rays(x, y))), np.uint8(ground)
    )


@pytest.mark.parametrize(
    ("size", "centre", "radius", "ground"),
    [
        ((480, 320), (240, 160), 150, 0),
        ((480, 320), (170, 150), 130, 0),
        ((480, 270), (250, 135), 170, 0),
        ((720, 480), (360, 240), 300, 0),
        ((320, 480), (160, 200), 150, 0),
        ((400, 400), (190, 215), 160, 128),
        ((480, 320), (300, 160), 140, 255),
        ((400, 400), (200, 200), 200, (20, 160, 40)),
    ],
    ids=["3:2", "off centre", "cut", "cut more", "upright", "on grey", "on white", "on green"],
)
def test_a_circle_is_found_wherever_it_lies(save, size, centre, radius, ground):
    sky = opened(save("a.jpg", in_frame(size, centre, radius, ground=ground), quality=90))
    (circle,) = sky.lens.circles
    found = np.multiply([(circle.u, circle.v), (circle.radius_u, circle.radius_v)], size)
    np.testing.assert_allclose(found, [centre, (radius, radius)], atol=radius / 100)
    assert opened(sky.name, layout="dome-master").lens.circles == (circle,)
    for name in ("fisheye", "dome-master", "mirror-ball", "angular"):
        assert f"layout='{name}'" in sky.warnings[0]


def test_a_small_circle_is_found_once_its_layout_is_named():
    pixels = in_frame((480, 320), (120, 100), 50, ball_rays, ground=255)
    (circle,) = opened(pixels, layout="mirror-ball").lens.circles
    assert (circle.u * 480, circle.radius_v * 320) == pytest.approx((120, 50), abs=1)


@pytest.mark.parametrize(
    ("name", "focal_mm", "layout"),
    [
        ("a.jpg", None, "mirror-ball"),
        ("a.hdr", None, "mirror-ball"),
        ("a.jpg", 8, "fisheye"),
        ("a.jpg", 200, "mirror-ball"),
        ("football_fisheye.jpg", None, "fisheye"),
        ("AllSky_0300.jpg", 2, "dome-master"),
        ("grace_probe.hdr", None, "angular"),
    ],
)
def test_what_one_circle_is_taken_for(save, name, focal_mm, layout):
    exif = Image.Exif()
    exif[ExifTags.IFD.Exif] = {ExifTags.Base.FocalLength: focal_mm}
    pixels, _ = photograph("mirror-ball", 256, dtype=np.float32 if "hdr" in name else np.uint8)
    assert opened(save(name, pixels, **({"exif": exif} if focal_mm else {}))).layout == layout


def test_a_circle_in_a_cameras_frame_is_a_fisheye():
    assert opened(in_frame((480, 320), (240, 160), 150)).layout == "fisheye"


def test_two_circles_that_look_alike_are_two_eyes():
    eyes = [
        in_frame((256, 256), (128, 128), 126, lambda x, y, yaw=yaw: fisheye_rays(x, y, 180, yaw))
        for yaw in (0, 2)
    ]
    sky = opened(np.hstack(eyes))
    assert (sky.layout, sky.metadata["stereo"]) == ("fisheye", "side-by-side")
    stacked = opened(np.vstack(eyes))
    assert (stacked.layout, stacked.metadata["stereo"]) == ("fisheye", "over-under")
    assert opened(np.hstack(eyes), stereo="none").layout == "dual-fisheye"


def test_two_fisheyes_need_no_black_corners():
    rays = np.hstack([fisheye_rays(*centres(256, 256), 200, yaw) for yaw in (0, 180)])
    sky = opened(encode(sky_formula(rays)))
    assert (sky.layout, sky.lens.span_deg) == ("dual-fisheye", pytest.approx(200, abs=1))


@pytest.mark.slow(except_for="size1")
@pytest.mark.parametrize("size", [(384, 256), (640, 360), (512, 256), (384, 384)])
@pytest.mark.parametrize(("layout", "other"), [("eac", "3x2"), ("3x2", "eac")])
def test_a_video_frame_is_equi_angular_or_plain(save, size, layout, other):
    pixels = encode(sky_formula(youtube_rays(*size, is_equi_angular=layout == "eac")))
    sky = opened(save("a.jpg", pixels, quality=90))
    assert sky.layout == layout
    assert f"layout='{other}'" in sky.warnings[0]


@pytest.mark.slow(except_for="eac")
@pytest.mark.parametrize("layout", ["eac", "3x2", "octahedral", "equal-area"])
def test_a_detailed_sky_is_known_in_each(layout):
    if layout == "3x2":
        px, nx, py, ny, pz, nz = to_array("default", face_size=256)
        rows = [[nx, pz, px], [np.rot90(ny), np.rot90(nz, -1), np.rot90(py)]]
        pixels = np.vstack([np.hstack(row) for row in rows])
    else:
        pixels = to_array("default", to=layout, width=768)
    assert opened(pixels).layout == layout


@pytest.mark.parametrize(
    ("layout", "other"), [("octahedral", "equal-area"), ("equal-area", "octahedral")]
)
def test_a_square_whose_edges_mirror_themselves(save, layout, other):
    sky = opened(save("a.jpg", photograph(layout, 256, formula=outdoors)[0]))
    assert sky.layout == layout
    assert f"layout='{other}'" in sky.warnings[0]


def test_an_octahedral_map_may_be_stretched():
    assert opened(photograph("octahedral", 512, formula=outdoors)[0][::2]).layout == "octahedral"


def test_a_planet_in_a_black_sky_is_no_lens():
    assert opened(in_frame((512, 256), (200, 128), 90)).layout == "equirect"
