"""The viewer's time, which can be paused and moved."""

import math

from ...scene.scene import Scene
from ...sky.model import Sky

_LONGEST_STEP_S = 1.0  # a longer gap between frames means that the window was minimised
_END_MARGIN_S = 0.001  # the very end of a sky would loop back to its start


class Clock:
    """A sky that ends plays in a loop, while `time_s` runs on so that the scene does not jump."""

    def __init__(self, sky: Sky, time_s: float) -> None:
        self._motion = sky.motion
        self.time_s = self._within_sky(time_s)
        self.is_paused = False
        self.is_seeking = False  # while the time slider is held

    @property
    def loop_s(self) -> float | None:
        """The sky's length, or None if it never ends."""
        duration_s = self._motion.duration_s
        return duration_s if math.isfinite(duration_s) else None

    @property
    def looped_time_s(self) -> float:
        return self.time_s % self.loop_s if self.loop_s else self.time_s

    def is_playing(self, scene: Scene) -> bool:
        return (scene.is_animated or scene.sky.moves) and not self.is_paused

    def is_running(self, scene: Scene) -> bool:
        """Tell whether time passes by itself just now."""
        return self.is_playing(scene) and not self.is_seeking

    def tick(self, scene: Scene, elapsed_s: float) -> None:
        if self.is_running(scene):
            self.time_s += min(elapsed_s, _LONGEST_STEP_S)

    def toggle_pause(self) -> None:
        self.is_paused = not self.is_paused

    def seek(self, time_s: float) -> None:
        self.time_s = self._within_sky(time_s)

    def change_sky(self, sky: Sky) -> None:
        """Play a sky that ends from its start. Under any other sky, time goes on as it was."""
        self._motion = sky.motion
        if self.loop_s:
            self.time_s = 0.0

    def _within_sky(self, time_s: float) -> float:
        return min(max(time_s, 0), self.loop_s - _END_MARGIN_S) if self.loop_s else time_s
