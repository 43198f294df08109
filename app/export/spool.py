"""An image that is too large for memory. It waits in a temporary file until it is encoded."""

import os
import tempfile
from pathlib import Path
from typing import Any, Self

import numpy as np

from ..arrays import Pixels
from ..bake.tiles import Tile


class Spool:
    """Tiles go in, in any order. Rows come out by slicing, as they would from an array."""

    def __init__(self, shape: tuple[int, int, int], dtype: np.dtype[Any], beside: Path) -> None:
        self.shape, self.dtype = shape, dtype
        # Use the output's folder, as the system's temporary folder may itself be in memory.
        folder = next(each for each in beside.absolute().parents if each.is_dir())
        self._file = tempfile.TemporaryFile(dir=folder)  # noqa: SIM115
        self._starts: dict[Tile, int] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()

    def put(self, tile: Tile, pixels: Pixels) -> None:
        self._starts[tile] = self._file.seek(0, os.SEEK_END)
        self._file.write(np.ascontiguousarray(pixels).data)

    def __getitem__(self, rows: slice) -> Pixels:
        top, bottom, _ = rows.indices(self.shape[0])
        strip = np.empty((bottom - top, *self.shape[1:]), self.dtype)
        for tile, start in self._starts.items():
            first, end = max(top, tile.y), min(bottom, tile.y + tile.height)
            if first < end:
                row_bytes = tile.width * self.shape[2] * self.dtype.itemsize
                self._file.seek(start + (first - tile.y) * row_bytes)
                data = np.frombuffer(self._file.read((end - first) * row_bytes), self.dtype)
                place = strip[first - top : end - top, tile.x : tile.x + tile.width]
                place[:] = data.reshape(place.shape)
        return strip
