"""`repair` brings a damaged formula sky close to the formula, and leaves the rest as it was."""

import numpy as np
import pytest
from cameras import photograph
from clips import read_clip, write_clip
from PIL import Image
from reference import (
    decode,
    encode,
    face_directions,
    formula_faces,
    formula_panorama,
    panorama_directions,
    view_rays,
)

from wgpu_skybox import SkyError, convert, to_array
from wgpu_skybox.cli import main
from wgpu_skybox.export.writers import image as image_writer

pytestmark = pytest.mark.slow(except_for="quick")

WIDTH = 512
DIRECTIONS = panorama_directions(WIDTH)
PATCH_REACH_DEG, SEAM_REACH_DEG = 9, 12
DEPTHS = [np.uint8, np.uint16, np.float16, np.float32]
PANORAMA = {"layout": "equirect", "to": "equirect", "width": WIDTH}


def gentle(directions):
    """Light that changes evenly along each axis, so that a gap's rim says what was in it."""
    return 0.35 + directions @ np.array([(0.2, 0, -0.1), (0.05, 0.1, 0.1), (0, -0.15, 0.1)])


def from_nadir_deg(directions):
    return np.degrees(np.arccos(-directions[..., 1]))


def with_tripod(directions):
    return np.where(
        from_nadir_deg(directions)[..., None] < 20, (0.9, 0.02, 0.02), gentle(directions)
    )


def with_step(directions):
    """The exposure rises by a stop on the way round."""
    turns = np.arctan2(directions[..., :1], -directions[..., 2:]) / (2 * np.pi)
    return gentle(directions) * 2**turns


def error(pixels, directions):
    return np.abs(decode(pixels) - gentle(directions))


def assert_only_the_cap_changed(before, after, directions):
    is_far = from_nadir_deg(directions) > 20 + PATCH_REACH_DEG
    np.testing.assert_array_equal(after[is_far], before[is_far])
    assert error(after, directions).max() < 0.025 and error(before, directions).max() > 0.3


@pytest.mark.parametrize("dtype", DEPTHS)
def test_a_tripod_is_covered_at_any_depth(dtype, adapter):
    photo = formula_panorama(WIDTH, dtype, with_tripod)
    kept = photo.copy()
    result = to_array(photo, repair="nadir:20", adapter=adapter, **PANORAMA)
    assert result.dtype == dtype
    assert_only_the_cap_changed(photo, result, DIRECTIONS)
    np.testing.assert_array_equal(photo, kept)


@pytest.mark.parametrize("layout", ["faces", "octahedral", "dual-fisheye", "angular"])
def test_a_tripod_is_covered_in_any_source(layout):
    if layout == "faces":
        photo = formula_faces(128, formula=with_tripod)
    else:
        photo, _ = photograph(layout, 768, formula=with_tripod)
    options = {"layout": layout, "pose": (0, 0), "face_size": 128}
    before, after = to_array(photo, **options), to_array(photo, repair="nadir:20", **options)
    assert_only_the_cap_changed(before, after, face_directions(128))
    np.testing.assert_array_equal(to_array(photo, **options), before)


@pytest.mark.parametrize("layout", ["octahedral", "eac", "dual-fisheye", "cross"])
def test_any_result_is_repaired(layout):
    def converted(formula, **options):
        photo = formula_panorama(WIDTH, formula=formula)
        return decode(to_array(photo, layout="equirect", to=layout, width=768, **options))

    assert np.abs(converted(with_tripod, repair="nadir:20") - converted(gentle)).max() < 0.025


def test_the_patch_is_turned_and_exposed_with_the_view():
    photo = formula_panorama(WIDTH, np.float32, with_tripod)
    options = {"views": [(70, -70)], "fov": 60, "size": (96, 64), "sky_rotation": 70}
    (view,) = to_array(photo, layout="equirect", repair="nadir:20", exposure=3, **options)
    assert error(view / 8, view_rays((96, 64), pitch=-70)).max() < 0.025


def test_the_nadir_is_that_of_the_levelled_sky():
    photo = formula_panorama(WIDTH, formula=gentle)
    before = to_array(photo, pose=(30, 20), **PANORAMA)
    changed = (to_array(photo, pose=(30, 20), repair="nadir:20", **PANORAMA) != before).any(axis=-1)
    assert changed.any() and from_nadir_deg(DIRECTIONS)[changed].max() < 20 + PATCH_REACH_DEG


@pytest.mark.parametrize("dtype", [np.uint8, np.float32])
@pytest.mark.parametrize("damage", ["cropped", "black caps"])
def test_both_poles_are_filled(damage, dtype):
    photo = formula_panorama(WIDTH, dtype, gentle)
    photo[120:130, 40:60] = 0  # a black thing in the scene is no hole
    photo[:32] = photo[-32:] = photo[-40:, 100:200] = 0  # 22.5°, and a stitcher's ragged edge
    photo = photo[32:-32] if damage == "cropped" else photo
    before, after = (to_array(photo, repair=each, **PANORAMA) for each in (None, "holes"))
    np.testing.assert_array_equal(after[58:-66], before[58:-66])
    assert max(error(after, DIRECTIONS)[rows].max() for rows in (np.s_[:58], np.s_[-66:])) < 0.03
    assert np.ptp(decode(after)[[0, -1]], axis=1).max() < 0.01  # no pinch


