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
    def pixel_count(self) -> int:
        """The number of pixels in all the images."""
        return self.image_count * self.width * self.height

    @property
    def packed_size(self) -> tuple[int, int]:
        return self.layout.packed_size(self.width, self.height)

    @property
    def texels_around(self) -> int:
        return max(round(self.layout.texels_around(self.width, self.height)), 1)

    def tiles(self, size: int) -> list[Tile]:
        """Cut each image into tiles. No tile crosses from one of the layout's parts to another."""
        columns, rows = self.layout.parts
        spans = itertools.product(
            _spans(self.height, rows, size), _spans(self.width, columns, size)
        )
        return [
            Tile(image, x, y, width, height)
            for image, ((y, height), (x, width)) in itertools.product(
                range(self.image_count), spans
            )
        ]

    def directions(self, tile: Tile, count: int) -> Floats:
        """Return the directions of a `count` × `count` grid over a tile, out to its edges."""
        shares = np.linspace(1e-9, 1 - 1e-9, count)  # exactly on an edge might be in the next part
        u, v = (
            (tile.x + tile.width * shares) / self.width,
            (tile.y + tile.height * shares) / self.height,
        )
        uv = np.stack(np.meshgrid(u, v), axis=-1)
        directions: Floats = self.layout.direction_near(uv) @ self.layout.axes(tile.image).T
        return directions


def _spans(length: int, part_count: int, size: int) -> list[tuple[int, int]]:
    """Return the start and the length of each tile along one side."""
    parts = itertools.pairwise(length * index // part_count for index in range(part_count + 1))
    return [(at, min(size, end - at)) for start, end in parts for at in range(start, end, size)]
