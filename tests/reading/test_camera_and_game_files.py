"""Small files made by others to resemble what cameras and games write, and the sky each holds."""

import numpy as np
import pytest
from PIL import Image
from PIL.ExifTags import IFD, Base
from reference import psnr

from wgpu_skybox import SkyError, convert, render, to_array
from wgpu_skybox.detect.seam_report import report_seam
from wgpu_skybox.options.reading import ReadingOptions
from wgpu_skybox.reading.load import open_sky

pytestmark = pytest.mark.filterwarnings("ignore::wgpu_skybox.base.errors.SkyWarning")

YAW, PITCH = np.meshgrid(np.linspace(-177, 177, 64), np.linspace(87, -87, 32))
ALL = np.ones((32, 64), bool)
SWEPT = (np.abs(YAW) < 70) & (np.abs(PITCH) < 22)

# The options that give the right sky, the part that the file holds, and the warning without them.
CASES = {
    "photos/roll_without_exif.jpg": ({}, ALL, ""),
    "photos/stale_pose.jpg": ({"pose": "0,0"}, ALL, "pose='0,0'"),
    "photos/dual_fisheye.jpg": ({}, ALL, "195°"),
    "photos/stereo_over_under.jpg": ({}, ALL, "over-under"),
    "photos/stereo_side_by_side.jpg": ({}, ALL, "side-by-side"),
    "photos/sweep_untagged.jpg": ({"span": 150}, SWEPT, "a sweep"),
    "photos/sweep_cylindrical.jpg": ({}, SWEPT, ""),
    "photos/sweep_turned_tags.jpg": ({}, SWEPT, ""),
    "photos/bottom_missing.jpg": ({"horizon": 0.64}, PITCH > -45, "horizon"),
    "photos/offsets_only.jpg": ({}, ALL, ""),
    "photos/level.heic": ({}, ALL, ""),
    "photos/cross_500x380.png": ({}, np.abs(PITCH) < 85, "resized"),  # its lines merge at the poles
    "games/dome_4x1.png": ({}, PITCH > 0, "a dome"),
    "games/mirror_ball.png": ({}, ALL, "layout='angular'"),
    "games/angular_probe.png": ({"layout": "angular"}, ALL, "layout='angular'"),
    "games/rgbm": ({"rgbm": 8}, ALL, "RGBM"),
    "games/source_pfm": ({}, ALL, ""),
    "games/rgb10a2.dds": ({}, ALL, ""),
    "games/no_format.hdr": ({}, ALL, ""),
}


def shrunk(pixels):
    return np.asarray(Image.fromarray(pixels).resize((64, 32), Image.Resampling.BOX))


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_each_case_gives_its_sky(shared, tmp_path, adapter, name):
    options, held, warning = CASES[name]
    path = shared / "cases" / name
    assert [warning in text for text in open_sky(path).warnings] == ([True] if warning else [])
    as_shown = {"to": "equirect", "width": 512, "tonemap": "none", "adapter": adapter}
    convert(path, tmp_path / "a.png", **as_shown, **options)
    truth = path.with_name("level.jpg" if name.startswith("photos") else "truth.png")
    ours, truth = (shrunk(np.asarray(Image.open(each))) for each in (tmp_path / "a.png", truth))
    assert psnr(ours[held], truth[held]) > 33


