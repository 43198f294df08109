"""Panoramas: their shapes, GPano tags and streaming."""

import shutil

import numpy as np
import pytest
from PIL import Image
from reference import encode, formula_panorama, panorama_directions, sky_formula

from wgpu_skybox.base.errors import SkyError
from wgpu_skybox.layouts.equirect import Equirect
from wgpu_skybox.layouts.extent import canvas_from_world
from wgpu_skybox.reading.load import load_sky, open_sky
from wgpu_skybox.sky.model import InitialView

PANORAMA = formula_panorama(200)
CROPPED = {
    "FullPanoWidthPixels": 400,
    "FullPanoHeightPixels": 200,
    "CroppedAreaImageWidthPixels": 120,
    "CroppedAreaImageHeightPixels": 80,
    "CroppedAreaLeftPixels": 240,
    "CroppedAreaTopPixels": 10,
}


def xmp(tags, as_elements=False, prologue=""):
    attributes = "" if as_elements else " ".join(f'p:{k}="{v}"' for k, v in tags.items())
    elements = "".join(f"<p:{k}>{v}</p:{k}>" for k, v in tags.items()) if as_elements else ""
    namespace = 'xmlns:p="http://ns.google.com/photos/1.0/panorama/"'
    return (
        f"{prologue}<x><Description {namespace} {attributes}>{elements}</Description></x>".encode()
    )


@pytest.mark.parametrize("as_elements", [False, True])
@pytest.mark.parametrize("suffix", ["jpg", "webp"])
@pytest.mark.parametrize("size", [(120, 80), (60, 40)], ids=["as shot", "resized"])
def test_a_crop_is_placed_and_faced(save, as_elements, suffix, size):
    pixels = PANORAMA[: size[1], : size[0]]
    sky = load_sky(save(f"a.{suffix}", pixels, xmp=xmp(CROPPED, as_elements)))
    assert sky.lens == Equirect(left=0.6, top=0.05, width=0.3, height=0.4)
    assert (sky.initial_view.yaw_deg, sky.initial_view.pitch_deg) == pytest.approx((90, 45))


def test_the_first_view_is_measured_from_north(save):
    tags = {
        "PoseHeadingDegrees": 350,
        "InitialViewHeadingDegrees": 20,
        "InitialViewPitchDegrees": -10,
        "InitialViewRollDegrees": 3,
        "InitialHorizontalFOVDegrees": 75,
    }
    sky = load_sky(save("a.jpg", PANORAMA, xmp=xmp(tags)))
    assert sky.initial_view == InitialView(30, -10, 3, 75)
    assert sky.pixels.is_whole_and_level


def test_a_camera_tipped_up_has_the_horizon_below_its_centre(save):
    sky = load_sky(save("a.jpg", PANORAMA, xmp=xmp({"PosePitchDegrees": 30})))
    assert canvas_from_world(sky.pose_deg) @ (0, 0, -1) == pytest.approx((0, -0.5, -(0.75**0.5)))


@pytest.mark.parametrize("make", ["RICOH", ""])
def test_roll_has_the_sign_of_the_specification_whoever_wrote_it(save, make):
    exif = Image.Exif()
    exif[271] = make
    sky = load_sky(save("a.jpg", PANORAMA, xmp=xmp({"PoseRollDegrees": 30}), exif=exif))
    expected = (0.75**0.5, 0.5, 0)
    assert canvas_from_world(sky.pose_deg) @ (1, 0, 0) == pytest.approx(expected)


@pytest.mark.parametrize(
    "packet",
    [
        xmp(CROPPED),  # of another shape than the picture
        xmp({"FullPanoWidthPixels": 0}),
        xmp({"FullPanoWidthPixels": "nan"}),
        xmp({"FullPanoWidthPixels": 100}),
        xmp({"FullPanoWidthPixels": 400, "CroppedAreaTopPixels": 150}),
        xmp({"CroppedAreaTopPixels": 5}),
        xmp({"PosePitchDegrees": "steep"}),
        xmp({"ProjectionType": "mercator"}),
        xmp({"PosePitchDegrees": 5})[:-9],
        xmp({"PosePitchDegrees": "&a;"}, prologue='<!DOCTYPE x [<!ENTITY a "5">]>'),
    ],
    ids=range(10),
)
def test_unusable_tags_give_a_warning(save, packet):
    sky = open_sky(save("a.jpg", PANORAMA, xmp=packet))
    assert sky.pixels.is_whole_and_level
    assert ["GPano" in warning for warning in sky.warnings] == [True]


@pytest.mark.parametrize(("rows", "top"), [(slice(30, 90), 0.25), (slice(40, 80), 1 / 3)])
def test_a_wide_picture_lacks_top_and_bottom_even_at_the_shape_of_a_strip(rows, top):
    sky = open_sky(formula_panorama(240)[rows])
    crop = sky.lens
    assert (crop.left, crop.top, crop.width, crop.height) == pytest.approx((0, top, 1, 1 - 2 * top))
    assert "top and bottom missing" in sky.warnings[0]


@pytest.mark.parametrize("size", [(160, 90), (160, 120), (180, 120), (128, 128)])
def test_a_narrow_picture_that_wraps_is_the_whole_sphere(size):
    sky = open_sky(encode(sky_formula(panorama_directions(*size))))
    assert (sky.layout, sky.lens) == ("equirect", Equirect())
    assert "whole sphere" in sky.warnings[0]


def test_a_big_panorama_streams_and_reports_a_missing_end(save):
    path = save("big.jpg", np.asarray(Image.fromarray(PANORAMA).resize((4800, 2400), 0)))
    expected = np.asarray(Image.open(path))
    streamed, held = open_sky(path).pixels, load_sky(path).pixels
    strips = list(streamed.strips())
    assert [len(strip) for strip in strips] == [256] * 9 + [96]
    np.testing.assert_allclose(np.concatenate(strips)[::37, ::11], expected[::37, ::11], atol=2)

    path.write_bytes(path.read_bytes()[:-20_000])
    assert len(next(held.strips())) == 2400
    with pytest.raises(SkyError, match=r"big\.jpg: the file is cut off"):
        list(streamed.strips())


def test_a_stereo_photo_named_like_a_face_is_no_broken_cube(shared, tmp_path):
    for name in ("whale-left.jpg", "whale-right.jpg"):
        shutil.copy(shared / "cases/photos/stereo_over_under.jpg", tmp_path / name)
    with pytest.warns(UserWarning, match="stereo pair"):
        assert load_sky(tmp_path / "whale-left.jpg").layout == "equirect"
