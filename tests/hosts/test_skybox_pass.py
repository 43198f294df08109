"""`SkyboxPass` in a program that is not ours, and the package outside its checkout."""

import shutil
import subprocess
import sys

import numpy as np
import pytest
from desktop import ROOT
from PIL import Image
from reference import camera_axes, encode, formula_view, psnr

from wgpu_skybox import SkyboxPass, SkyError, render

SIZE = (64, 64)
INFINITE = np.array([[3**0.5, 0, 0, 0], [0, 3**0.5, 0, 0], [0, 0, -1, -0.1], [0, 0, -1, 0]])


def view_matrix(yaw):
    right, up, forward = camera_axes(yaw)
    return np.vstack([np.column_stack([[right, up, -forward], (3, -4, 5)]), (0, 0, 0, 1)])


def draw(device, sky_pass, color_format, yaws, depth=None):
    """One submit with a pass for each yaw."""
    encoder, targets = device.create_command_encoder(), []
    for yaw in yaws:
        usage = "RENDER_ATTACHMENT|COPY_SRC"
        targets.append(device.create_texture(size=(*SIZE, 1), format=color_format, usage=usage))
        depths = device.create_texture(size=(*SIZE, 1), format="depth32float", usage=usage)
        attachment = {"view": depths.create_view(), "depth_clear_value": depth}
        render_pass = encoder.begin_render_pass(
            color_attachments=[
                {"view": targets[-1].create_view(), "load_op": "clear", "store_op": "store"}
            ],
            depth_stencil_attachment=depth
            and attachment | {"depth_load_op": "clear", "depth_store_op": "store"},
        )
        sky_pass.draw(render_pass, view_matrix(yaw), INFINITE)
        render_pass.end()
    device.queue.submit([encoder.finish()])
    dtype = np.dtype(np.float16 if "float" in color_format else np.uint8)
    layout = {"bytes_per_row": SIZE[0] * 4 * dtype.itemsize}
    data = [device.queue.read_texture({"texture": t}, layout, (*SIZE, 1)) for t in targets]
    return [np.frombuffer(one, dtype).reshape(*SIZE, 4)[..., :3] for one in data]


@pytest.mark.parametrize("color_format", ["rgba8unorm-srgb", "rgba8unorm", "rgba16float"])
def test_two_views_in_one_submit_on_any_target(device, sky, color_format):
    frames = draw(device, SkyboxPass(device, sky, color_format, None), color_format, (0, 120))
    for frame, yaw in zip(frames, (0, 120), strict=True):
        pixels = encode(frame.astype(float)) if "float" in color_format else frame
        assert psnr(pixels, formula_view(SIZE, yaw=yaw)) > 48


def test_it_stays_behind_what_was_drawn_and_can_be_turned(device, sky):
    sky_pass = SkyboxPass(device, sky, "rgba8unorm-srgb", "depth32float", sky_rotation=40)
    assert not draw(device, sky_pass, "rgba8unorm-srgb", [0], depth=0.9999)[0].any()
    (frame,) = draw(device, sky_pass, "rgba8unorm-srgb", [40], depth=1)
    assert psnr(frame, formula_view(SIZE)) > 48


def test_a_transposed_view_is_refused(device, sky):
    with pytest.raises(SkyError, match="transpose"):
        SkyboxPass(device, sky, "rgba8unorm").draw(None, view_matrix(10).T, INFINITE)


def test_the_example_runs(tmp_path):
    subprocess.run(
        [sys.executable, ROOT / "examples/own_program.py", tmp_path / "a.png"], check=True
    )
    picture = np.asarray(Image.open(tmp_path / "a.png"))[..., :3]
    expected = render(scene="panorama", fov=np.degrees(2 * np.arctan(1 / 1.5)), size=(960, 540))
    assert picture.mean(axis=(0, 1)) == pytest.approx(expected.mean(axis=(0, 1)), abs=3)


def test_the_wheel_works_on_its_own(tmp_path):
    source = tmp_path / "source"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "*.egg-info", "build"))
    install = [
        "-m",
        "pip",
        "install",
        "-q",
        "--no-deps",
        "--no-build-isolation",
        "--target",
        "site",
    ]
    subprocess.run([sys.executable, *install, source], cwd=tmp_path, check=True)
    shutil.rmtree(source)
    script = (
        "import os, sys; sys.path.insert(0, 'site');"
        "import wgpu_skybox.assets as a, wgpu_skybox.cli as c;"
        "assert a.SHADERS.is_relative_to(os.path.abspath('site'));"
        "assert all(path.exists() for path in a.BUILT_IN_SKIES.values());"
        "sys.exit(c.main('--scene water --size 64x48 --screenshot a.png'.split()))"
    )
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
    assert np.array_equal(Image.open(tmp_path / "a.png"), render(scene="water", size=(64, 48)))
