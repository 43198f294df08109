"""One fisheye circle that looks ahead, at yaw 0."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..directions import normalized
from .disc import Discs


@dataclass(frozen=True)
class Fisheye(Discs):
    name = "fisheye"
    takes_span = True
    circle_axes = np.array([[(1, 0, 0), (0, -1, 0), (0, 0, -1)]])
    span_deg: float = 180.0

    @property
    def is_whole(self) -> bool:
        return self.span_deg >= 360

    def covers(self, direction: ArrayLike) -> NDArray[np.bool_]:
        least_cosine = math.cos(math.radians(self.span_deg / 2)) - 1e-9
        is_in_circle = normalized(direction) @ self.circle_axes[0, 2] >= least_cosine
        return np.asarray(is_in_circle & super().covers(direction))  # the frame may cut the circle


DECLARES = [Fisheye()]
