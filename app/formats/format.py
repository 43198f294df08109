"""What `table.py` declares about each file format."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from ..arrays import Pixels
from .encode import Encoding
from .picture import Picture

Levels = Sequence[Sequence[Pixels]]  # a cube map's mip levels, largest first, of six faces each


@dataclass(frozen=True)
class ImageWriter:
    encode: Callable[[Pixels, Path, Encoding], None]
    depths: tuple[str, ...] = ("uint8",)  # the first is for a source whose own it cannot hold
    max_side: int = 2**31 - 1
    max_pixels: int = 2**62

    def depth_for(self, source: np.dtype[Any]) -> np.dtype[Any]:
        if source.name in self.depths:
            return source
        is_enough = source == np.uint8 and "float16" in self.depths  # and half the size
        return np.dtype(np.float16 if is_enough else self.depths[0])


@dataclass(frozen=True)
class TextureWriter:
    write: Callable[[Levels, BinaryIO], None]
    write_for_engines: Callable[[Levels, BinaryIO], None]  # in the variant that they load

    def depth_for(self, source: np.dtype[Any]) -> np.dtype[Any]:
        return np.dtype(np.uint8 if source == np.uint8 else np.float16)


@dataclass(frozen=True)
class Format:
    name: str  # for messages
    suffixes: tuple[str, ...]  # the usual one first
    signature: bytes  # a regular expression for the file's first bytes
    # Takes the path and the most pixels allowed. Returns one picture, or a cube map's six faces.
    read: Callable[[Path, int], list[Picture]]
    writer: ImageWriter | TextureWriter | None = None
    # Returns the name of the program that wrote a file, and the file's description.
    software: Callable[[Path], tuple[str, str]] | None = None
    unwritten_suffixes: tuple[str, ...] = ()  # old ones, which are only looked for in folders
