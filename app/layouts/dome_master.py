"""A fisheye that looks straight up, as planetariums and all-sky cameras use."""

from dataclasses import dataclass

import numpy as np

from .fisheye import Fisheye


@dataclass(frozen=True)
class DomeMaster(Fisheye):
    """Yaw 0 is at the bottom, and +X on the right."""

    name = "dome-master"
    circle_axes = np.array([[(1, 0, 0), (0, 0, -1), (0, 1, 0)]])

    @property
    def first_view_deg(self) -> tuple[float, float]:
        return 0.0, min(max(130 - self.span_deg / 2, 0.0), 90.0)  # 40° above the rim


DECLARES = [DomeMaster()]
