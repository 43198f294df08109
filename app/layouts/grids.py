"""Six faces packed into one image: crosses, strips and grids. Packing copies pixels exactly."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Pixels
from . import conventions
from .conventions import Convention
from .cube import CubeFaces
from .layout import Size


class Grid(CubeFaces):
    """Six faces in the cells of one image.

    `shapes` lists the (columns, rows) that can be read, and `known` the face conventions. Writing
    uses the first of each.
    """

    def __init__(
        self,
        name: str,
        shapes: Sequence[tuple[int, int]],
        known: Sequence[Convention],
        *,
        is_cross: bool = False,
    ) -> None:
        super().__init__(name, stored_as="image")
        self.shapes, self.conventions, self.is_cross = shapes, known, is_cross
        self.takes_face_order = not is_cross  # in a cross, a face's place says which it is

    def pack(self, images: Sequence[Pixels]) -> Pixels:
        """Copy the six faces into one image. Unused cells are zeros."""
        columns, rows = self.shapes[0]
        size = len(images[0])
        packed = np.zeros((rows * size, columns * size, images[0].shape[2]), images[0].dtype)
        cells = self.conventions[0].faces(split(packed, columns, rows))
        for face, cell in zip(images, cells, strict=True):
            cell[:] = face
        return packed

    def packed_size(self, width: int, height: int) -> Size:
        columns, rows = self.shapes[0]
        return columns * width, rows * height

    @property
    def note(self) -> str:
        return f"wgpu-skybox cube map: {self.name}"

    def summary(self, width: int, height: int) -> str:
        return f"{super().summary(width, height)}, as {self.name}"


def split(pixels: Pixels, columns: int, rows: int) -> list[Pixels]:
    """Return views of a grid's cells, row by row. A pixel that straddles two goes to neither."""

    def spans(length: int, count: int) -> list[slice]:
        return [slice(-(-i * length // count), (i + 1) * length // count) for i in range(count)]

    height, width = pixels.shape[:2]
    return [pixels[ys, xs] for ys in spans(height, rows) for xs in spans(width, columns)]


CROSS = Grid("cross", [(4, 3)], conventions.CROSSES, is_cross=True)
VERTICAL_CROSS = Grid("vertical-cross", [(3, 4)], conventions.VERTICAL_CROSSES, is_cross=True)
# A strip may be padded to eight cells, or have twelve for the two eyes of a stereo pair.
STRIP = Grid("strip", [(6, 1), (1, 6), (8, 1), (1, 8), (12, 1), (1, 12)], conventions.SEQUENCES)
WIDE_GRID = Grid("3x2", [(3, 2)], conventions.THREE_BY_TWO)
TALL_GRID = Grid("2x3", [(2, 3)], conventions.SEQUENCES[:3])  # Godot's order is the first

DECLARES = [CROSS, VERTICAL_CROSS, STRIP, WIDE_GRID, TALL_GRID]
