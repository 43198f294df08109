"""Following a refusal's or a warning's advice, word for word, gives the right picture."""

import re

import numpy as np
import pytest
from cameras import cylinder_rays, disc, fisheye_rays, outdoors, youtube_rays
from clips import write_clip
from PIL import Image
from reference import encode, formula_panorama, formula_view, panorama_directions, psnr

from wgpu_skybox import SkyError, to_array
from wgpu_skybox.base.spelling import on_command_line
from wgpu_skybox.layouts.equirect import Equirect
from wgpu_skybox.options.reading import ReadingOptions
from wgpu_skybox.reading.load import open_sky

pytestmark = pytest.mark.filterwarnings("ignore::wgpu_skybox.base.errors.SkyWarning")

SPHERE = formula_panorama(360, formula=outdoors)  # one pixel for each degree
HALF = SPHERE[:, 90:270]
AHEAD = panorama_directions(64)[..., 2] < -0.3


def opened(source, **options):
    return open_sky(source, ReadingOptions.parse(**options))


def said_of(source, **options):
    """The refusal, or else the warnings, as the command line words them."""
    with on_command_line():
        try:
            return " ".join(opened(source, **options).warnings)
        except SkyError as refusal:
            return str(refusal)


def first_advice(text):
    """The first run of flags in a message, as keywords."""
    flags = re.search(r"(?:--\w+ [\w-]+ ?)+", text)[0].split()
    pairs = zip(flags[::2], flags[1::2], strict=True)
    return {flag[2:]: int(value) if value.isdigit() else value for flag, value in pairs}


def assert_shows(source, options, adapter, truth=SPHERE, held=AHEAD):
    ours = to_array(source, to="equirect", width=256, adapter=adapter, **options)
    ours, truth = (
        np.asarray(Image.fromarray(each).resize((64, 32), Image.Resampling.BOX))
        for each in (ours, truth)
    )
    assert psnr(ours[held], truth[held]) > 33


def lens(x, y):
    return fisheye_rays(x, y, 180, 0)


PARTS = {
    "half": HALF,
    "196 degrees": SPHERE[:, 82:278],
    "160 degrees": SPHERE[:, 100:260],
    "over-under": np.vstack([HALF, SPHERE[:, 91:271]]),
    "over-under, 200 degrees": np.vstack([SPHERE[:, 80:280], SPHERE[:, 81:281]]),
}


@pytest.mark.slow
@pytest.mark.parametrize("is_video", [False, True], ids=["photo", "video"])
@pytest.mark.parametrize("name", PARTS)
def test_the_first_advice_of_a_refusal_places_a_part_of_a_sphere(
    save, tmp_path, adapter, name, is_video
):
    pixels = PARTS[name]
    path = write_clip(tmp_path / "a.mp4", [pixels] * 2) if is_video else save("a.jpg", pixels)
    with pytest.raises(SkyError):
        opened(path)
    assert_shows(path, first_advice(said_of(path)), adapter)


@pytest.mark.parametrize("size", [(160, 90), (120, 90), (90, 90), (90, 120), (64, 128)], ids=str)
def test_every_choice_of_a_refusal_is_accepted(size):
    photo = formula_view(size, outdoors, yaw=30)
    choices = said_of(photo).split("If it is a sky")[1].split(";")
    assert len(choices) >= 3
    for options in map(first_advice, choices):
        assert opened(photo, **options).layout == options.get("layout", "equirect")
    assert ("--layout eac" in said_of(photo)) == (size[0] > size[1])


@pytest.mark.slow
def test_a_sweep_in_a_video_is_offered_its_own_options(tmp_path):
    sweep = encode(outdoors(cylinder_rays(300, 100, 170)))
    said = said_of(write_clip(tmp_path / "a.mp4", [sweep] * 2))
    assert "--layout cylinder" in said and "--span" in said and "fisheye" not in said


def test_a_span_that_reaches_the_poles_is_a_part_of_a_sphere():
    assert opened(HALF, span=180).lens == Equirect(left=0.25, width=0.5)
    assert opened(HALF, span=90).layout == "cylinder"


@pytest.mark.parametrize("columns", [160, 180])
def test_a_span_never_takes_an_eye_past_the_poles(columns):
    eye = np.asarray(Image.fromarray(HALF).resize((columns, 180)))
    pair = np.hstack([eye, eye])
    assert opened(pair, stereo="side-by-side", span=360).lens == Equirect()
    assert opened(pair, stereo="side-by-side", span=180).lens == Equirect(left=0.25, width=0.5)


