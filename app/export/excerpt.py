"""The part of a moving sky that `--time`, `--duration` and `--every` choose."""

import math

from ..base.errors import SkyError
from ..base.spelling import spelled
from ..formats.video.timing import Timing
from ..options.commands import DEFAULT_FPS, ConvertOptions
from ..sky.model import Frames, Sky
from ..sky.video import clip_of

_ROUNDING_S = 1e-6


def time_left_s(sky: Sky, start_s: float) -> float:
    """Return how long the sky goes on after `start_s`. Refuse a start that is past its end."""
    if start_s >= sky.duration_s:
        raise SkyError(
            f"{sky.name}: ends at {sky.duration_s:.3f} s; give an earlier {spelled('time')}"
        )
    return sky.duration_s - start_s


def timing_of(sky: Sky, options: ConvertOptions) -> Timing:
    """Return the times of all the chosen frames, counted from `options.time`."""
    clip = clip_of(sky)
    if not clip:
        return Timing.even(_length_s(sky, options), DEFAULT_FPS)
    if _is_whole(options):
        return Timing.of(clip)
    return Timing.of(clip, options.time or 0, _length_s(sky, options))


def every_frame(sky: Sky, options: ConvertOptions) -> Frames:
    """Return a frame for each of the times that `timing_of` gives."""
    if _is_whole(options) and clip_of(sky):
        return sky.frames()
    start_s = options.time or 0
    times_s = [start_s + each for each in timing_of(sky, options).starts_s]
    numbers = [_number_at(sky, time_s, 1 / DEFAULT_FPS) for time_s in times_s]
    return Frames(numbers, sky.at_each(times_s))


def frames_for_pictures(sky: Sky, options: ConvertOptions) -> Frames:
    """Return the frames to write as separate results. `time` alone chooses just one."""
    if not options.duration:
        return sky.frames(options.time, options.every)
    if not options.every:
        return every_frame(sky, options)
    count = max(math.ceil((_length_s(sky, options) - _ROUNDING_S) / options.every), 1)
    times_s = ((options.time or 0) + index * options.every for index in range(count))
    by_number = {_number_at(sky, each, options.every): each for each in times_s}  # each frame once
    return Frames([*by_number], sky.at_each([*by_number.values()]))


def _is_whole(options: ConvertOptions) -> bool:
    return not (options.time or options.duration)


def _length_s(sky: Sky, options: ConvertOptions) -> float:
    length_s = min(options.duration or math.inf, time_left_s(sky, options.time or 0))
    if math.isinf(length_s):
        raise SkyError(f"{sky.name}: never ends; give {spelled('duration')}")
    return length_s


def _number_at(sky: Sky, time_s: float, step_s: float) -> int:
    """A video's frames have their own numbers. Any other sky's are counted in steps from 0 s."""
    clip = clip_of(sky)
    return clip.number_at(time_s) if clip else math.floor((time_s + _ROUNDING_S) / step_s)
