"""Camera controls and the viewer's state, with no window."""

import math
import shlex

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reference import formula_panorama

from wgpu_skybox import SkyError, convert, load_sky, render
from wgpu_skybox.cli import view
from wgpu_skybox.options.commands import ShowOptions, ViewOptions
from wgpu_skybox.scene.projections import ray_from_screen, screen_from_direction
from wgpu_skybox.viewer.controls import Controls
from wgpu_skybox.viewer.resolution import Resolution
from wgpu_skybox.viewer.session import Session

SKY = load_sky(np.zeros((6, 2, 2, 3), np.uint8))
points = st.tuples(st.floats(0.2, 0.8), st.floats(0.2, 0.8))


def start(**options):
    session = Session(SKY, ShowOptions.parse(**options))
    return session, Controls(session)


def test_a_drag_takes_over_from_the_orbit_without_a_jump():
    session, controls = start(time=50.0)
    before = session.camera.world_from_view
    controls.press((0.5, 0.5), 0)
    controls.move((0.500001, 0.5), 0.1)
    session.clock.time_s += 5
    assert session.camera.world_from_view == pytest.approx(before, abs=1e-3)


@given(points, points, st.floats(-20, 20), st.floats(-30, 30))
def test_a_panorama_follows_the_pointer(start_point, end_point, pitch, roll):
    session, controls = start(scene="panorama", yaw=170.0, pitch=pitch, roll=roll)
    grabbed = ray_from_screen(session.camera, *start_point)
    controls.press(start_point, 0)
    controls.move(end_point, 0.1)
    assert ray_from_screen(session.camera, *end_point) == pytest.approx(grabbed, abs=1e-6)


def test_pitch_and_zoom_keep_to_their_ranges():
    session, controls = start(scene="panorama")
    controls.key_down("arrowup", 0)
    controls.key_up("arrowup", 10)
    assert session.scene.pitch == 89
    for notches, fov in ((100, 140), (-100, 10)):
        controls.zoom(notches)
        assert session.scene.fov == fov


@pytest.mark.parametrize("frames_per_s", [3, 30, 240])
def test_speed_does_not_depend_on_the_frame_rate(frames_per_s):
    session, controls = start(yaw=90.0)
    controls.key_down("w", 0)
    for frame in range(frames_per_s):
        controls.advance(frame / frames_per_s)
    controls.key_up("w", 1)
    assert session.scene.position == pytest.approx((-2, 0, 0))
    assert session.scene.yaw == 90


@pytest.mark.parametrize("frames_per_s", [10, 144])
def test_a_flick_coasts_and_stops(frames_per_s):
    session, controls = start(scene="panorama")
    controls.press((0.5, 0.5), 0)
    controls.move((0.45, 0.5), 0.05)
    controls.release(0.05)
    released_at = session.scene.yaw
    for frame in range(1, 5 * frames_per_s):
        controls.advance(0.05 + frame / frames_per_s)
    assert session.scene.yaw == pytest.approx(released_at * (1 + 0.35 / 0.05), abs=0.2)
    assert not controls.is_moving


def test_a_tap_too_short_to_time_still_turns():
    session, controls = start(scene="panorama")
    controls.key_down("arrowright", 1)
    controls.key_up("arrowright", 1)
    assert session.scene.yaw == pytest.approx(3)


@pytest.mark.parametrize(
    ("options", "ground"),
    [({"scene": "materials"}, -0.85), ({"scene": "water"}, -1.9), ({"ground": 2}, -0.85)],
)
def test_the_orbit_stays_above_the_ground(options, ground):
    session, controls = start(**options)
    controls.key_down("arrowup", 0)
    controls.key_up("arrowup", 5)
    assert ground < session.camera.eye[1] < 0


def test_a_refused_change_changes_nothing():
    session, _ = start(material="glass")
    with pytest.raises(SkyError):
        session.change(model="missing.obj", yaw=3)
    assert session.options.given == ("material",)


@pytest.mark.posix  # it reads the line back as a POSIX shell would
def test_the_command_line_keeps_awkward_text_and_every_value(tmp_path):
    path = tmp_path / "it's $(a) sky; 1.png"
    convert(formula_panorama(64), path)
    options = {"yaw": -12.5, "position": (-1, 2, 3), "grid": True, "msaa": 4}
    options |= {"material": "paint", "color": (1, 0.5, 0)}
    session = Session(load_sky(path), ShowOptions.parse(**options, time=2, size=(30, 20)))
    arguments, read = view.parser().read(shlex.split(session.command_line())[1:], ViewOptions)
    assert (arguments.sky, read.time, read.size) == (str(path), 2, (30, 20))
    assert {name: getattr(read, name) for name in read.given[:-2]} == options


def test_right_drag_pans_and_the_orbit_then_circles_the_new_point():
    session, controls = start(yaw=0.0, size=(100, 100))
    controls.press((0.5, 0.5), 0, pans=True)
    controls.move((0.75, 0.5), 0.1)
    controls.release(0.5)
    assert screen_from_direction(session.camera, -session.camera.eye) == pytest.approx((0.75, 0.5))
    pivot = (-2.5 * math.tan(math.radians(30)), 0, 0)
    session.change(yaw=90.0)
    assert session.camera.eye - pivot == pytest.approx((-5, 0, 0), abs=1e-6)


def test_model_material_and_projection_survive_a_change_of_scene():
    session, _ = start(model="torus", material="metal", projection="fisheye", yaw=40.0)
    for scene, model in (("dynamic", "torus"), ("panorama", "none"), ("tutorial", "torus")):
        session.change(scene=scene)
        shown = session.scene
        assert (shown.model, shown.material, shown.projection) == (model, "metal", "fisheye")
    assert "yaw" not in session.options.given


@pytest.mark.parametrize("key", ["arrowleft", "arrowright", "arrowup", "arrowdown"])
def test_a_sweep_fills_the_view_however_far_it_is_turned(key):
    sweep = load_sky(np.full((100, 400, 3), 255, np.uint8), layout="cylinder", span=140)
    session = Session(sweep, ShowOptions.parse(scene="panorama", size=(64, 36), fov=20))
    controls = Controls(session)
    controls.key_down(key, 0)
    controls.key_up(key, 20)
    scene = session.scene
    assert abs(scene.yaw) + abs(scene.pitch) > 5
    frame = render(sweep, scene="panorama", size=(64, 36), fov=20, yaw=scene.yaw, pitch=scene.pitch)
    assert (frame > 200).mean() > 0.98


def test_a_slow_scene_moves_at_a_lower_resolution_and_a_quick_one_in_full():
    quick, slow = Resolution(), Resolution()
    for _ in range(5):
        quick.measured(quick.scale, 0.01 * quick.scale**2)
        slow.measured(slow.scale, 0.19 * slow.scale**2)
    assert (quick.scale, slow.scale) == (1, 0.5)
