"""YouTube's equi-angular cube map (EAC): a 3×2 grid of faces, with pixels evenly spaced in angle.

The top row runs left, front, right. The bottom row runs down, back, up, lying on its side. Each row
has a margin of two pixels. The shader allows for that; the formulas here, which do not know the
picture's size, do not.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..directions import normalized
from .layout import Lens, Size

_X, _Y, _Z = np.eye(3)
# For each cell, the world directions of its right, its down and its centre.
_CELLS = np.array(
    [
        [(-_Z, -_Y, -_X), (_X, -_Y, -_Z), (_Z, -_Y, _X)],
        [(_Z, -_X, -_Y), (_Y, -_X, _Z), (-_Z, -_X, _Y)],
    ]
).reshape(6, 3, 3)


@dataclass(frozen=True)
class EquiAngular(Lens):
    name = "eac"
    parts = (1, 2)
    has_breaks = True

    def direction_from_uv(self, uv: ArrayLike) -> Floats:
        in_cells = np.asarray(uv, dtype=float) * (3, 2)
        cell = np.clip(in_cells.astype(int), 0, (2, 1))
        on_face = np.tan((in_cells - cell - 0.5) * math.pi / 2)
        local = np.concatenate([on_face, np.ones_like(on_face[..., :1])], axis=-1)
        return normalized(np.einsum("...i,...ij->...j", local, _CELLS[cell @ (1, 3)]))

    def uv_from_direction(self, direction: ArrayLike) -> Floats:
        direction = np.asarray(direction, dtype=float)
        index = np.argmax(direction @ _CELLS[:, 2].T, axis=-1)
        local = np.einsum("...ij,...j->...i", _CELLS[index], direction)
        in_cell = 0.5 + np.arctan(local[..., :2] / local[..., 2:]) / (math.pi / 2)
        uv: Floats = (np.stack([index % 3, index // 3], axis=-1) + in_cell) / (3, 2)
        return uv

    def texels_around(self, width: int, height: int) -> float:
        return 4 * max(width / 3, height / 2)

    def size_at(self, width: int) -> Size:
        return width, 2 * max(round(width / 3), 1)

    def width_for(self, texels_around: int) -> int:
        return 6 * max(round(texels_around / 8), 1)  # whole cells, and even sides for video

    @property
    def tap_function(self) -> str:
        return "eac_tap"


DECLARES = [EquiAngular()]
