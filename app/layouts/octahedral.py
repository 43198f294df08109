"""The sphere as an octahedron, unfolded into a square.

The diamond in the middle shows the front half, and the four corners fold round to the back. See
Cigolle and others, "A Survey of Efficient Representations for Independent Unit Vectors" (2014).
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..directions import normalized
from .layout import Lens, Size


@dataclass(frozen=True)
class FoldedSquare(Lens):
    """What the octahedral and the equal-area map share."""

    folds = True
    has_breaks = True

    def texels_around(self, width: int, height: int) -> float:
        return 2 * max(width, height)  # a line across the middle goes once round, but unevenly

    def size_at(self, width: int) -> Size:
        return width, width

    @property
    def tap_function(self) -> str:
        return "folded_tap"


@dataclass(frozen=True)
class Octahedral(FoldedSquare):
    """The centre looks at yaw 0, with +X on the right and +Y at the top."""

    name = "octahedral"

    def direction_from_uv(self, uv: ArrayLike) -> Floats:
        point = 2 * np.asarray(uv, dtype=float) - 1
        ahead = 1 - np.abs(point).sum(axis=-1, keepdims=True)
        point = np.where(ahead < 0, across_diamond(point), point)
        return normalized(np.concatenate([point, ahead], axis=-1) * (1, -1, -1))

    def uv_from_direction(self, direction: ArrayLike) -> Floats:
        local = np.asarray(direction, dtype=float) * (1, -1, -1)
        point = local[..., :2] / np.abs(local).sum(axis=-1, keepdims=True)
        return 0.5 + 0.5 * np.where(local[..., 2:] < 0, across_diamond(point), point)


def across_diamond(point: Floats) -> Floats:
    """Mirror each point in the nearest side of the diamond |x| + |y| = 1."""
    mirrored: Floats = (1 - np.abs(point[..., ::-1])) * np.where(point < 0, -1, 1)
    return mirrored


DECLARES = [Octahedral()]
