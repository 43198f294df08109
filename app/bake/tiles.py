"""Cutting the images of a layout into tiles, small enough for any GPU."""

import itertools
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..layouts.cube import FACES
from ..layouts.equirect import EQUIRECT
from ..layouts.layout import SkyLayout


@dataclass(frozen=True)
class Tile:
    image: int  # the face; 0 in a panorama
    x: int
    y: int
    width: int
    height: int


@dataclass(frozen=True)
class Shape:
    """What to resample to: a layout, and the size of each of its images."""

    layout: SkyLayout
    width: int
    height: int

    @classmethod
    def of(cls, layout: SkyLayout, width: int) -> "Shape":
        return cls(layout, *layout.size_at(width))

    @classmethod
    def cube(cls, face_size: int) -> "Shape":
        return cls.of(FACES, face_size)

    @classmethod
    def panorama(cls, width: int) -> "Shape":
        return cls.of(EQUIRECT, width)

    @property
    def image_count(self) -> int:
        return self.layout.image_count

    @property
    def texels_around(self) -> int:
        return max(round(self.layout.texels_around(self.width, self.height)), 1)

    def tiles(self, size: int) -> list[Tile]:
        corners = itertools.product(
            range(self.image_count), range(0, self.height, size), range(0, self.width, size)
        )
        return [
            Tile(image, x, y, min(size, self.width - x), min(size, self.height - y))
            for image, y, x in corners
        ]

    def directions(self, tile: Tile, count: int) -> Floats:
        """Return the directions of a `count` × `count` grid over a tile, out to its edges."""
        u = np.linspace(tile.x, tile.x + tile.width, count) / self.width
        v = np.linspace(tile.y, tile.y + tile.height, count) / self.height
        uv = np.stack(np.meshgrid(u, v), axis=-1)
        directions: Floats = self.layout.direction_from_uv(uv) @ self.layout.axes(tile.image).T
        return directions