@pytest.mark.parametrize(
    ("layout", "span", "pose"),
    [("cylinder", 120, (15, -10)), ("fisheye", 180, (0, 0)), ("dome-master", 160, (5, 5))],
)
def test_a_plain_picture_fills_the_sphere_with_no_dark_rim(layout, span, pose):
    photo, _ = photograph(layout, 256, span, lambda rays: np.full(rays.shape, 0.4))
    for face_size in (8, 128):
        options = {"layout": layout, "span": span, "pose": pose, "face_size": face_size}
        assert to_array(photo, **options).min() == 0
        assert np.abs(decode(to_array(photo, repair="holes", **options)) - 0.4).max() < 0.01


def test_nothing_changes_with_no_hole_or_nothing_to_fill_from():
    for photo in (formula_panorama(WIDTH), np.zeros((WIDTH // 2, WIDTH, 3), np.uint8)):
        np.testing.assert_array_equal(to_array(photo, repair="holes", **PANORAMA), photo)


def test_a_sun_beside_a_hole_does_not_flood_it():
    photo = np.ones((WIDTH // 2, WIDTH, 3), np.float32)
    photo[:32], photo[46:48, 100:102] = 0, 50_000
    result = to_array(photo, repair="holes", **PANORAMA)
    assert result[:32].min() > 0.99 and result[:32].max() < 1.2 and result.max() == 50_000


def test_a_patch_is_opaque_and_other_alpha_is_kept():
    photo = np.dstack([formula_panorama(WIDTH, formula=with_tripod), np.full((256, 512), 255)])
    photo[:100, :, 3] = 100
    photo[-20:, :, 3] = 0
    photo = photo.astype(np.uint8)
    result = to_array(photo, repair="nadir:20", alpha=True, **PANORAMA)
    assert_only_the_cap_changed(photo[..., :3], result[..., :3], DIRECTIONS)
    assert (result[:100, :, 3] == 100).all() and (result[100:, :, 3] == 255).all()


def test_repairs_come_before_a_prefilter():
    photo = np.full((96, 256, 3), 0.5, np.float32)
    light = to_array(photo, layout="equirect", repair="holes", prefilter="diffuse", face_size=8)
    np.testing.assert_allclose(light, 0.5, rtol=0.02)


@pytest.mark.parametrize("dtype", DEPTHS, ids=["quick", "uint16", "float16", "float32"])
def test_a_step_and_a_line_at_the_seam_are_blended(dtype):
    photo = formula_panorama(WIDTH, dtype, with_step)
    photo[:, [0, -1]] = 0
    result = to_array(photo, repair="seam", **PANORAMA)
    from_seam_deg = np.degrees(np.arcsin(np.abs(DIRECTIONS[..., 0])))
    is_far = (from_seam_deg > SEAM_REACH_DEG) | (DIRECTIONS[..., 2] < -0.25)
    np.testing.assert_array_equal(result[is_far], photo[is_far])
    # Half a stop down meets half a stop up at the formula's own value.
    assert error(result, DIRECTIONS)[:, [0, -1]].max() < 0.015
    stops = np.log2(decode(result))
    rounding = 0.04 if dtype == np.uint8 else 0  # a level in the photo, and one in the result
    assert np.abs(stops - np.roll(stops, 1, axis=1)).max() < 0.07 + rounding


def test_a_result_in_tiles_is_the_same(tmp_path, monkeypatch):
    photo = formula_panorama(1280, formula=with_tripod)
    for turn in (0, 30):  # copied in strips, and resampled in tiles
        options = {"layout": "equirect", "repair": "seam,nadir:20", "sky_rotation": turn}
        monkeypatch.setattr(image_writer, "_HELD_BYTES", 0)
        convert(photo, path := tmp_path / f"{turn}.tif", **options)
        with Image.open(path) as written:
            np.testing.assert_array_equal(written, to_array(photo, to="equirect", **options))


def test_each_frame_of_a_video_has_its_own_fill(tmp_path):
    pictures = [encode(gain * with_tripod(DIRECTIONS)) for gain in (1, 0.5)]
    clip = write_clip(tmp_path / "clip.mp4", pictures)
    convert(clip, tmp_path / "a.mp4", repair="nadir:22", quality=100)
    for frame, gain in zip(read_clip(tmp_path / "a.mp4")[1], (1, 0.5), strict=True):
        assert np.abs(decode(frame) / gain - gentle(DIRECTIONS)).max() < 0.05


def test_an_engine_and_info_name_the_repair(tmp_path, capsys):
    Image.fromarray(formula_panorama(WIDTH, formula=with_step)[32:-32]).save(tmp_path / "a.png")

    def printed(command, *words):
        assert main([command, str(tmp_path / "a.png"), *words, "--layout=equirect"]) == 0
        return "".join(capsys.readouterr())

    out = str(tmp_path / "out")
    advice = printed("convert", out, "--engine=three")
    assert "--repair holes" in advice and "--repair seam" in advice
    assert "--repair" not in printed("convert", out, "--engine=three", "--repair=holes,seam")
    assert "--repair" not in printed("convert", out)
    assert "--repair seam" in printed("info")


def test_quick_a_cube_has_no_seam_to_blend():
    with pytest.warns(UserWarning, match="repair='seam' does nothing"):
        to_array(formula_faces(8), repair=["seam"])


@pytest.mark.parametrize(
    "repair",
    ["hole", "nadir", "nadir:0", "nadir:91", "nadir:nan", "nadir:5,nadir:6", "", True, [3]],
)
def test_quick_a_bad_list_is_refused(repair):
    with pytest.raises(SkyError, match="any of holes, seam and nadir:DEG"):
        to_array(formula_faces(8), repair=repair)


def test_quick_a_repair_cannot_keep_exact_values():
    with pytest.raises(SkyError, match="blends colours"):
        to_array(formula_faces(8), repair="holes", filter="nearest")
