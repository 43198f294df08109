"""`SkyboxPass` in a program that is not ours, and the package outside its checkout."""

import shutil
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from desktop import ROOT
from PIL import Image
from reference import camera_axes, encode, formula_view, psnr, sky_formula

from wgpu_skybox import SkyboxPass, SkyError, load_sky, render

SIZE = (64, 64)
INFINITE = np.array([[3**0.5, 0, 0, 0], [0, 3**0.5, 0, 0], [0, 0, -1, -0.1], [0, 0, -1, 0]])
SRGB, DEPTH = "rgba8unorm-srgb", "depth32float"
# Y-up coordinates of a point in a Z-up world, whose +Y is straight ahead.
Y_UP_FROM_Z_UP = np.array([[1, 0, 0, 0], [0, 0, 1, 0], [0, -1, 0, 0], [0, 0, 0, 1]])


def perspective(depth_row, focal=3**0.5):
    return np.array([[focal, 0, 0, 0], [0, focal, 0, 0], [0, 0, *depth_row], [0, 0, -1, 0]])


def orthographic(depth_row):
    """Off centre, which must not move the sky."""
    return np.array([[0.2, 0, 0, 0.7], [0, 0.2, 0, -0.3], [0, 0, *depth_row], [0, 0, 0, 1]])


def view_matrix(yaw, pitch=0, roll=0):
    right, up, forward = camera_axes(yaw, pitch, roll)
    return np.vstack([np.column_stack([[right, up, -forward], (3, -4, 5)]), (0, 0, 0, 1)])


def draw(
    device, sky_pass, color_format, yaws, depth=None, projection=INFINITE, view_at=view_matrix
):
    """One submit with a pass for each yaw. `view_at` is called just before each draw."""
    encoder, targets = device.create_command_encoder(), []
    for yaw in yaws:
        usage = "RENDER_ATTACHMENT|COPY_SRC"
        targets.append(device.create_texture(size=(*SIZE, 1), format=color_format, usage=usage))
        depths = device.create_texture(size=(*SIZE, 1), format="depth32float", usage=usage)
        attachment = {"view": depths.create_view(), "depth_clear_value": depth}
        attachment |= {"depth_load_op": "clear", "depth_store_op": "store"}
        render_pass = encoder.begin_render_pass(
            color_attachments=[
                {"view": targets[-1].create_view(), "load_op": "clear", "store_op": "store"}
            ],
            depth_stencil_attachment=None if depth is None else attachment,
        )
        sky_pass.draw(render_pass, view_at(yaw), projection)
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


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("projection", "is_reversed"),
    [
        pytest.param(perspective((-100 / 99, -100 / 99)), False, id="perspective"),
        pytest.param(perspective((-101 / 99, -200 / 99)), False, id="OpenGL's range"),
        pytest.param(perspective((1 / 99, 100 / 99)), True, id="reversed"),
        pytest.param(perspective((0, 0.01)), True, id="reversed, infinite"),
        pytest.param(orthographic((-0.01, 0.2)), False, id="orthographic"),
        pytest.param(orthographic((0.01, 0.8)), True, id="orthographic, reversed"),
    ],
)
@pytest.mark.parametrize("up", ["y", "z"])
def test_each_kind_of_camera_sees_the_formula_behind_its_objects(
    device, sky, projection, is_reversed, up
):
    sky_pass = SkyboxPass(
        device, sky, SRGB, DEPTH, reversed_depth=is_reversed, up=up, sky_rotation=25
    )
    view = view_matrix(70, 20, 10) @ (Y_UP_FROM_Z_UP if up == "z" else np.eye(4))
    far, nearer = (0, 1e-6) if is_reversed else (1, 0.9999)
    (frame,) = draw(device, sky_pass, SRGB, [0], far, projection, lambda _: view)
    assert psnr(frame, formula_view(SIZE, yaw=45, pitch=20, roll=10)) > 48
    assert not draw(device, sky_pass, SRGB, [0], nearer, projection)[0].any()


def test_an_orthographic_view_has_the_chosen_angle_and_its_own_shape(device, sky):
    sky_pass = SkyboxPass(device, sky, SRGB, orthographic_fov=90)
    twice_as_wide = np.diag([0.5, 1, 1, 1]) @ orthographic((-0.01, 0))
    (frame,) = draw(device, sky_pass, SRGB, [30], projection=twice_as_wide)
    expected = formula_view((128, 64), yaw=30, fov=90).reshape(64, 64, 2, 3).mean(axis=2)
    assert psnr(frame, expected) > 48


def test_exposure_and_rotation_change_even_within_a_submit(device, sky):
    sky_pass = SkyboxPass(device, sky, SRGB)

    def view_at(step):
        sky_pass.exposure, sky_pass.sky_rotation = -step, 50 * step
        return view_matrix(0)

    for step, frame in enumerate(draw(device, sky_pass, SRGB, range(3), view_at=view_at)):
        dimmed = formula_view(SIZE, lambda d, step=step: sky_formula(d) / 2**step, yaw=-50 * step)
        assert psnr(frame, dimmed) > 48
    with pytest.raises(SkyError, match="`exposure` is 'dark'"):
        sky_pass.exposure = "dark"
    assert (sky_pass.exposure, sky_pass.sky_rotation) == (-2, 100)


@pytest.mark.slow
def test_a_submit_may_hold_any_number_of_draws(device, sky):
    frames = draw(device, SkyboxPass(device, sky, SRGB), SRGB, yaws=[20] + [140] * 69)
    assert psnr(frames[0], formula_view(SIZE, yaw=20, fov=60)) > 45


def test_an_ultra_hdr_photo_follows_an_exposure_that_is_set_later(device):
    bright = load_sky(np.full((6, 8, 8, 3), 4, np.float32))
    photo = replace(bright, base=load_sky(np.full((6, 8, 8, 3), 255, np.uint8)).pixels)
    sky_pass = SkyboxPass(device, photo, SRGB)
    as_authored = sky_pass.cube_view
    sky_pass.exposure = -3
    assert draw(device, sky_pass, SRGB, yaws=[0])[0] == pytest.approx(187.5, abs=1)  # 4 / 8
    assert sky_pass.cube_view is not as_authored


def test_auto_exposure_reads_as_a_number(device):
    sky_pass = SkyboxPass(device, np.full((6, 8, 8, 3), 0.18 * 16, np.float32), SRGB)
    sky_pass.exposure = "auto"
    assert sky_pass.exposure == pytest.approx(-4, abs=0.01)


@pytest.mark.parametrize(
    ("projection", "is_reversed", "remedy"),
    [(perspective((0, 0.1)), False, "reversed_depth=True"), (INFINITE, True, "leave out")],
)
def test_the_wrong_depth_order_is_named(device, sky, projection, is_reversed, remedy):
    sky_pass = SkyboxPass(device, sky, SRGB, DEPTH, reversed_depth=is_reversed)
    with pytest.warns(UserWarning, match=remedy):
        draw(device, sky_pass, SRGB, [0], 0, projection)


def test_the_plain_lookup_only_negates_z(device, sky):
    assert np.array_equal(SkyboxPass(device, sky, SRGB).cube_from_world, np.diag([1, 1, -1, 1]))
    with pytest.raises(SkyError, match="`up` is 'x'; give one of y, z"):
        SkyboxPass(device, sky, SRGB, up="x")


def test_a_transposed_view_is_refused(device, sky):
    with pytest.raises(SkyError, match="transpose"):
        SkyboxPass(device, sky, "rgba8unorm").draw(None, view_matrix(10).T, INFINITE)


@pytest.mark.slow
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
