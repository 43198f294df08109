"""The colours and the outlines that the diagrams share."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .pixels import Array

INK, FAINT = "#222222", "#999999"
BLUE, ORANGE, GREEN, RED = "#0072b2", "#d57a00", "#009e73", "#cc3311"
PALE_BLUE, PALE_ORANGE = "#d9ecf7", "#fbe8cc"

Points = Array | Sequence[ArrayLike]
Limits = tuple[float, float, float, float]  # left, right, bottom, top


def square(half_size: float = 1) -> Array:
    corners: Array = half_size * np.array([(-1.0, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)])
    return corners


def heading(angle_deg: ArrayLike) -> Array:
    """Unit vectors, measured clockwise from the top of the page."""
    angle = np.radians(angle_deg)
    vectors: Array = np.stack([np.sin(angle), np.cos(angle)], axis=-1)
    return vectors


def circle(radius: float = 1) -> Array:
    points: Array = radius * heading(np.linspace(0, 360, 121))
    return points
