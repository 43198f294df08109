"""Turning to face the sun."""

import numpy as np
import pytest
from clips import write_clip
from desktop import until
from reference import camera_axes, formula_panorama, panorama_directions
from rendercanvas.offscreen import RenderCanvas

from wgpu_skybox import load_sky
from wgpu_skybox.options.commands import ShowOptions
from wgpu_skybox.options.reading import ReadingOptions
from wgpu_skybox.viewer import opener
from wgpu_skybox.viewer.actions import NO_SUN
from wgpu_skybox.viewer.host import Host
from wgpu_skybox.viewer.keys import help_lines, run_key
from wgpu_skybox.viewer.session import Session
from wgpu_skybox.viewer.viewer import Viewer

SIZE = (96, 64)
IS_SUN = panorama_directions(256) @ camera_axes(150, 20)[2] > np.cos(np.radians(4))
SUNNY = np.where(IS_SUN[..., None], np.float32(200), np.full(3, 0.05, np.float32))


@pytest.fixture
def watch(device):
    viewers = []

    def start(sky, **options):
        session = Session(load_sky(sky), ShowOptions.parse(size=SIZE, **options))
        session.is_paused = True
        viewers.append(Viewer(Host(RenderCanvas(size=SIZE)), device, session))
        settled(viewers[-1])
        return viewers[-1]

    yield start
    for viewer in viewers:
        viewer.actions.stop_playing()


def settled(viewer):
    def is_done():
        viewer.canvas.draw()
        return viewer._work_on_picture() and not viewer.actions.opener.is_busy

    until(is_done, "the frame")
    return viewer.canvas.draw()[..., :3]


@pytest.mark.parametrize(
    "options",
    [{"scene": "panorama"}, {"scene": "panorama", "sky_rotation": 70}, {"time": 3}, {"ground": 2}],
    ids=["panorama", "rotated", "orbit", "ground"],
)
def test_the_sun_comes_to_the_middle(watch, options):
    viewer = watch(SUNNY, **options)
    run_key(viewer.actions, "u")
    assert settled(viewer)[30:34, 46:50].min() > 240
    assert viewer.session.yaw_deg == pytest.approx(
        -140 if options.get("sky_rotation") else 150, 0.01
    )
    assert ("U", "face the sun") in help_lines()


def test_without_a_sun_it_says_so_and_stays(watch):
    viewer = watch(formula_panorama(64), scene="panorama")
    run_key(viewer.actions, "u")
    settled(viewer)
    assert NO_SUN in [notice.text for notice in viewer.actions.notices.shown]
    assert viewer.session.yaw_deg == 0


def test_the_sun_of_a_sky_that_has_gone_is_ignored(watch):
    viewer = watch(SUNNY, scene="panorama")
    run_key(viewer.actions, "u")
    viewer.session.change_sky(load_sky(formula_panorama(64)), ReadingOptions())
    settled(viewer)
    assert viewer.session.yaw_deg == 0


def test_a_video_is_searched_at_its_current_frame(watch, tmp_path, monkeypatch):
    searched = []
    monkeypatch.setattr(opener, "find_sun", searched.append)
    viewer = watch(write_clip(tmp_path / "clip.mp4"), scene="panorama", time=0.85)
    run_key(viewer.actions, "u")
    settled(viewer)
    assert searched == [viewer.actions.screen.shown.scene.sky]
    assert searched != [viewer.session.scene.sky]
    assert NO_SUN in [notice.text for notice in viewer.actions.notices.shown]
