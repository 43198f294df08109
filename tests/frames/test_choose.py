"""Each frame is drawn by the simplest way that can."""

import numpy as np
import pytest

from wgpu_skybox import load_sky
from wgpu_skybox.frames.choose import choose_path
from wgpu_skybox.options.picture import PictureOptions
from wgpu_skybox.scene.presets import make_scene

SIZE = (1280, 720)


@pytest.mark.parametrize(
    ("options", "size", "drawn_once", "path"),
    [
        ({}, SIZE, False, "TUTORIAL"),
        ({"exposure": 1, "sky_rotation": 30, "model": "torus"}, SIZE, True, "TUTORIAL"),
        ({}, (8192, 8192), False, "EFFECTS"),
        ({"material": "glass"}, SIZE, False, "EFFECTS"),
        ({"trace": 4}, SIZE, True, "TRACER"),
        ({"scene": "panorama"}, SIZE, True, "DIRECT"),
        ({"scene": "panorama"}, SIZE, False, "TUTORIAL"),
        ({"scene": "panorama", "fov": 150}, SIZE, True, "TUTORIAL"),
    ],
)
def test_the_path(options, size, drawn_once, path):
    photo = load_sky(np.broadcast_to(np.uint8(90), (2500, 5000, 3)))
    scene = make_scene(photo, PictureOptions.parse(**options), size[0] / size[1])
    assert choose_path(scene, size, drawn_once=drawn_once).name == path
