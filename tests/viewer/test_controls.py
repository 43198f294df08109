"""Camera controls and the viewer's state, with no window."""

import shlex
import sys
import weakref

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reference import formula_panorama, formula_view, psnr
from rendercanvas.offscreen import RenderCanvas

from wgpu_skybox import SkyError, convert, load_sky
from wgpu_skybox.bake.sky_textures import sky_textures
from wgpu_skybox.cli import view
from wgpu_skybox.options.commands import ShowOptions, ViewOptions
from wgpu_skybox.scene.projections import ray_from_screen
from wgpu_skybox.viewer.controls import Controls
from wgpu_skybox.viewer.session import Session
from wgpu_skybox.viewer.viewer import Viewer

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
    session.time_s += 5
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


@pytest.mark.parametrize(("scene", "ground"), [("materials", -0.85), ("water", -1.9)])
def test_the_orbit_stays_above_the_ground(scene, ground):
    session, controls = start(scene=scene)
    controls.key_down("arrowup", 0)
    controls.key_up("arrowup", 5)
    assert ground < session.camera.eye[1] < 0


def test_a_refused_change_changes_nothing():
    session, _ = start(material="glass")
    with pytest.raises(SkyError):
        session.change(model="missing.obj", yaw=3)
    assert session.options.given == ("material",)


@pytest.mark.skipif(sys.platform == "win32", reason="reads the line back as a POSIX shell would")
def test_the_command_line_keeps_awkward_text_and_every_value(tmp_path):
    path = tmp_path / "it's $(a) sky; 1.png"
    convert(formula_panorama(64), path)
    options = {"yaw": -12.5, "position": (-1, 2, 3), "color": (1, 0.5, 0), "grid": True, "msaa": 4}
    session = Session(load_sky(path), ShowOptions.parse(**options, time=2, size=(30, 20)))
    arguments, read = view.parser().read(shlex.split(session.command_line())[1:], ViewOptions)
    assert (arguments.sky, read.time, read.size) == (str(path), 2, (30, 20))
    assert {name: getattr(read, name) for name in read.given[:-2]} == options


def test_a_dropped_file_loads_between_frames_and_the_pointer_reads_the_sky(device, tmp_path):
    convert(formula_panorama(512), tmp_path / "sky.png")
    canvas, failures = RenderCanvas(size=(80, 60)), []
    session = Session(SKY, ShowOptions.parse(scene="panorama", sky_rotation=90))
    viewer = Viewer(canvas, device, session, canvas.close, failures.append)
    canvas.draw()
    old_textures = weakref.ref(sky_textures(device, SKY).cube)
    viewer.actions.open(str(tmp_path / "sky.png"))
    while viewer.actions.skies.is_busy:
        canvas.draw()
    assert psnr(canvas.draw()[..., :3], formula_view((80, 60), yaw=-90)) > 45
    assert old_textures() is None

    canvas.submit_event({"event_type": "pointer_move", "x": 40, "y": 0, "buttons": ()})
    canvas._events.flush()
    assert viewer.controls.under_pointer() == [
        "yaw 0.0°  pitch 30.0°",
        "face -X at 0.500, 0.211",
        "panorama at 0.250, 0.333",
    ]
    assert failures == []
