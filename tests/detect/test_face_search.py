"""Mending a cube where its edges prove how, and leaving it alone where they do not."""

import re

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFilter
from reference import encode, face_directions, formula_faces, sky_formula

from wgpu_skybox.options.reading import ReadingOptions
from wgpu_skybox.reading.load import open_sky

SIZE = 48
FACES = formula_faces(SIZE)
WALLS = [0, 1, 4, 5]
AS_NAMED = "px,nx,py,ny,pz,nz"


def opened(source, **options):
    return open_sky(source, ReadingOptions.parse(**options))


def whole_turns():
    """The 24 ways to turn a cube, as matrices."""
    quarter_x, quarter_y = [[1, 0, 0], [0, 0, -1], [0, 1, 0]], [[0, 0, 1], [0, 1, 0], [-1, 0, 0]]
    turns = np.eye(3, dtype=int)[None]
    while len(turns) < 24:
        turns = np.unique(np.concatenate([turns, turns @ quarter_x, turns @ quarter_y]), axis=0)
    return turns


def random_sky(random):
    """Its faces, in each of the 24 turns."""
    waves, phases = random.normal(0, 3, (3, 12)), random.uniform(0, 7, 12)
    colours = random.uniform(-0.07, 0.07, (12, 3))
    directions = face_directions(SIZE)
    return [encode(0.4 + np.sin(directions @ t @ waves + phases) @ colours) for t in whole_turns()]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(24))
def test_a_shuffled_and_turned_cube_comes_back(seed):
    random = np.random.default_rng(seed)
    views = random_sky(random)
    stored = np.array([np.rot90(views[0][i], random.integers(4)) for i in random.permutation(6)])
    source = np.hstack(stored) if seed % 2 else stored
    sky = opened(source)
    assert min(np.abs(view.astype(int) - sky.pixels.faces).max() for view in views) <= 1

    (warning,) = sky.warnings
    used, untouched = re.findall(r"face_order='(.*?)'", warning)
    np.testing.assert_array_equal(opened(source, face_order=used).pixels.faces, sky.pixels.faces)
    assert opened(source, face_order=used).warnings == ()
    if source is stored:
        np.testing.assert_array_equal(opened(source, face_order=untouched).pixels.faces, stored)


@pytest.mark.parametrize("seed", range(16))
def test_the_faces_that_were_right_stay_where_they_are(seed):
    random = np.random.default_rng(seed)
    stored = FACES.copy()
    a, b = random.choice(6, 2, replace=False)
    stored[a], stored[b] = np.rot90(FACES[b], seed % 4), FACES[a, :, :: random.choice([1, -1])]
    np.testing.assert_array_equal(opened(stored).pixels.faces, FACES)


@pytest.mark.parametrize("seed", range(8))
def test_a_strip_in_an_unknown_order_keeps_its_horizon(seed):
    strip = np.hstack(FACES[np.random.default_rng(seed).permutation(6)])
    faces = opened(strip).pixels.faces
    assert all(any(np.array_equal(faces[a], FACES[b]) for b in WALLS) for a in WALLS)


def plain(random):
    return np.broadcast_to(random.integers(0, 256, (6, 1, 1, 3), np.uint8), FACES.shape)


def starry(random):
    """Each face drawn by itself, with stars from a pixel to a few across."""
    stars = random.random((6, SIZE, SIZE)) < random.choice([0.003, 0.02, 0.1])
    blur = ImageFilter.GaussianBlur(float(random.choice([0, 0.6, 1.2])))
    return np.array([Image.fromarray(face).convert("RGB").filter(blur) for face in stars])


def lettered(random, backgrounds=None):
    cards = [Image.fromarray(face) for face in (backgrounds or plain)(random).copy()]
    for card, name in zip(cards, AS_NAMED.split(","), strict=True):
        ImageDraw.Draw(card).text((12, 12), name, font_size=20)
    return np.array(cards)


def lettered_on_a_gradient(random):
    ramps = np.stack([*np.indices((SIZE, SIZE)), np.zeros((SIZE, SIZE))], axis=-1)
    card = (ramps @ random.uniform(0, 2.5, (3, 3))).astype(np.uint8)
    return lettered(random, lambda _: np.array([card] * 6))


def one_picture_for_each_wall(random):
    faces = plain(random).copy()
    faces[WALLS] = FACES[random.integers(6)]
    return faces


