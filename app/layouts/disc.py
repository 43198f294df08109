"""The base of the layouts that draw the sky in circles, each around one direction, its axis."""

import math
from dataclasses import astuple, dataclass, replace
from typing import ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..directions import normalized
from .layout import Lens, Size


@dataclass(frozen=True)
class Circle:
    """A circle, in fractions of the picture's width and height. Negative radii turn it by 180°."""

    u: float = 0.5
    v: float = 0.5
    radius_u: float = 0.5
    radius_v: float = 0.5


@dataclass(frozen=True)
class Discs(Lens):
    """By default the radius is proportional to the angle from the axis ("equidistant")."""

    has_breaks = True
    # For each circle, the world directions of its right, its down, and its axis.
    circle_axes: ClassVar[Floats] = np.array([[(1, 0, 0), (0, -1, 0), (0, 0, 1)]])
    circles: tuple[Circle, ...] = (Circle(),)
    span_deg: float = 360.0  # across one circle

    def radius_from_angle(self, angle_rad: Floats) -> Floats:
        """Return the distance from the centre for an angle from the axis. The rim is at 1."""
        return angle_rad / math.radians(self.span_deg / 2)

    def angle_from_radius(self, radius: Floats) -> Floats:
        return radius * math.radians(self.span_deg / 2)

    def uv_in_circle(self, index: int, direction: ArrayLike) -> Floats:
        circle, local = self.circles[index], normalized(direction) @ self.circle_axes[index].T
        right, down, along = np.moveaxis(local, -1, 0)
        radius = self.radius_from_angle(np.arctan2(np.hypot(right, down), along))
        bearing_rad = np.arctan2(down, right)
        u = circle.u + circle.radius_u * radius * np.cos(bearing_rad)
        return np.stack([u, circle.v + circle.radius_v * radius * np.sin(bearing_rad)], axis=-1)

    def uv_from_direction(self, direction: ArrayLike) -> Floats:
        """Return each direction's uv in the circle whose axis is nearest to it."""
        is_first = np.asarray(direction) @ self.circle_axes[0, 2:].T >= 0
        return np.where(is_first, self.uv_in_circle(0, direction), self.uv_in_circle(-1, direction))

    def direction_from_uv(self, uv: ArrayLike) -> Floats:
        """Return the direction that each uv shows, or NaN outside the circles."""
        directions, radii = self._in_nearest_circle(uv)
        return np.where(radii <= 1, directions, np.nan)

    def direction_near(self, uv: ArrayLike) -> Floats:
        return self._in_nearest_circle(uv)[0]

    def _in_nearest_circle(self, uv: ArrayLike) -> tuple[Floats, Floats]:
        """Return each uv's direction, held within the rim, and its distance from the centre."""
        u, v = np.moveaxis(np.asarray(uv, dtype=float), -1, 0)
        directions: Floats = np.zeros((*u.shape, 3))
        radii: Floats = np.full((*u.shape, 1), np.inf)
        for circle, axes in zip(self.circles, self.circle_axes, strict=True):
            right, down = (u - circle.u) / circle.radius_u, (v - circle.v) / circle.radius_v
            radius, bearing_rad = np.hypot(right, down), np.arctan2(down, right)
            angle_rad = self.angle_from_radius(np.minimum(radius, 1))
            ring = np.sin(angle_rad)
            local = [ring * np.cos(bearing_rad), ring * np.sin(bearing_rad), np.cos(angle_rad)]
            is_nearer = radius[..., None] < radii
            directions = np.where(is_nearer, np.stack(local, -1) @ axes, directions)
            radii = np.minimum(radii, radius[..., None])
        return directions, radii

    def texels_around(self, width: int, height: int) -> float:
        """Return the width of a 2:1 panorama with the same resolution as a circle's centre."""
        circle = self.circles[0]
        radius_texels = max(abs(circle.radius_u) * width, abs(circle.radius_v) * height)
        return radius_texels * float(self.radius_from_angle(np.array(1e-6))) * 1e6 * math.tau

    def placed(self, aspect: float, span_deg: float | None = None) -> Self:
        circles = filling_circles(len(self.circles), aspect)
        return replace(self, circles=circles, span_deg=span_deg or self.span_deg)

    def spanning(self, span_deg: float) -> Self:
        return replace(self, span_deg=span_deg)

    def size_at(self, width: int) -> Size:
        return width, max(width // len(self.circles), 1)

    @property
    def given_span_deg(self) -> float | None:
        return self.span_deg if self.takes_span else None

    @property
    def shader_numbers(self) -> tuple[float, ...]:
        return *astuple(self.circles[0]), *astuple(self.circles[-1]), math.radians(self.span_deg)


def filling_circles(count: int, aspect: float) -> tuple[Circle, ...]:
    """Return circles side by side, as large as a frame of this shape holds."""
    squeeze = aspect / count
    radii = 0.5 / count / max(squeeze, 1), 0.5 * min(squeeze, 1)
    return tuple(Circle((index + 0.5) / count, 0.5, *radii) for index in range(count))
