"""What a camera sees. A sky can be resampled to it, but is never read from it."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from .cube import on_image_plane
from .layout import SkyLayout


@dataclass(frozen=True)
class Perspective(SkyLayout):
    """A view along −Z. The resampler's matrix sets its real direction and field of view."""

    centre_texel_rad: float

    name = "perspective"

    def direction_from_uv(self, uv: ArrayLike) -> Floats:
        return on_image_plane(uv)

    def texels_around(self, width: int, height: int) -> float:
        return math.ceil(math.tau / self.centre_texel_rad)

    def axes(self, image: int) -> Floats:
        return np.diag([1.0, -1.0, -1.0])


@dataclass(frozen=True)
class Views(Perspective):
    """Several cameras with one lens. They are one layout, so that the sky is uploaded once."""

    half_size: tuple[float, float]  # of the image plane, at a distance of 1
    rotations: tuple[tuple[float, ...], ...]  # each camera's `world_from_view`, row by row

    @property
    def image_count(self) -> int:  # type: ignore[override]
        return len(self.rotations)

    def axes(self, image: int) -> Floats:
        world_from_view = np.reshape(self.rotations[image], (3, 3))
        return np.asarray(world_from_view @ super().axes(image) * (*self.half_size, 1))
