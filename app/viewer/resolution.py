"""How many pixels a moving picture can afford."""

from collections import deque
from statistics import median

SCALES = (1.0, 0.7, 0.5, 0.35, 0.25)  # each has half the pixels of the one before
_FRAME_S = 0.05


class Resolution:
    """It learns from the last few frames of one kind of scene."""

    def __init__(self) -> None:
        self._times_s: dict[float, deque[float]] = {}

    def measured(self, scale: float, seconds: float) -> None:
        self._times_s.setdefault(scale, deque(maxlen=3)).append(seconds)

    @property
    def scale(self) -> float:
        """The finest that is quick, or nearly as quick as any: some work is the same at all."""
        if not self._times_s:
            return 1.0
        expected_s = {scale: self._expected_s(scale) for scale in SCALES}
        limit_s = max(_FRAME_S, 1.3 * min(expected_s.values()))
        return max(scale for scale in SCALES if expected_s[scale] <= limit_s)

    def _expected_s(self, scale: float) -> float:
        """A frame costs no more for each pixel than a smaller one does, so a hiccup is outlived."""
        known = {at: median(times) for at, times in self._times_s.items()}
        others = [at for at in known if at <= scale] or [min(known)]
        return min(known[at] * (scale / at) ** 2 for at in others)
