"""Dynamic resolution: how far to scale a moving picture down to keep frames quick."""

from collections import deque
from statistics import median

SCALES = (1.0, 0.7, 0.5, 0.35, 0.25)  # each has half the pixels of the one before
# Stands for the full size with MSAA, which costs a software adapter about as much as this scale.
WITH_MSAA = 1.4
FRAME_S, DRAFT_FRAME_S = 0.05, 0.085


class Resolution:
    """Chooses a render scale from the last few frame times of one kind of scene."""

    def __init__(self, scales: tuple[float, ...] = SCALES, frame_s: float = FRAME_S) -> None:
        self._scales, self._frame_s = scales, frame_s
        self._times_s: dict[float, deque[float]] = {}

    def measured(self, scale: float, seconds: float) -> None:
        self._times_s.setdefault(scale, deque(maxlen=3)).append(seconds)

    @property
    def scale(self) -> float:
        """The largest scale that is quick enough, or is within 30% of the quickest.

        Some work costs the same at every scale, so shrinking further may gain little.
        """
        if not self._times_s:
            return 1.0
        expected_s = {scale: self._expected_s(scale) for scale in self._scales}
        limit_s = max(self._frame_s, 1.3 * min(expected_s.values()))
        return max(scale for scale in self._scales if expected_s[scale] <= limit_s)

    def _expected_s(self, scale: float) -> float:
        """Estimate the frame time at `scale`, from the times measured at it and at smaller scales.

        A larger frame costs no more for each pixel than a smaller one, so take the lowest estimate.
        That way, one slow frame does not rule a scale out for good.
        """
        known = {at: median(times) for at, times in self._times_s.items()}
        others = [at for at in known if at <= scale] or [min(known)]
        return min(known[at] * (scale / at) ** 2 for at in others)
