"""Flat shapes, for the checks of exercises on triangles and matrices."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .exercise import Misfit
from .pixels import Array
from .reference import screen

# A letter F, as three convex parts. No turn or mirror of it looks like another.
_BARS = ((0, 0.2, 0, 1), (0, 0.6, 0.8, 1), (0, 0.45, 0.4, 0.6))  # left, right, bottom, top
LETTER_F = np.array(
    [[(a, c, 0, 1), (b, c, 0, 1), (b, d, 0, 1), (a, d, 0, 1)] for a, b, c, d in _BARS]
)


def filled(
    polygons: Sequence[ArrayLike] | Array, color: ArrayLike, background: ArrayLike = (0, 0, 0)
) -> Array:
    """Convex polygons with corners in clip space, as linear light."""
    x, y = screen()
    covered = np.zeros(x.shape, bool)
    for polygon in polygons:
        corners = np.asarray(polygon, float)
        edges = zip(corners, np.roll(corners, -1, axis=0), strict=True)
        sides = np.array(
            [(b[0] - a[0]) * (y - a[1]) - (b[1] - a[1]) * (x - a[0]) for a, b in edges]
        )
        covered |= (sides > 0).all(axis=0) | (sides < 0).all(axis=0)
    return np.where(covered[..., None], np.asarray(color, float), background)


def letter(matrix: ArrayLike | None, half_height: float = 1.25) -> Array | None:
    """The letter after a 4×4 matrix, in orange, and in grey before it."""
    if matrix is None:
        return None
    if np.shape(matrix) != (4, 4):
        raise Misfit(f"the matrix has the shape {np.shape(matrix)}, and should be 4 × 4")
    scale = half_height * np.array([1.6, 1])
    before = filled(LETTER_F[..., :2] / scale, (0.7, 0.7, 0.7), (1, 1, 1))
    return filled((LETTER_F @ np.transpose(matrix))[..., :2] / scale, (0.9, 0.2, 0), before)
