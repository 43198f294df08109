"""An orbiting camera in a room, however low its ceiling."""

import numpy as np
import pytest

from wgpu_skybox.scene.room import Room

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("height", [0.5, 1, 1.05])
@pytest.mark.parametrize("eye_y", [0, 0.5])
def test_a_ceiling_below_the_origin_lowers_the_camera(height, eye_y):
    room = Room((4, height, 4), floor_y=-1, shot_height=height / 2)
    eye = room.kept_inside(np.array([0.0, eye_y, 1.5]), towards_origin=True)
    assert eye == pytest.approx([0, height - 1.1, 1.5])


@pytest.mark.parametrize("height", [0.5, 1, 1.1, 1.2, 3])
@pytest.mark.parametrize("eye", [(0, 0, 0), (0, 0, 5), (5, 5, 0), (0, -5, 0), (-5, 1e-17, 5)])
def test_the_camera_stays_clear_of_every_wall(height, eye):
    room = Room((4, height, 4), floor_y=-1, shot_height=height / 2)
    kept = room.kept_inside(np.array(eye, float), towards_origin=True)
    assert kept == pytest.approx(kept.clip((-1.9, -0.9, -1.9), (1.9, height - 1.1, 1.9)))
