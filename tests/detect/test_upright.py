"""A mended cube comes back upright, or else says which pose would turn it."""

import re

import numpy as np
import pytest
from cameras import outdoors
from reference import formula_faces

from wgpu_skybox import to_array
from wgpu_skybox.reading.load import open_sky

pytestmark = pytest.mark.filterwarnings("ignore::wgpu_skybox.base.errors.SkyWarning")

FACES = formula_faces(48, formula=outdoors)


def scrambled(faces, seed):
    random = np.random.default_rng(seed)
    return np.array([np.rot90(faces[i], random.integers(4)) for i in random.permutation(6)])


def has_on_top(sky, face):
    return any(np.array_equal(np.rot90(sky.pixels.faces[2], turns), face) for turns in range(4))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_a_scrambled_landscape_comes_back_upright(seed):
    stored = scrambled(FACES, seed)
    assert has_on_top(open_sky(np.hstack(stored) if seed % 2 else stored), FACES[2])


@pytest.mark.parametrize(
    "stored",
    [FACES[[1, 0, 3, 2, 4, 5]], FACES[:, ::-1, ::-1], FACES[[0, 1, 3, 2, 4, 5]]],
    ids=["two pairs swapped", "each face half turned", "top and bottom swapped"],
)
def test_a_simple_fault_with_two_repairs_gets_the_upright_one(stored):
    sky = open_sky(stored)
    assert has_on_top(sky, FACES[2])
    assert "pose='0,180'" in sky.warnings[0]


def test_one_turned_face_leaves_no_doubt():
    stored = FACES.copy()
    stored[2] = np.rot90(FACES[2])
    assert "pose" not in open_sky(stored).warnings[0]


def without_an_up(directions):
    random = np.random.default_rng(0)
    waves = np.sin(directions @ random.normal(0, 8, (3, 60)) + random.uniform(0, 7, 60))
    return 0.4 + waves @ random.uniform(-0.03, 0.03, (60, 3))


@pytest.mark.slow
def test_a_scene_without_an_up_says_so_and_its_poses_put_each_face_on_top(adapter):
    faces = formula_faces(64, formula=without_an_up)
    stored = scrambled(faces, 1)
    (warning,) = open_sky(stored).warnings
    assert "Neither its edges nor its scene" in warning
    on_top = set()
    for pose in ["0,0", *re.findall(r"pose='(.*?)'", warning)]:
        top = to_array(stored, pose=pose, face_size=64, adapter=adapter)[2].astype(int)
        errors = [min(np.abs(np.rot90(top, t) - face).mean() for t in range(4)) for face in faces]
        assert min(errors) < 2
        on_top.add(np.argmin(errors))
    assert len(on_top) == 6
