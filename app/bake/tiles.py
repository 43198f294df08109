"""Cutting a cube map or a panorama into tiles, small enough for any GPU."""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..directions import FACE_AXES, direction_from_panorama
from ..sky.model import Cube, Panorama


@dataclass(frozen=True)
class Tile:
    image: int  # the face; 0 in a panorama
    x: int
    y: int
    width: int
    height: int


@dataclass(frozen=True)
class Shape:
    """What to resample to."""

    kind: str  # "cube", "panorama" or "view"
    width: int
    height: int
    centre_texel_rad: float = 0.0  # of a view

    @classmethod
    def cube(cls, face_size: int) -> "Shape":
        return cls("cube", face_size, face_size)

    @classmethod
    def panorama(cls, width: int) -> "Shape":
        return cls("panorama", width, max(width // 2, 1))

    @property
    def image_count(self) -> int:
        return 6 if self.kind == "cube" else 1

    @property
    def texels_around(self) -> int:
        if self.kind == "view":
            return math.ceil(math.tau / self.centre_texel_rad)
        return self.width * (4 if self.kind == "cube" else 1)

    def tiles(self, size: int) -> list[Tile]:
        corners = itertools.product(
            range(self.image_count), range(0, self.height, size), range(0, self.width, size)
        )
        return [
            Tile(image, x, y, min(size, self.width - x), min(size, self.height - y))
            for image, y, x in corners
        ]

    def directions(self, tile: Tile, count: int) -> Floats:
        """A `count` × `count` grid over a tile, out to its edges."""
        u = np.linspace(tile.x, tile.x + tile.width, count) / self.width
        v = np.linspace(tile.y, tile.y + tile.height, count) / self.height
        uv = np.stack(np.meshgrid(u, v), axis=-1)
        if self.kind == "panorama":
            return direction_from_panorama(uv)
        on_plane: Floats = (
            np.dstack([2 * uv - 1, np.ones((count, count))]) @ self.axes(tile.image).T
        )
        return on_plane

    def axes(self, image: int) -> Floats:
        """For a face or a view, its right, down and centre as columns."""
        if self.kind == "cube":
            return np.transpose(FACE_AXES[image])
        return np.diag([1.0, -1.0, -1.0]) if self.kind == "view" else np.eye(3)

    @property
    def largest_texel_rad(self) -> float:
        return 2 / self.width if self.kind == "cube" else math.tau / self.texels_around


def texels_around(source: Cube | Panorama) -> int:
    """A sky's detail, as the width of a whole 2:1 panorama that would keep it."""
    if isinstance(source, Cube):
        return 4 * source.size
    return max(round(source.lens.texels_around(source.width, source.height)), 1)
