"""What a camera sees. A sky can be resampled to it, but is never read from it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Pixels
from .cube import on_image_plane
from .layout import Size, SkyLayout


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

    size: Size
    half_height: float  # of the image plane, at a distance of 1
    focal_length_px: float
    angles_deg: tuple[tuple[float, float], ...]  # each camera's yaw and pitch
    rotations: tuple[tuple[float, ...], ...]  # each camera's `world_from_view`, row by row

    size_option = "size"
    stored_as = "views"

    @property
    def image_count(self) -> int:  # type: ignore[override]
        return len(self.rotations)

    def axes(self, image: int) -> Floats:
        world_from_view = np.reshape(self.rotations[image], (3, 3))
        half_width = self.half_height * self.size[0] / self.size[1]
        return np.asarray(world_from_view @ super().axes(image) * (half_width, self.half_height, 1))

    def size_at(self, width: int) -> Size:
        return self.size

    def width_for(self, texels_around: int) -> int:
        return self.size[0]

    def pack(self, images: Sequence[Pixels]) -> Pixels:
        return np.asarray(images)

    def summary(self, width: int, height: int) -> str:
        views = "1 view" if self.image_count == 1 else f"{self.image_count} views"
        return f"{views} of {width}x{height}"

    def size_in_words(self, width: int, height: int) -> str:
        return self.summary(width, height)
