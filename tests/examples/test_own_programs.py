"""The examples that put our sky in another program, run on the formula sky."""

import os
import subprocess
import sys

import numpy as np
import pytest
from desktop import ROOT
from PIL import Image
from reference import (
    dot,
    encode,
    formula_panorama,
    formula_view,
    psnr,
    sky_formula,
    view_rays,
)

from wgpu_skybox import convert
from wgpu_skybox.gpu.device import get_device

SIZE = (960, 540)


def frame_of(script, *arguments, device, folder):
    environment = os.environ | {"WGPUPY_WGPU_ADAPTER_NAME": device.adapter.info["backend_type"]}
    command = [sys.executable, script, *arguments, "out.png"]
    subprocess.run(command, cwd=folder, env=environment, check=True)
    return np.asarray(Image.open(folder / "out.png"))[..., :3]


@pytest.mark.slow
def test_the_ball_reflects_the_sky_that_is_behind_it(device, tmp_path):
    Image.fromarray(formula_panorama(512)).save(tmp_path / "sky.png")
    example = (ROOT / "examples/own_program.py").read_text(encoding="utf-8")
    (tmp_path / "mine.py").write_text(example.replace('"default"', '"sky.png"'), encoding="utf-8")
    frame = frame_of("mine.py", device=device, folder=tmp_path)

    # The first frame has the sky turned 30° right and half a stop down. The ball is 4 ahead.
    rays = view_rays(SIZE, yaw=-30, fov=np.degrees(2 * np.arctan(1 / 1.5)))
    centre = 4 * view_rays((1, 1), yaw=-30)
    inside = 1 - 16 + dot(rays, centre) ** 2
    normals = rays * (dot(rays, centre) - np.sqrt(inside.clip(0))) - centre
    directions = np.where(inside > 0, rays - 2 * dot(rays, normals) * normals, rays)
    expected = encode(sky_formula(directions) * 2**-0.5)
    for part in (inside[..., 0] > 0.05, inside[..., 0] < 0):
        assert psnr(frame[part], expected[part]) > 45


@pytest.mark.slow
@pytest.mark.parametrize(("name", "dtype"), [("sky.png", np.uint8), ("sky.exr", np.float16)])
def test_pygfx_shows_a_panorama_the_right_way_round(tmp_path, name, dtype):
    device = get_device()
    if "float32-filterable" not in device.adapter.features:
        pytest.skip("pygfx needs an adapter that filters 32-bit floats, which OpenGL's do not")
    convert(formula_panorama(512, dtype), tmp_path / name)
    frame = frame_of(ROOT / "examples/pygfx_sky.py", name, device=device, folder=tmp_path)
    assert psnr(frame, formula_view(SIZE, fov=75)) > 45


def test_the_manual_shows_the_lines_that_are_run():
    example = (ROOT / "examples/pygfx_sky.py").read_text(encoding="utf-8")
    lines = example[example.index("def skybox") :].partition("\n\n")[0]
    assert lines in (ROOT / "docs/api.md").read_text(encoding="utf-8")
