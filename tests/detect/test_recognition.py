"""Which lens a picture is taken to have, and that ordinary pictures are left alone."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from cameras import ball_rays, cylinder_rays, disc, dual_fisheye, outdoors
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import ExifTags, Image
from reference import encode, formula_panorama, formula_view, panorama_directions, sky_formula

from wgpu_skybox import SkyError
from wgpu_skybox.detect.detection import Pictures
from wgpu_skybox.formats.identify import pictures_in
from wgpu_skybox.layouts.equirect import Equirect
from wgpu_skybox.options.reading import ReadingOptions
from wgpu_skybox.reading.load import open_sky, sky_from

SPHERE = formula_panorama(512, formula=outdoors)
BAND = SPHERE[48:208]
SWEEP = encode(outdoors(cylinder_rays(600, 200, 170)))
PHOTO = formula_view((320, 180), outdoors, yaw=30)


def opened(source, **options):
    return open_sky(source, ReadingOptions.parse(**options))


def framed(pixels, rows, columns, value=0):
    return np.pad(pixels, [(rows, rows), (columns, columns), (0, 0)], constant_values=value)


def stars(seed=0):
    return (np.random.default_rng(seed).random((256, 512, 1)) > 0.99).repeat(3, 2) * np.uint8(255)


ORDINARY_SPHERES = {
    "black": 0 * SPHERE,
    "stars": stars(),
    "night": SPHERE // 10,
    "black poles": framed(SPHERE[40:-40], 40, 0),
    "black border": framed(SPHERE[4:-4, 8:-8], 4, 8),
    "half a sphere on black": framed(SPHERE[:, 128:384], 0, 128),
    "mirrored in a lake": np.vstack([SPHERE[:128], SPHERE[127::-1]]),
    "chequered": (np.indices((256, 512, 3))[:2] // 32).sum(0).astype(np.uint8) % 2 * 255,
    "two soft lights": encode(np.abs(panorama_directions(512)[..., [0, 0, 0]]) ** 4),
}


@pytest.mark.parametrize("name", ORDINARY_SPHERES)
def test_an_ordinary_sphere_is_left_alone(save, name):
    sky = opened(save("a.jpg", ORDINARY_SPHERES[name]))
    assert (sky.lens, sky.pixels.width, sky.warnings) == (Equirect(), 512, ())


@settings(max_examples=30)
@given(st.integers(0, 2**32))
def test_any_sky_is_a_sphere_a_full_turn_or_a_pair_as_it_was_cut(seed):
    random = np.random.default_rng(seed)
    turn = np.linalg.qr(random.normal(size=(3, 3)))[0]
    sphere = encode(random.uniform(0.2, 1) * sky_formula(panorama_directions(256) @ turn))
    assert opened(sphere).warnings == ()
    band = opened(sphere[random.integers(10, 25) : -random.integers(10, 25)])
    assert (band.layout, band.lens.width, "stereo" in band.metadata) == ("equirect", 1, False)
    pair = opened(np.vstack([sphere, np.roll(sphere, 2, axis=1)]))
    assert (pair.lens, pair.metadata["stereo"]) == (Equirect(), "over-under")


def lined(pixels, value, columns=(0, 1, -2, -1)):
    pixels = pixels.copy()
    pixels[:, columns] = value
    return pixels


FULL_TURNS = {
    "plain": BAND,
    "a step in exposure": (BAND * np.linspace(0.92, 1, 512)[:, None]).astype(np.uint8),
    "a line on the seam": lined(BAND, 20),
    "one black column": lined(BAND, 0, [-1]),
    "letterboxed": framed(BAND, 12, 0),
    "stars": stars()[48:208],
    "4:1 about the horizon": SPHERE[64:192],
}
SWEEPS = {
    "plain": SWEEP,
    "black ends": framed(SWEEP, 0, 30),
    "a white frame": framed(SWEEP, 20, 20, 255),
    "a line at each end": lined(SWEEP, 20),
    "letterboxed": framed(SWEEP, 30, 0),
}


@pytest.mark.parametrize("name", FULL_TURNS)
def test_ends_that_meet_make_a_full_turn(save, name):
    sky = opened(save("a.jpg", FULL_TURNS[name], quality=90))
    assert (sky.layout, sky.lens.width) == ("equirect", 1)
    assert sky.lens.top == pytest.approx((1 - sky.lens.height) / 2)


@pytest.mark.parametrize("name", SWEEPS)
def test_ends_that_do_not_meet_make_a_sweep(save, name):
    path = save("a.jpg", SWEEPS[name])
    sky = opened(path)
    assert (sky.layout, sky.lens.width < 0.7) == ("cylinder", True)
    assert "a guess" in sky.warnings[0] and "span" in sky.warnings[0]
    assert opened(path, layout="equirect").lens.width == 1
    assert opened(path, span=170).warnings == ()


def test_the_span_of_a_sweep_follows_its_focal_length(save):
    exif = Image.Exif()
    exif[ExifTags.IFD.Exif] = {ExifTags.Base.FocalLengthIn35mmFilm: 52}
    sky = opened(save("a.jpg", SWEEP, exif=exif))
    assert sky.extent.width_deg == pytest.approx(np.degrees(3 * 26 / 52), abs=0.5)
    assert "52 mm" in sky.warnings[0]


def test_a_dome_and_its_override():
    assert opened(SPHERE[:128]).lens.pitches_deg == (90, 0)
    assert "horizon=0.5" in opened(SPHERE[:128]).warnings[0]
    assert opened(SPHERE[:128], horizon=0.5).lens.pitches_deg == (45, -45)


@pytest.mark.parametrize(
    "pixels",
    [
        PHOTO,
        framed(PHOTO, 10, 10),
        framed(PHOTO, 10, 10, 255),
        framed(PHOTO[:, :180], 0, 70),
        lined(PHOTO, 20),
        np.hstack([PHOTO[:, :240], PHOTO[:, 3:243]]),
        disc(256, ball_rays, radius=0.5),
    ],
    ids=["plain", "on black", "on white", "pillarboxed", "lined", "in stereo", "the moon"],
)
def test_an_ordinary_photo_is_refused(save, pixels):
    with pytest.raises(SkyError, match="layout='equirect'"):
        opened(save("a.jpg", pixels))


def with_parallax(pixels):
    """The ground is nearer, so it shifts more."""
    return np.array([np.roll(row, 1 + y // 64, axis=0) for y, row in enumerate(pixels)])


@pytest.mark.parametrize(
    ("axis", "eye", "width_deg"),
    [
        (0, SPHERE, 360),
        (1, SPHERE, 360),
        (0, SPHERE[::2], 360),
        (1, SPHERE[:, ::2], 360),
        (1, SPHERE[:, 128:384], 180),
    ],
    ids=["over-under", "side by side", "squeezed flat", "squeezed thin", "VR180"],
)
def test_one_eye_of_a_pair_is_used(axis, eye, width_deg):
    pair = np.concatenate([eye, with_parallax(eye)], axis)
    sky = opened(pair)
    np.testing.assert_array_equal(np.concatenate(list(sky.pixels.strips())), eye)
    assert (sky.lens.width * 360, sky.lens.pitches_deg) == (width_deg, (90, -90))
    assert "stereo='none'" in sky.warnings[0]
    assert opened(pair, stereo="none", layout="equirect").pixels.width == pair.shape[1]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("turns", "roll"), [((0, 0), 0), ((1, -1), 90), ((-1, 1), -90), ((1, 1), 90)], ids=str
)
@pytest.mark.parametrize("band", [0, 24])
def test_fisheyes_are_stood_upright(save, turns, roll, band):
    pixels = np.pad(dual_fisheye(192, turns=turns, formula=outdoors), [(0, band), (0, 0), (0, 0)])
    flare = np.random.default_rng(0).integers(5, 25, pixels.shape, np.uint8)
    path = save("a.jpg", np.maximum(pixels, flare))
    sky = opened(path)
    assert (sky.layout, sky.pose_deg) == ("dual-fisheye", (0, roll))
    assert (sky.lens.circles[1].radius_v < 0) == (turns == (1, 1))
    assert "own software stitches better" in sky.warnings[0]
    assert any("pose=" in warning for warning in sky.warnings) == bool(roll)
    assert opened(path, pose="0,0").pose_deg == (0, 0)
    assert opened(path, layout="equirect").layout == "equirect"


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("sphere", "it is twice as wide"),
        ("full-turn", "wider than 2:1"),
        ("dome", "4:1"),
        ("sweep", "ends do not meet"),
        ("stereo", "each eye"),
        ("dual-fisheye", "two circles"),
        ("dual-fisheye-on-its-side", "two circles"),
        ("mirror-ball", "a circle"),
        ("angular", "a circle"),
        ("fisheye", "a circle"),
        ("dome-master", "a circle"),
        ("vr180", "two eyes"),
        ("eac", "equi-angular"),
        ("octahedral", "mirrors itself"),
        ("equal-area", "mirrors itself"),
    ],
)
def test_the_manuals_pictures_are_what_it_says(name, reason):
    sky = opened(Path(__file__).parents[2] / f"docs/images/kinds/{name}.jpg")
    assert reason in sky.reason
    assert sky.pose_deg == (0, 90 if name.endswith("side") else 0)


def test_a_ball_on_no_background_is_taken_to_fill_the_frame():
    (circle,) = opened(PHOTO, layout="mirror-ball").lens.circles
    assert (circle.radius_u * 320, circle.radius_v * 180) == pytest.approx((90, 90))


@pytest.mark.parametrize("option", [{"span": 100}, {"horizon": 0.3}])
def test_an_option_that_a_lens_has_no_use_for_is_refused(option):
    with pytest.raises(SkyError, match="does not apply to a mirror-ball"):
        opened(disc(96, ball_rays), layout="mirror-ball", **option)


@pytest.mark.parametrize(("plain_rows", "extra_strips"), [(0, 0), (12, 3)])
def test_a_large_sphere_is_not_decoded_twice(save, plain_rows, extra_strips):
    small = formula_panorama(200)
    small[:plain_rows] = 200
    (picture,) = pictures_in(save("a.jpg", small.repeat(24, axis=0).repeat(24, axis=1)), 10**9)
    decoded = []

    def strips():
        for strip in picture.strips():
            decoded.append(len(strip))
            yield strip

    sky = sky_from(
        Pictures("sky", [replace(picture, strips=strips)]), ReadingOptions(), None, held_bytes=0
    )
    assert sum(map(len, sky.pixels.strips())) == 2400
    assert len(decoded) == 10 + extra_strips
