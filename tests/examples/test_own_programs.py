"""The examples that put our sky in another program, run on the formula sky."""

import os
import re
import subprocess
import sys

import numpy as np
import pytest
from desktop import ROOT
from PIL import Image
from reference import (
    camera_axes,
    dot,
    encode,
    face_directions,
    formula_panorama,
    psnr,
    sky_formula,
    unit,
    view_rays,
)

from wgpu_skybox import convert
from wgpu_skybox.gpu.device import get_device


def frame_of(script, *arguments, device, folder):
    environment = os.environ | {"WGPUPY_WGPU_ADAPTER_NAME": device.adapter.info["backend_type"]}
    command = [sys.executable, script, *arguments, "out.png"]
    subprocess.run(command, cwd=folder, env=environment, check=True)
    return np.asarray(Image.open(folder / "out.png"))[..., :3]


def rays_and_normals(size, fov, centre, yaw=0):
    """A ball of radius 1 at `centre`, in the camera's axes. Beside it the normals are NaN."""
    rays, (right, up, forward) = view_rays(size, yaw=yaw, fov=fov), camera_axes(yaw, 0, 0)
    centre = np.array(centre) @ [right, up, -forward]
    with np.errstate(invalid="ignore"):
        half_chord = np.sqrt(1 - centre @ centre + dot(rays, centre) ** 2)
    return rays, rays * (dot(rays, centre) - half_chord) - centre


def facing(rays, normals):
    """The pixels of a ball, without its rim."""
    return np.nan_to_num(dot(rays, normals))[..., 0] < -0.5


def matte_light(normals):
    lamps = unit(face_directions(16).reshape(-1, 3))
    weights = (normals @ lamps.T).clip(0) * np.abs(lamps).max(axis=-1) ** 3
    return weights @ sky_formula(lamps) / weights.sum(axis=1, keepdims=True)


@pytest.mark.slow
def test_the_row_of_balls_is_lit_by_the_sky_that_is_behind_it(device, tmp_path):
    Image.fromarray(formula_panorama(512)).save(tmp_path / "sky.png")
    frame = frame_of(ROOT / "examples/own_program.py", "sky.png", device=device, folder=tmp_path)

    view = {"size": (960, 400), "fov": np.degrees(2 * np.arctan(1 / 4.8)), "yaw": 15}
    rays, normals = rays_and_normals(centre=(-4.4, 0, -12), **view)
    assert psnr(frame[:100], encode(sky_formula(rays[:100]))) > 45
    mirror, reflected = facing(rays, normals), rays - 2 * dot(rays, normals) * normals
    assert psnr(frame[mirror], encode(0.95 * sky_formula(reflected[mirror]))) > 45

    _, normals = rays_and_normals(centre=(4.4, 0, -12), **view)
    chalk = facing(rays, normals)
    # Its coat gives back little more than 1% of the light, as a rough surface hides its own facets.
    assert psnr(frame[chalk], encode((0.96 * 0.8 + 0.014) * matte_light(normals[chalk]))) > 45


@pytest.mark.slow
@pytest.mark.parametrize(("name", "dtype"), [("sky.png", np.uint8), ("sky.exr", np.float16)])
def test_pygfx_shows_a_panorama_the_right_way_round_and_is_lit_by_it(tmp_path, name, dtype):
    device = get_device()
    if "float32-filterable" not in device.adapter.features:
        pytest.skip("pygfx needs an adapter that filters 32-bit floats, which OpenGL's do not")
    convert(formula_panorama(512, dtype), tmp_path / name)
    frame = frame_of(ROOT / "examples/pygfx_sky.py", name, device=device, folder=tmp_path)

    rays, normals = rays_and_normals((960, 540), fov=50, centre=(0, 0, -7))
    assert psnr(frame[:100], encode(sky_formula(rays[:100]))) > 45
    matte = facing(rays, normals)
    assert psnr(frame[matte], encode(matte_light(normals[matte]))) > 40


@pytest.mark.slow
def test_pygfx_takes_a_sun_near_the_limit_of_16_bits_without_a_word(tmp_path):
    command = [sys.executable, ROOT / "examples/pygfx_sky.py", "sunset", tmp_path / "out.png"]
    complaints = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert not re.search("overflow|mipmaps|leaked", complaints)


def test_the_manual_shows_the_lines_that_are_run():
    example = (ROOT / "examples/pygfx_sky.py").read_text(encoding="utf-8")
    lines = example[example.index("def cube_map") : example.index("\n\n\n# pygfx asks")]
    assert lines in (ROOT / "docs/api.md").read_text(encoding="utf-8")
