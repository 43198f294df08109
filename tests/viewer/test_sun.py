"""Turning to face the sun."""

import numpy as np
import pytest
from clips import write_clip
from desktop import settled
from reference import camera_axes, formula_panorama, panorama_directions

from wgpu_skybox import load_sky
from wgpu_skybox.options.reading import ReadingOptions
from wgpu_skybox.viewer import opener
from wgpu_skybox.viewer.actions import NO_SUN
from wgpu_skybox.viewer.keys import help_lines, run_key

IS_SUN = panorama_directions(256) @ camera_axes(150, 20)[2] > np.cos(np.radians(4))
SUNNY = np.where(IS_SUN[..., None], np.float32(200), np.full(3, 0.05, np.float32))


@pytest.mark.parametrize(
    "options",
    [{"scene": "panorama"}, {"scene": "panorama", "sky_rotation": 70}, {"time": 3}, {"ground": 2}],
    ids=["panorama", "rotated", "orbit", "ground"],
)
def test_the_sun_comes_to_the_middle(watch, options):
    viewer = watch(SUNNY, **options)
    settled(viewer)
    run_key(viewer.actions, "u")
    assert settled(viewer)[30:34, 46:50].min() > 240
    assert viewer.session.yaw_deg == pytest.approx(
        -140 if options.get("sky_rotation") else 150, 0.01
    )
    assert ("U", "face the sun") in help_lines()


def test_without_a_sun_it_says_so_and_stays(watch):
    viewer = watch(formula_panorama(64), scene="panorama")
    settled(viewer)
    run_key(viewer.actions, "u")
    settled(viewer)
    assert NO_SUN in [notice.text for notice in viewer.notices.shown]
    assert viewer.session.yaw_deg == 0


def test_the_sun_of_a_sky_that_has_gone_is_ignored(watch):
    viewer = watch(SUNNY, scene="panorama")
    settled(viewer)
    run_key(viewer.actions, "u")
    viewer.session.change_sky(load_sky(formula_panorama(64)), ReadingOptions())
    settled(viewer)
    assert viewer.session.yaw_deg == 0


def test_a_video_is_searched_at_its_current_frame(watch, tmp_path, monkeypatch):
    searched = []
    monkeypatch.setattr(opener, "find_sun", searched.append)
    viewer = watch(write_clip(tmp_path / "clip.mp4"), scene="panorama", time=0.85)
    settled(viewer)
    run_key(viewer.actions, "u")
    settled(viewer)
    assert searched == [viewer.picture.screen.shown.scene.sky]
    assert searched != [viewer.session.scene.sky]
    assert NO_SUN in [notice.text for notice in viewer.notices.shown]
