"""A still and a video answer the same questions about time."""

import math

import pytest
from clips import panorama_of, write_clip
from reference import psnr

from wgpu_skybox import load_sky
from wgpu_skybox.sky.video import clip_of


def number_of(frame):
    return max(range(12), key=lambda n: psnr(next(frame.pixels.strips()), panorama_of(n)))


def test_a_still_is_itself_at_every_time():
    sky = load_sky(panorama_of(3))
    assert (sky.moves, sky.duration_s, clip_of(sky)) == (False, math.inf, None)
    assert [sky.at(7), sky.typical(), *sky.at_each([0, 9]), *sky.frames().skies] == [sky] * 5
    assert not sky.is_same_sky(load_sky(panorama_of(3)))


def test_a_video_gives_the_frame_for_each_time(tmp_path):
    path = write_clip(tmp_path / "clip.mp4")
    sky = load_sky(path)
    assert sky.moves and sky.duration_s == pytest.approx(1.2)
    assert number_of(sky.at(0.75)) == 7
    assert (sky.at(0.75).file_format, sky.picture_format) == ("h264", "jpg")
    first, again, later = sky.at_each([0.2, 0.25, 0.9])
    assert first is again and (number_of(first), number_of(later)) == (2, 9)
    numbers, frames = sky.frames(start_s=0.1, every_s=0.5)
    assert list(numbers) == [number_of(frame) for frame in frames] == [1, 6, 11]
    assert later.is_same_sky(sky) and not later.is_same_sky(load_sky(path))
