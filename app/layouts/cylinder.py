"""A cylindrical panorama, such as a phone's sweep: columns are yaw, and rows are tan(pitch)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from .band import Band


@dataclass(frozen=True)
class Cylinder(Band):
    """The poles are infinitely far up and down, so `canvas_v` is not limited to 0..1."""

    name = "cylinder"

    def canvas_v(self, panorama_v: ArrayLike) -> Floats:
        pitch_rad = (0.5 - np.asarray(panorama_v, dtype=float).clip(0, 1)) * math.pi
        return np.asarray(0.5 - np.tan(pitch_rad) / math.pi)

    def panorama_v(self, canvas_v: ArrayLike) -> Floats:
        pitch_rad = np.arctan((0.5 - np.asarray(canvas_v, dtype=float)) * math.pi)
        return np.asarray(0.5 - pitch_rad / math.pi)


DECLARES = [Cylinder()]
