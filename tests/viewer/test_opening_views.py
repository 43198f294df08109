"""The window's views of the row of materials and of a ground, against geometry in numpy."""

import shlex

import numpy as np
import pytest
from reference import psnr, unit, view_rays

from wgpu_skybox import load_sky, render
from wgpu_skybox.options.commands import ShowOptions
from wgpu_skybox.scene.presets import make_scene
from wgpu_skybox.viewer.framing import GROUND_HEIGHT
from wgpu_skybox.viewer.session import Session

WHITE = np.full((6, 2, 2, 3), 255, np.uint8)
BALLS = np.outer(np.arange(-2, 3), (0, 0, 2.05))
BALL_RADIUS = 0.85
SIZE = (480, 270)  # in a smaller picture, mips would blur the distant ground


def session_of(sky=WHITE, size=SIZE, **options):
    return Session(load_sky(sky), ShowOptions.parse(size=size, **options))


@pytest.mark.parametrize("size", [(160, 90), (120, 90), (90, 160), (320, 90)])
def test_all_five_balls_stay_whole_and_apart(size):
    scene, aspect = session_of(size=size, scene="materials").scene, size[0] / size[1]
    half_x, half_y = np.arctan(np.tan(np.radians(scene.fov / 2)) * np.array([aspect, 1]))
    for time_s in np.arange(0, 70, 0.5):
        pose = scene.camera_at(time_s, aspect).world_from_view
        centres = (BALLS - pose[:3, 3]) @ pose[:3, :3]
        for axis, half in enumerate([half_x, half_y]):
            from_edge = -centres[:, 2] * np.sin(half) - abs(centres[:, axis]) * np.cos(half)
            assert from_edge.min() > BALL_RADIUS
        radii = np.arcsin(BALL_RADIUS / np.linalg.norm(centres, axis=1))
        apart = np.arccos(np.sum(unit(centres[1:]) * unit(centres[:-1]), axis=1))
        assert (apart > radii[1:] + radii[:-1]).all()
    assert abs(scene.yaw_at(8) - scene.yaw_at(0)) > 10


@pytest.mark.parametrize("name", ["materials", "water"])
def test_a_screenshot_orbits_unless_its_command_came_from_the_window(name):
    plain = make_scene(load_sky(WHITE), ShowOptions.parse(scene=name), 1)
    assert plain.yaw_at(15) == pytest.approx(-90 + np.degrees(1.5))

    session = session_of("default", (90, 90), scene=name, time=9)
    flags = dict(w[2:].split("=") for w in shlex.split(session.command_line()) if "=" in w)
    del flags["sky"]
    again = make_scene(session.scene.sky, ShowOptions.parse(**flags), 1).camera_at(9, 1)
    assert again.world_from_view == pytest.approx(session.camera.world_from_view, abs=1e-3)


def shot_with_ground(session, sky):
    session.set_ground(GROUND_HEIGHT)
    scene = session.scene
    view = {"yaw": scene.yaw, "pitch": scene.pitch, "fov": scene.fov}
    place = {"position": session.camera.eye, "ground": scene.ground}
    return render(sky, model="none", size=SIZE, **view, **place), view


@pytest.mark.slow
@pytest.mark.parametrize("yaw", [-90, 20, 140])
def test_uprights_stay_straight_on_the_ground(yaw):
    """The sky is upright stripes. An exact plane keeps lines straight, and a blend bends them."""
    longitude = ((np.arange(1024) + 0.5) / 1024 - 0.5) * 2 * np.pi
    stripes = np.tile((128 + 100 * np.cos(12 * longitude))[:, None], (512, 1, 3)).astype(np.uint8)
    session = session_of(yaw=yaw, pitch=5)
    frame, view = shot_with_ground(session, load_sky(stripes, layout="equirect"))
    eye, rays = session.camera.eye, view_rays(SIZE, **view)
    points = eye + rays * (-1 - eye[1]) / rays[..., 1:2]
    expected = 128 + 100 * np.cos(12 * np.arctan2(points[..., 0], -points[..., 2]))
    assert np.abs(frame[:60, :, 0] - expected[:60]).max() < 6


@pytest.mark.slow
def test_with_no_model_the_ground_changes_nothing_until_the_camera_moves():
    sky = load_sky("default")
    frame, view = shot_with_ground(session_of(scene="panorama", yaw=-130, pitch=-10), sky)
    assert psnr(frame, render(sky, model="none", size=SIZE, **view)) > 40


@pytest.mark.parametrize("scene", ["tutorial", "panorama"])
def test_the_grounds_view_comes_back_on_reset_and_goes_with_the_ground(scene):
    session = session_of(scene=scene, yaw=-90 if scene == "tutorial" else 0)
    before = session.camera.world_from_view
    session.set_ground(GROUND_HEIGHT)
    opening = session.camera.world_from_view
    session.change(position=(3, 1, 3))
    session.reset_camera()
    assert session.camera.world_from_view == pytest.approx(opening)
    session.set_ground(None)
    assert session.camera.world_from_view == pytest.approx(before)
    assert not session.scene.has_ground
