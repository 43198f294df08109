"""The unstitched frame of a 360° camera."""

from dataclasses import dataclass

import numpy as np

from .disc import Circle, Discs


@dataclass(frozen=True)
class DualFisheye(Discs):
    """Two equidistant lenses back to back. The left one looks at yaw 0."""

    name = "dual-fisheye"
    takes_span = True
    view_count = 2
    parts = (2, 1)
    circle_axes = np.array([np.diag([1, -1, -1]), np.diag([-1, -1, 1])])

    circles: tuple[Circle, ...] = (Circle(0.25, 0.5, 0.25, 0.5), Circle(0.75, 0.5, 0.25, 0.5))
    span_deg: float = 195.0


DECLARES = [DualFisheye()]
