"""When each frame of a video or an animation is shown."""

import itertools
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .clip import Clip


@dataclass(frozen=True)
class Timing:
    tick_s: Fraction
    ticks: Sequence[int]  # the start of each frame, from 0, and then the end of the last
    frame_rate: Fraction

    @classmethod
    def even(cls, duration_s: float, fps: float) -> "Timing":
        rate = Fraction(fps).limit_denominator(1001)
        return cls(1 / rate, range(max(round(duration_s * fps), 1) + 1), rate)

    @classmethod
    def of(cls, clip: "Clip", start_s: float = 0.0, duration_s: float | None = None) -> "Timing":
        """Return a part of the clip's own timing, which may be uneven."""
        first = clip.number_at(start_s)
        end_s = clip.duration_s if duration_s is None else start_s + duration_s
        origin = max(clip.first_tick + int(start_s // clip.tick_s), clip.ticks[first])
        if duration_s is None:
            stop = len(clip.ticks)
        else:
            # Leave out a frame that starts in the last millisecond: that is only a rounding error.
            stop = bisect_left(clip.ticks, clip.first_tick + (end_s - 0.001) / clip.tick_s)
        starts = [tick - origin for tick in clip.ticks[first + 1 : stop] if tick > origin]
        ticks = [0, *starts]
        end_tick = max(clip.first_tick + round(end_s / clip.tick_s) - origin, ticks[-1] + 1)
        return cls(clip.tick_s, [*ticks, end_tick], clip.frame_rate)

    @property
    def count(self) -> int:
        return len(self.ticks) - 1

    @property
    def duration_s(self) -> float:
        return float(self.ticks[-1] * self.tick_s)

    @property
    def starts_s(self) -> Iterator[float]:
        return (float(tick * self.tick_s) for tick in self.ticks[:-1])

    @property
    def spans(self) -> Iterator[tuple[int, int]]:
        return itertools.pairwise(self.ticks)