def unrelated_pictures(random):
    turns = (np.linalg.qr(random.normal(size=(3, 3)))[0] for _ in range(6))
    return np.array([encode(sky_formula(face_directions(SIZE)[0] @ turn)) for turn in turns])


def faint_nebulae(random):
    seeds = (random.random((6, 3, 3, 1)) * (10, 5, 10)).astype(np.uint8)
    return np.array([Image.fromarray(seed).resize((SIZE, SIZE)) for seed in seeds])


def plain_floor(random):
    faces = FACES.copy()
    faces[3] = random.integers(0, 256, 3)
    return faces


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(
    "kind",
    [
        plain,
        starry,
        faint_nebulae,
        lettered,
        lettered_on_a_gradient,
        one_picture_for_each_wall,
        unrelated_pictures,
        plain_floor,
    ],
)
def test_without_proof_nothing_changes(kind, seed):
    stored = kind(np.random.default_rng(seed))
    sky = opened(stored)
    np.testing.assert_array_equal(sky.pixels.faces, stored)
    if kind in (plain, lettered):
        assert sky.warnings == ()
    elif kind not in (starry, faint_nebulae):
        assert "edges do not meet" in sky.warnings[0]


def test_a_test_card_whose_colours_bleed_gets_no_warning():
    px, nx, py, ny, pz, nz = lettered(np.random.default_rng(0))
    _ = 0 * px
    cross = np.vstack([np.hstack(row) for row in ([_, py, _, _], [nx, pz, px, nz], [_, ny, _, _])])
    assert opened(Image.fromarray(cross).filter(ImageFilter.BoxBlur(0.3))).warnings == ()


def test_a_plain_floor_does_not_stop_the_rest_being_mended():
    right = plain_floor(np.random.default_rng(0))
    stored = right[[1, 0, 2, 3, 4, 5]]
    sky = opened(stored)
    np.testing.assert_array_equal(sky.pixels.faces, right)
    assert "-Y fits none of its neighbours" in sky.warnings[1]


def test_a_wall_on_its_side_is_mended_in_a_sky_with_no_features():
    right = encode(0.4 + face_directions(SIZE)[..., 1:2] * (-0.3, -0.1, 0.3))
    stored = right.copy()
    stored[4] = np.rot90(right[4])
    np.testing.assert_array_equal(opened(stored).pixels.faces, right)


def test_plain_faces_do_not_excuse_a_scrambled_sky():
    ground = face_directions(SIZE)[..., 1:2] < 0
    faces = np.where(ground, (60, 60, 70), (90, 150, 230)).astype(np.uint8)
    scrambled = faces[[3, 2, 5, 1, 4, 0]]
    assert "edges do not meet" in opened(scrambled, face_order=AS_NAMED).warnings[0]
    assert opened(scrambled).warnings


@pytest.mark.parametrize(("gain", "warnings"), [(0.9, 0), (0.6, 1)])
def test_only_a_large_difference_in_brightness_is_a_fault(gain, warnings):
    stored = formula_faces(128)
    stored[[2, 4]] = stored[[2, 4]] * gain
    sky = opened(stored)
    np.testing.assert_array_equal(sky.pixels.faces, stored)
    assert len(sky.warnings) == warnings


def test_a_slight_mismatch_in_a_busy_picture_is_no_fault():
    stored = encode(0.4 + 0.35 * np.sin(9 * face_directions(256)))
    stored[2] += np.array([12, 0, 0], np.uint8)
    stored[2] -= np.array([0, 0, 12], np.uint8)
    assert opened(stored).warnings == ()


@pytest.mark.parametrize("rows", [".2.. 1405 .3..", "..2. 5140 ..3."])
def test_a_cross_is_mended_and_takes_an_order_as_named_files_do(rows):
    cells = dict(zip("012345.", [*FACES, 0 * FACES[0]], strict=True)) | {"2": np.rot90(FACES[2])}
    cross = np.vstack([np.hstack([cells[name] for name in row]) for row in rows.split()])
    sky = opened(cross)
    np.testing.assert_array_equal(sky.pixels.faces, FACES)
    assert "face_order='px,nx,py:90,ny,pz,nz'" in sky.warnings[0]
    np.testing.assert_array_equal(
        opened(cross, face_order="px,nx,py:90,ny,pz,nz").pixels.faces, FACES
    )
    np.testing.assert_array_equal(opened(cross, face_order=AS_NAMED).pixels.faces[2], cells["2"])
