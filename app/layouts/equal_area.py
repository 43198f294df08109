"""An octahedral map in which every pixel covers the same solid angle, as pbrt-v4 takes its skies.

The formula is from Clarberg, "Fast Equal-Area Mapping of the (Hemi)Sphere using SIMD" (2008).
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..directions import normalized
from .octahedral import FoldedSquare, across_diamond

# The square's right, its down and its centre. These give the picture that pbrt's
# `imgtool makeequiarea` makes from a panorama.
_AXES = np.array([(0, 0, 1), (-1, 0, 0), (0, 1, 0)])


@dataclass(frozen=True)
class EqualArea(FoldedSquare):
    """The centre is the zenith, and the diamond is the horizon. Yaw 0 is on the left."""

    name = "equal-area"

    def direction_from_uv(self, uv: ArrayLike) -> Floats:
        point = 2 * np.asarray(uv, dtype=float) - 1
        is_below = np.abs(point).sum(axis=-1, keepdims=True) > 1
        x, y = np.moveaxis(np.abs(np.where(is_below, across_diamond(point), point)), -1, 0)
        # Each smaller diamond is a circle of one pitch, and yaw is even along its sides.
        radius = x + y
        bearing_rad = math.pi / 2 * y / np.maximum(radius, 1e-12)
        ring = radius * np.sqrt(2 - radius**2)
        local = np.stack(
            [ring * np.cos(bearing_rad), ring * np.sin(bearing_rad), 1 - radius**2], -1
        )
        is_negative = np.concatenate([point < 0, is_below], axis=-1)
        directions: Floats = np.where(is_negative, -local, local) @ _AXES
        return directions

    def uv_from_direction(self, direction: ArrayLike) -> Floats:
        local = normalized(direction) @ _AXES.T
        x, y, z = np.moveaxis(np.abs(local), -1, 0)
        radius, share = np.sqrt(np.maximum(1 - z, 0)), np.arctan2(y, x) / (math.pi / 2)
        point = np.stack([radius * (1 - share), radius * share], axis=-1)
        point = np.where(local[..., 2:] < 0, across_diamond(point), point)
        return 0.5 + 0.5 * np.where(local[..., :2] < 0, -point, point)


DECLARES = [EqualArea()]
