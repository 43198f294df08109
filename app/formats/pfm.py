"""Portable float maps (PFM), used for the Source engine's HDR skies: a text header, then floats."""

import re
from collections.abc import Iterator

import numpy as np

from ..arrays import Pixels
from .picture import STRIP_ROWS, Picture, check_size
from .pixels import as_rgb
from .texture_file import TextureFile

_HEADER = re.compile(
    rb"P([Ff])\s+(?:#.*\s+)*(\d{1,12})\s+(\d{1,12})\s+(-?)[\d.eE+-]+(?: *\r?\n|\s)"
)


def read(file: TextureFile) -> list[Picture]:
    header = _HEADER.match(file.read(0, min(file.path.stat().st_size, 1024)))
    if not header:
        raise file.damaged("its header gives no size")
    name, width, height = str(file.path), int(header[2]), int(header[3])
    check_size(name, width, height, file.max_pixels)
    channels = 3 if header[1] == b"F" else 1
    row_bytes = 4 * channels * width
    file.require(header.end() + height * row_bytes)

    def strips() -> Iterator[Pixels]:
        for end in range(height, 0, -STRIP_ROWS):  # the bottom row is stored first
            start = max(end - STRIP_ROWS, 0)
            data = file.read(header.end() + start * row_bytes, (end - start) * row_bytes)
            rows = np.frombuffer(data, "<f4" if header[4] else ">f4").reshape(-1, width, channels)
            yield as_rgb(rows[::-1].astype(np.float32))

    picture = Picture(name, width, height, np.dtype(np.float32), "pfm", strips, streams=True)
    return [picture.cleaned()]
