"""What `table.py` declares about each file format."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from ..arrays import Alpha, Pixels
from .compression import Blocks
from .encode import USE_QUALITY, Encoding
from .picture import Picture

Levels = Sequence[Sequence[Pixels]]  # a cube map's mip levels, largest first, of six faces each


@dataclass(frozen=True)
class ImageWriter:
    encode: Callable[[Pixels, Path, Encoding], None]
    # The dtypes that the format stores. The first is the fallback for any other dtype.
    depths: tuple[str, ...] = ("uint8",)
    max_side: int = 2**31 - 1
    max_pixels: int = 2**62
    alpha: Alpha | None = None  # how it stores alpha, if it can
    is_lossy: bool = False  # whether it loses detail even when no quality is given
    streams: bool = False  # whether `encode` can take the image a few rows at a time

    @property
    def takes_quality(self) -> bool:
        return self.encode in USE_QUALITY

    def depth_for(self, source: np.dtype[Any]) -> np.dtype[Any]:
        if source.name in self.depths:
            return source
        # Float16 is precise enough for 8 bits, and half the size of float32.
        is_enough = source == np.uint8 and "float16" in self.depths
        return np.dtype(np.float16 if is_enough else self.depths[0])


@dataclass(frozen=True)
class TextureWriter:
    """Each function takes the texels, the file, and the text for its software field."""

    write: Callable[[Levels, BinaryIO, str], None]
    write_for_engines: Callable[[Levels, BinaryIO, str], None]  # the variant that engines load
    write_blocks: Callable[[Blocks, BinaryIO, str], None]
    compressions: tuple[str, ...]  # the keys of `COMPRESSIONS` that this format can store
    alpha: Alpha | None = "straight"
    is_lossy: bool = False
    takes_quality: bool = False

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
    # Old suffixes. They are recognised when a folder is searched, but never written.
    unwritten_suffixes: tuple[str, ...] = ()
