"""The built-in `room` sky against its generator's own pictures from other points."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from reference import psnr

from wgpu_skybox import load_sky, render
from wgpu_skybox.assets import BUILT_IN_SKIES

GENERATOR = Path(__file__).resolve().parents[2] / "textures" / "skies.src"
SIZE_PX = 128
# Position, yaw and pitch. Each is a quarter of the way from (0, 3, 0) to a wall.
VIEWS = [
    ((1.75, 3, 0), 0, 0),
    ((-1.75, 3, 0), 120, -20),
    ((0, 3, 2.25), -90, 0),
    ((0, 3, -2.25), 200, 25),
]
DRAW = f"""
import sys
from skies.files import develop
from skies.room import Room
from skies.views import View

room = Room(draft=True)
for index, (eye, yaw, pitch) in enumerate({VIEWS}):
    light = room.render(View(yaw, pitch, {2 * SIZE_PX}), eye)
    develop(light).reduce(2).save(f"{{sys.argv[1]}}/{{index}}.png")
"""


@pytest.fixture(scope="module")
def true_pictures(tmp_path_factory):
    """Drawn in another process, as the generator makes a device of its own."""
    folder = tmp_path_factory.mktemp("room")
    subprocess.run([sys.executable, "-c", DRAW, folder], cwd=GENERATOR, check=True, timeout=120)
    return [np.asarray(Image.open(folder / f"{index}.png")) for index in range(len(VIEWS))]


@pytest.mark.slow
def test_away_from_the_centre_the_box_is_6_db_nearer_the_truth(adapter, true_pictures):
    sky = load_sky("room")
    shared = {"scene": "panorama", "size": (SIZE_PX, SIZE_PX), "fov": 90, "adapter": adapter}
    for (position, yaw, pitch), truth in zip(VIEWS, true_pictures, strict=True):
        view = shared | {"position": position, "yaw": yaw, "pitch": pitch}
        boxed = psnr(render(sky, room=(14, 8, 18), **view), truth)
        plain = psnr(render(sky, **view), truth)
        assert boxed >= max(plain + 6, 28), (position, boxed, plain)


def test_its_files_are_under_1_5_mb():
    assert sum(path.stat().st_size for path in BUILT_IN_SKIES["room"].iterdir()) < 1_500_000
