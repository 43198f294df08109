"""The frames of a sky that moves. Each is a `Sky` of its own, with the video's name and pose."""

from collections.abc import Generator, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import TYPE_CHECKING

from ..base.errors import warn
from ..base.read_ahead import read_ahead
from ..base.spelling import spelled
from .model import Sky

if TYPE_CHECKING:  # PyAV is imported only once there is a video
    from ..formats.video.frame import Frame


def with_frame(sky: Sky, frame: "Frame", is_quick: bool = False) -> Sky:
    assert sky.video
    picture = frame.picture(is_quick)
    pixels = replace(sky.video.arrange(picture), pose_deg=sky.pose_deg)
    read_alpha = cache(partial(sky.video.arrange_with_alpha, picture))
    return replace(sky, pixels=pixels, read_alpha=read_alpha if picture.rgba_strips else None)


def sky_at(sky: Sky, time_s: float) -> Sky:
    """Return a video's frame at this time. Return any other sky unchanged."""
    if not sky.video or time_s <= 0:
        return sky
    from ..formats.video.reader import Reader

    warn_if_past_the_end(sky, time_s)
    with Reader(sky.video.clip) as reader:
        return with_frame(sky, reader.frame_at(time_s))


def frames_of(sky: Sky, numbers: Sequence[int]) -> Iterator[Sky]:
    """Yield these frames, decoding one ahead. A repeated number gives the same `Sky` again."""
    from ..formats.video.reader import frames_numbered

    def skies() -> Generator[Sky, None, None]:
        assert sky.video
        tick, shown = None, sky
        for frame in frames_numbered(sky.video.clip, numbers):
            if frame.tick != tick:
                tick, shown = frame.tick, with_frame(sky, frame)
            yield shown

    return read_ahead(skies())


def warn_if_past_the_end(sky: Sky, time_s: float) -> None:
    if sky.video and time_s > (length_s := sky.video.clip.duration_s):
        given = spelled("time", time_s)
        warn(f"{sky.name}: ends at {length_s:.3f} s, before {given}, so its last frame is used")