AHEAD = (np.abs(YAW) < 80) & (np.abs(PITCH) < 75)
# The layout that is detected, the options that give the right sky, and the part that is held.
FORMS = {
    "two_fisheyes_no_mask": ("dual-fisheye", {"sky_rotation": 180}, ALL),
    "fisheye_in_3x2_frame": ("fisheye", {}, AHEAD),
    "dome_master": (None, {"layout": "dome-master"}, PITCH > 5),
    "vr180_two_fisheyes": ("fisheye", {}, AHEAD),
    "eac_16x9": ("eac", {}, ALL),
    "eac_3x2": ("eac", {}, ALL),
    "cube_3x2_in_16x9": ("3x2", {}, ALL),
    "octahedral": ("octahedral", {}, ALL),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", FORMS)
def test_each_form_gives_its_sky_whatever_its_name(shared, tmp_path, adapter, name):
    layout, options, held = FORMS[name]
    (path := tmp_path / "a.jpg").write_bytes((shared / f"cases/forms/{name}.jpg").read_bytes())
    sky = open_sky(path)
    assert sky.layout == layout if layout else "layout='dome-master'" in sky.warnings[0]
    ours = shrunk(to_array(path, to="equirect", width=512, adapter=adapter, **options))
    truth = shrunk(np.asarray(Image.open(shared / "cases/forms/truth.jpg")))
    assert psnr(ours[held], truth[held]) > 33


def test_the_other_forms(shared):
    forms = shared / "cases/forms"
    assert open_sky(forms / "ball_on_grey.jpg").layout == "mirror-ball"
    assert report_seam(open_sky(forms / "ends_do_not_meet.jpg").pixels).is_open
    assert not report_seam(open_sky(forms / "truth.jpg").pixels).is_open
    assert len(np.unique(to_array(forms / "labels.png", filter="nearest"))) == 7
    alpha = to_array(forms / "see_through_top.png", face_size=32, alpha=True)[..., 3]
    assert (alpha[2].max(), alpha[3].min()) == (0, 255)


@pytest.mark.parametrize("name", ["gain_map", "gain_map_neutral"])
def test_ultra_hdr_is_shown_as_its_base(shared, adapter, name):
    path = shared / "cases/photos" / f"{name}.jpg"
    view = {"scene": "panorama", "size": (64, 48), "adapter": adapter}
    with Image.open(path) as image:
        assert psnr(render(path, **view), render(np.asarray(image), **view)) > 45


def test_a_wide_gain_map_is_read_too(shared, tmp_path, adapter):
    path = shared / "cases/photos/gain_map_9216_wide.jpg"
    small = {"to": "equirect", "width": 1152, "adapter": adapter}
    convert(path, tmp_path / "a.png", **small)
    shown = np.asarray(Image.open(tmp_path / "a.png"))
    assert psnr(shown, to_array(open_sky(path).as_authored(), **small)) > 45
    assert max(strip.max() for strip in open_sky(path).pixels.strips()) > 1


@pytest.mark.parametrize(("name", "least"), [("gain_map_12_stops.jpg", 4000), ("hot_sun.exr", 7e4)])
def test_bright_light_reaches_float_output(shared, tmp_path, adapter, name, least):
    convert(shared / "cases/games" / name, tmp_path / "a.hdr", to="cross", adapter=adapter)
    assert to_array(tmp_path / "a.hdr").max() > least


def test_date_and_first_view_are_kept_but_not_the_place(shared, tmp_path, adapter):
    path = shared / "cases/photos/with_place_and_date.jpg"
    convert(path, out := tmp_path / "a.jpg", to="equirect", width=256, adapter=adapter)
    before, after = (Image.open(each).getexif() for each in (path, out))
    assert after[Base.Copyright] == before[Base.Copyright]
    assert after.get_ifd(IFD.Exif)[Base.DateTimeOriginal] == before.get_ifd(IFD.Exif)[0x9003]
    assert before.get_ifd(IFD.GPSInfo) and not after.get_ifd(IFD.GPSInfo)
    assert open_sky(out).initial_view == open_sky(path).initial_view


def test_a_tiny_picture_is_described_truly(shared):
    assert "too small to tell" in open_sky(shared / "cases/games/tiny_6x4.png").reason


def test_a_lone_vtf_face_is_read_and_the_others_are_asked_for(shared):
    path = shared / "cases/games/source_vtf/skybk.vtf"
    with pytest.raises(SkyError, match="other five"):
        open_sky(path)
    assert open_sky(path, ReadingOptions.parse(layout="equirect")).file_format == "vtf"
