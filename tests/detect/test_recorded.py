"""An option adjusts the layout that a file records, and does not make it forgotten."""

import numpy as np
import pytest
from cameras import outdoors
from PIL.PngImagePlugin import PngInfo
from reference import formula_faces, formula_panorama

from wgpu_skybox import SkyError
from wgpu_skybox.detect.video import detect_video
from wgpu_skybox.formats.picture import Picture
from wgpu_skybox.formats.video.spherical import SphericalTags
from wgpu_skybox.layouts.equirect import Equirect
from wgpu_skybox.layouts.table import LAYOUTS
from wgpu_skybox.options.reading import ReadingOptions
from wgpu_skybox.reading.load import open_sky

SPHERE = formula_panorama(180, formula=outdoors)


def opened(source, **options):
    return open_sky(source, ReadingOptions.parse(**options))


@pytest.fixture
def noted(save):
    def noted(pixels, layout):
        text = PngInfo()
        text.add_text("Description", layout.note)
        return save("a.png", pixels, pnginfo=text)

    return noted


@pytest.mark.parametrize(
    ("name", "span"), [("cylinder", 360), ("cylinder", 120), ("equirect", 240)]
)
def test_a_horizon_moves_a_noted_band(noted, name, span):
    sky = opened(noted(SPHERE[:, : span // 2], LAYOUTS[name].spanning(span)), horizon=0.75)
    assert (sky.layout, sky.warnings) == (name, ())
    assert (sky.lens.width, sky.lens.top) == pytest.approx((span / 360, -0.25))


@pytest.mark.parametrize(
    ("name", "columns", "option"),
    [
        ("fisheye", 90, {"horizon": 0.4}),
        ("octahedral", 90, {"horizon": 0.4}),
        ("dual-fisheye", 180, {"horizon": 0.4}),
        ("eac", 135, {"horizon": 0.4}),
        ("eac", 135, {"face_order": "px,nx,py,ny,pz,nz"}),
    ],
)
def test_an_option_that_a_noted_lens_has_no_use_for_is_refused(noted, name, columns, option):
    with pytest.raises(SkyError, match=f"{next(iter(option))}.*leave it out"):
        opened(noted(SPHERE[:, :columns], LAYOUTS[name]), **option)


@pytest.mark.parametrize("option", [{"horizon": 0.4}, {"span": 200}, {"stereo": "over-under"}])
def test_a_noted_cube_stays_a_cube(noted, option):
    path = noted(np.hstack(formula_faces(16)), LAYOUTS["strip"])
    with pytest.raises(SkyError, match="does not apply to a cube map"):
        opened(path, **option)
    assert opened(path, layout="equirect", **option).layout == "equirect"


def test_an_eye_keeps_the_noted_lens(noted):
    assert opened(noted(SPHERE, LAYOUTS["angular"]), stereo="side-by-side").layout == "angular"


def test_a_span_keeps_the_projection_in_an_exr_header(save):
    path = save("a.exr", formula_panorama(64, np.float16), textureformat="LatLong Environment")
    assert opened(path, span=200).layout == "equirect"


@pytest.mark.parametrize(
    ("option", "lens"),
    [
        ({"horizon": 0.75}, Equirect(left=0.25, width=0.5, top=-0.25)),
        ({"span": 90}, Equirect(left=0.375, width=0.25, top=0.25, height=0.5)),
    ],
)
def test_a_video_keeps_the_projection_in_its_tags(option, lens):
    frame = Picture("a.mp4", 90, 90, SPHERE.dtype, "mp4", lambda: iter([SPHERE[:, 45:135]]))
    tags = SphericalTags(layout=Equirect(left=0.25, width=0.5))
    assert detect_video([frame], tags, ReadingOptions.parse(**option), None)[0].layout == lens


@pytest.mark.parametrize("order", ["px,nx,py,pz,nz,ny", "ny,px,nx,py,pz,nz", "px,nx,py,ny,pz,nz"])
def test_the_missing_one_of_five_faces_is_the_floor_wherever_it_is_listed(save_faces, order):
    faces = formula_faces(16)
    present = [0, 1, 2, 4, 5]
    folder = save_faces(faces[present], "px nx py pz nz")[0].parent
    cube = np.array(opened(folder, face_order=order).pixels.faces)
    np.testing.assert_array_equal(cube[present], faces[present])
    assert (cube[3] == cube[3, 0, 0]).all()