def test_an_eye_taken_for_a_sweep_can_be_named_a_full_turn():
    eye = (SPHERE[::2] * np.linspace(0.3, 1, 360)[:, None]).astype(np.uint8)
    pair = np.vstack([eye, eye])
    assert "--layout equirect" in said_of(pair, stereo="over-under")
    assert opened(pair, stereo="over-under", layout="equirect").lens == Equirect()


@pytest.mark.parametrize(("axis", "eye"), [(1, SPHERE[:, ::2]), (0, SPHERE[::2])], ids=["1", "0"])
def test_halves_that_match_without_parallax_get_a_warning(axis, eye):
    pair = np.concatenate([eye, eye], axis)
    assert opened(pair).pixels.width == 360
    sky = opened(pair, **first_advice(said_of(pair)))
    np.testing.assert_array_equal(np.concatenate(list(sky.pixels.strips())), eye)
    assert (sky.lens, sky.warnings) == (Equirect(), ())
    assert opened(pair, stereo="none").warnings == ()


EYES = {
    "fisheye": disc(200, lens, outdoors)[30:-30, 35:-35],  # cropped until no rim shows
    "dome-master": disc(128, lens, outdoors),
    "mirror-ball": disc(128, lens, outdoors),
    "eac": encode(outdoors(youtube_rays(192, 128))),
    "equirect": HALF,
}


@pytest.mark.parametrize("axis", [0, 1])
@pytest.mark.parametrize("layout", EYES)
def test_halves_that_match_get_a_warning_whatever_layout_is_named(layout, axis):
    eye, stereo = EYES[layout], ("over-under", "side-by-side")[axis]
    pair = np.concatenate([eye, eye], axis)
    assert stereo in said_of(pair, layout=layout)
    assert opened(pair, layout=layout, stereo=stereo).pixels.height == len(eye)
    assert "alike" not in said_of(eye, layout=layout)


@pytest.mark.parametrize("layout", ["dual-fisheye", "equirect"])
def test_two_round_eyes_under_another_name_are_led_to_one_fisheye(layout):
    pair = np.hstack([disc(128, lens, outdoors)] * 2)
    sky = opened(pair, **first_advice(said_of(pair, layout=layout)))
    assert (sky.layout, sky.pixels.width) == ("fisheye", 128)


def test_a_fisheye_that_shows_no_rim_asks_for_its_span():
    cropped = EYES["fisheye"]
    assert "--span" in said_of(cropped, layout="fisheye")
    assert said_of(cropped, layout="fisheye", span=117) == ""
    assert said_of(disc(128, lens, outdoors), layout="fisheye") == ""


def town(width):
    """A sphere whose colours change every few degrees, so that a small gap hides its seam."""
    coarse = np.random.default_rng(0).integers(0, 256, (12, 36, 3), np.uint8)
    tiled = Image.fromarray(np.tile(coarse, (1, 3, 1))).resize((3 * width, width))
    return np.array(tiled)[:, width : 2 * width]


@pytest.mark.parametrize("opacity", [1, 0.5])
@pytest.mark.parametrize("columns", [[0], [-1], [0, -1]], ids=str)
def test_a_thin_line_does_not_halve_a_squeezed_eye(columns, opacity):
    eye = town(512)
    eye[:, columns] = 255 * opacity + eye[:, columns] * (1 - opacity)
    assert opened(np.hstack([eye, eye]), stereo="side-by-side").lens == Equirect()
    half = eye[:, :256].repeat(2, axis=1)
    half[:, columns] = 255
    assert opened(np.hstack([half, half]), stereo="side-by-side").lens.width == 0.5


# Whether each file needs its first advice followed, and the part of the sphere that it holds.
HALVES = {
    "side_by_side_360.mp4": (True, True),
    "side_by_side_thin_line.jpg": (False, True),
    "half_over_under.jpg": (True, AHEAD),
    "half_mono.mp4": (True, AHEAD),
    "one_lens_195.jpg": (True, AHEAD),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", HALVES)
def test_the_shared_halves_give_their_sky(shared, adapter, name):
    needs_advice, held = HALVES[name]
    path = shared / "cases/halves" / name
    truth = np.asarray(Image.open(path.with_name("truth.jpg")))
    assert_shows(path, first_advice(said_of(path)) if needs_advice else {}, adapter, truth, held)


def test_the_shared_cropped_fisheyes_give_one_eye(shared):
    sky = opened(shared / "cases/halves/vr180_cropped_fisheyes.jpg", layout="fisheye")
    assert (sky.layout, sky.pixels.width) == ("fisheye", 440)
