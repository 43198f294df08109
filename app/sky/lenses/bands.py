"""Lenses whose columns are yaw, and whose rows depend on pitch alone."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats
from ...directions import direction_from_panorama, panorama_from_direction


@dataclass(frozen=True)
class Band:
    """Where a picture lies on a canvas of 2:1 that goes once round, in fractions of the canvas.

    `left + width` may pass 1: the picture then crosses the wrap.
    """

    name: ClassVar[str]

    left: float = 0.0
    top: float = 0.0
    width: float = 1.0
    height: float = 1.0

    def canvas_v(self, panorama_v: ArrayLike) -> Floats:
        """The row of the canvas that shows this row of a whole equirectangular panorama."""
        raise NotImplementedError

    def panorama_v(self, canvas_v: ArrayLike) -> Floats:
        raise NotImplementedError

    def uv_from_direction(self, direction: ArrayLike) -> Floats:
        """Outside 0..1 where the picture does not reach."""
        u, v = np.moveaxis(panorama_from_direction(direction), -1, 0)
        from_centre = (u - self.left - self.width / 2 + 0.5) % 1 - 0.5
        down = self.canvas_v(v) - self.top
        return np.stack([0.5 + from_centre / self.width, down / self.height], axis=-1)

    def direction_from_uv(self, uv: ArrayLike) -> Floats:
        u, v = np.moveaxis(np.asarray(uv, dtype=float), -1, 0)
        on_panorama = [self.left + u * self.width, self.panorama_v(self.top + v * self.height)]
        return direction_from_panorama(np.stack(on_panorama, axis=-1))

    def texels_around(self, width: int, height: int) -> float:
        """The detail of a picture of this size, as the width of a whole panorama that keeps it."""
        return max(width / self.width, 2 * height / self.height)

    @property
    def pitches_deg(self) -> tuple[float, float]:
        """Of the top and of the bottom."""
        top, bottom = 90 - 180 * self.panorama_v([self.top, self.top + self.height])
        return float(top), float(bottom)


@dataclass(frozen=True)
class Equirect(Band):
    """Rows are pitch. With no arguments, the whole sphere."""

    name = "equirect"

    def canvas_v(self, panorama_v: ArrayLike) -> Floats:
        return np.asarray(panorama_v, dtype=float)

    def panorama_v(self, canvas_v: ArrayLike) -> Floats:
        return np.asarray(canvas_v, dtype=float).clip(0, 1)


@dataclass(frozen=True)
class Cylinder(Band):
    """Rows are tan(pitch), so the canvas goes on above 0 and below 1, and never reaches a pole."""

    name = "cylinder"

    def canvas_v(self, panorama_v: ArrayLike) -> Floats:
        pitch_rad = (0.5 - np.asarray(panorama_v, dtype=float).clip(0, 1)) * math.pi
        return np.asarray(0.5 - np.tan(pitch_rad) / math.pi)

    def panorama_v(self, canvas_v: ArrayLike) -> Floats:
        pitch_rad = np.arctan((0.5 - np.asarray(canvas_v, dtype=float)) * math.pi)
        return np.asarray(0.5 - pitch_rad / math.pi)
