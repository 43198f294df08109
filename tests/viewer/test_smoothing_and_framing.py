"""What the window adds to a scene with a model: antialiasing, and an upright view of a file."""

import numpy as np
import pytest
import trimesh
from desktop import VIEWER_SIZE, settled
from reference import psnr

from wgpu_skybox import load_sky, render
from wgpu_skybox.options.commands import ShowOptions
from wgpu_skybox.renderer import Renderer
from wgpu_skybox.viewer.resolution import SCALES, WITH_MSAA, Resolution
from wgpu_skybox.viewer.session import Session

WHITE = np.full((6, 2, 2, 3), 255, np.uint8)


def greys(frame):
    """Count the pixels that an edge between black and white covers in part."""
    return np.count_nonzero((frame[..., 0] > 5) & (frame[..., 0] < 250))


def test_the_tutorials_renderer_smooths_the_cube_in_the_window_only(watch, monkeypatch):
    draw, samples = Renderer.draw, []

    def noting(*arguments, **keywords):
        samples.append(keywords["samples"])
        draw(*arguments, **keywords)

    monkeypatch.setattr(Renderer, "draw", noting)
    options = {"no_sky": True, "time": 3}
    assert greys(settled(watch(WHITE, **options))) > 40
    assert samples[-1] == 4
    assert greys(settled(watch(WHITE, **options, msaa=1))) == 0
    assert greys(render(WHITE, **options, size=VIEWER_SIZE)) == 0


@pytest.mark.parametrize("is_software", [True, False])
def test_only_a_slow_software_adapter_moves_with_jagged_edges(watch, monkeypatch, is_software):
    viewer = watch(WHITE, no_sky=True, time=3)
    monkeypatch.setattr(viewer.picture.screen, "_is_software", is_software)
    settled(viewer)
    monkeypatch.setattr(Resolution, "scale", 1.0)
    viewer.actions.change(yaw=20)
    assert (greys(viewer.canvas.draw()) == 0) == is_software
    assert greys(settled(viewer)) > 40


@pytest.mark.parametrize(("plain_s", "scale"), [(0.02, WITH_MSAA), (0.04, 1.0), (0.08, 0.7)])
def test_msaa_is_given_up_before_resolution(plain_s, scale):
    resolution = Resolution((WITH_MSAA, *SCALES))
    resolution.measured(1.0, plain_s)
    assert resolution.scale == scale


@pytest.mark.slow
def test_still_glass_is_the_average_of_many_rays_in_each_pixel(watch, adapter):
    options = {"model": "torus", "material": "glass", "time": 5, "distance": 2.2}
    width, height = VIEWER_SIZE
    large = render("default", **options, size=(8 * width, 8 * height), adapter=adapter) / 255
    mean = (large**2.2).reshape(height, 8, width, 8, 3).mean(axis=(1, 3))
    expected = np.round(255 * mean ** (1 / 2.2)).astype(np.uint8)
    speckled = render("default", **options, msaa=4, size=VIEWER_SIZE, adapter=adapter)
    assert psnr(settled(watch("default", **options)), expected) > psnr(speckled, expected) + 8


@pytest.mark.parametrize("size", [(160, 90), (90, 160)])
@pytest.mark.parametrize("extents", [(1, 1, 1), (1, 4, 1), (5, 1, 2)])
def test_a_model_from_a_file_stays_upright_and_fills_the_view(tmp_path, size, extents):
    trimesh.creation.box(extents).export(tmp_path / "box.obj")
    session = Session(load_sky(WHITE), ShowOptions.parse(model=tmp_path / "box.obj", size=size))
    scene, reaches = session.scene, []
    corners = np.c_[scene.mesh.positions, np.ones(len(scene.mesh.positions))].T
    for time_s in range(0, 60, 3):
        pose, camera = scene.model_pose_at(time_s), scene.camera_at(time_s, size[0] / size[1])
        assert pose[:3, 1] == pytest.approx((0, 1, 0))
        clip = camera.clip_from_view @ camera.view_from_world @ pose @ corners
        reaches.append(np.abs(clip[:2] / clip[3]).max())
    assert 0.45 < max(reaches) < 1
    assert not np.allclose(scene.model_pose_at(0), scene.model_pose_at(3))
    session.change(distance=9)
    assert session.scene.distance == 9
    session.change(model="cube")
    assert session.scene.model_pose_at(10)[1, 1] < 0.9  # the tutorial's cube tumbles
