"""Where the player gets the frame that is due."""

from typing import Protocol

from ...sky.model import Sky
from ...sky.video import Video


class FrameSource(Protocol):
    @property
    def is_up_to_date(self) -> bool:
        """Whether the last frame that was taken is the right one for its time."""

    def take(self, time_s: float, is_playing: bool) -> Sky | None:
        """Return the frame for this time, or None if there is no new one. This must not wait."""

    def close(self) -> None: ...


class OnDemand:
    """The frames of a sky that can give any moment at once, so that nothing is prepared ahead."""

    is_up_to_date = True

    def __init__(self, sky: Sky) -> None:
        self._sky = sky
        self._taken_s: float | None = None

    def take(self, time_s: float, is_playing: bool) -> Sky | None:
        if time_s == self._taken_s:
            return None
        self._taken_s = time_s
        return self._sky.at(time_s)

    def close(self) -> None:
        pass


def frame_source(sky: Sky, time_s: float) -> FrameSource:
    if not isinstance(sky.motion, Video):
        return OnDemand(sky)
    from .decoding import Decoding  # imported late, as it needs PyAV

    return Decoding(sky, sky.motion, time_s)
