"""A video in the viewer: the frame that is due, looping, pausing, and light that follows."""

import threading
from dataclasses import replace

import pytest
from clips import panorama_of, view_of, write_clip
from desktop import VIEWER_SIZE, settled, until
from reference import psnr

from wgpu_skybox import load_sky, render
from wgpu_skybox.sky.model import Motion, Panorama
from wgpu_skybox.viewer.playback.decoding import Decoding


@pytest.fixture(scope="module")
def clip(tmp_path_factory):
    return write_clip(tmp_path_factory.mktemp("video") / "clip.mp4")


def test_it_starts_at_its_time_goes_back_and_loops(clip, watch):
    viewer = watch(clip, scene="panorama", time=0.85)
    assert psnr(viewer.canvas.draw()[..., :3], view_of(8)) > 40
    for time_s, number in [(0.25, 2), (1.15, 11), (1.25, 0), (3.95, 3)]:
        viewer.session.clock.time_s = time_s
        assert psnr(settled(viewer), view_of(number)) > 40
    assert "--time=0.3500" in viewer.session.command_line()
    viewer.actions.toggle_pause()
    assert "--time" not in viewer.session.command_line()  # so that a recording has the whole clip


@pytest.mark.slow(except_for="mirror")
@pytest.mark.parametrize(
    "options",
    [{}, {"model": "sphere", "material": "metal"}, {"projection": "little-planet"}],
    ids=["mirror", "rough", "planet"],
)
def test_reflections_catch_up_with_the_frame(clip, watch, adapter, options):
    viewer = watch(clip, **options)
    settled(viewer)
    viewer.session.clock.time_s = 0.7
    expected = render(panorama_of(7), size=VIEWER_SIZE, time=0.7, adapter=adapter, **options)
    assert psnr(settled(viewer), expected) > 38


def test_a_dropped_video_plays_and_another_sky_ends_it(clip, watch):
    viewer = watch("debug")
    viewer.session.clock.time_s = 5
    viewer.actions.open([str(clip)])
    assert psnr(settled(viewer), view_of(0)) > 40
    viewer.actions.toggle_pause()
    until(lambda: psnr(viewer.canvas.draw()[..., :3], view_of(0)) < 25, "a later frame")
    viewer.actions.toggle_pause()
    viewer.opener.choose_sky("debug")
    settled(viewer)
    until(lambda: "video" not in [each.name for each in threading.enumerate()], "its thread to end")


class Counting(Motion):
    """A sky that is no video and never ends. It shows the number of the second."""

    def at(self, sky, time_s):
        return replace(sky, pixels=Panorama.from_pixels(panorama_of(int(time_s) % 12)))


def test_a_sky_with_no_end_plays_without_looping(watch):
    viewer = watch(replace(load_sky(panorama_of(0)), motion=Counting()), scene="panorama", time=5)
    assert psnr(settled(viewer), view_of(5)) > 40
    viewer.session.clock.seek(1207)
    assert psnr(settled(viewer), view_of(7)) > 40
    assert "--time=1207.0000" in viewer.session.command_line()


def test_levelling_applies_to_every_frame(clip, watch):
    viewer = watch(clip, scene="panorama")
    viewer.opener.level((20, 10))
    viewer.session.clock.time_s = 0.5
    expected = render(panorama_of(5), scene="panorama", pose=(20, 10), size=VIEWER_SIZE)
    assert psnr(settled(viewer), expected) > 38


@pytest.mark.parametrize(
    ("step_s", "numbers"), [(0.025, [*range(12), 0, 1]), (0.51, [0, 5, 10, 3])]
)
def test_each_frame_comes_once_and_late_ones_are_dropped(clip, step_s, numbers):
    sky = load_sky(clip)
    decoding, seen = Decoding(sky, sky.motion, 0), []

    def has_caught_up():
        if frame := decoding.take(time_s, is_playing=True):
            due[:] = [next(frame.pixels.strips())]
        return decoding.is_up_to_date

    for step in range(round(1.39 / step_s) + 1):
        time_s, due = min(step * step_s, 1.39 if step_s < 0.1 else 9), []
        until(has_caught_up, "the decoder")
        seen += [max(range(12), key=lambda n: psnr(each, panorama_of(n))) for each in due]
    decoding.close()
    assert seen == numbers
