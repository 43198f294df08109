"""An image whose header has been read, and whose pixels are decoded on demand."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Alpha, Pixels
from ..base.errors import SkyError
from ..base.memory import check_memory
from ..base.spelling import spelled
from .gain_map import GainMap
from .pixels import STRIP_ROWS as STRIP_ROWS
from .pixels import bands, cleaned, joined_with_alpha, turned


@dataclass(frozen=True, eq=False)
class Picture:
    name: str
    width: int
    height: int
    dtype: np.dtype[Any]
    file_format: str
    strips: Callable[[], Iterator[Pixels]]  # yields the RGB pixels in bands of rows, from the top
    streams: bool = False  # whether `strips` decodes a few rows at a time
    xmp: bytes = b""
    exif: bytes = b""
    description: str = ""
    envmap: str = ""  # the layout in an OpenEXR header: "cube", "latlong" or empty
    metadata: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)  # decoding may add to these
    gain_map: GainMap | None = None
    was_transposed: bool = False  # whether the EXIF orientation swapped the stored width and height
    # Like `strips`, but with alpha and no colour management. None if the file has no alpha.
    rgba_strips: Callable[[], Iterator[Pixels]] | None = None
    alpha: Alpha = "straight"
    # The picture before its values were made finite and non-negative, or converted to sRGB. None if
    # it needed neither.
    stored: "Picture | None" = None

    @property
    def has_8_bit_alpha(self) -> bool:
        return self.rgba_strips is not None and (self.stored or self).dtype == np.uint8

    @property
    def aspect(self) -> float:
        return self.width / self.height

    @property
    def byte_count(self) -> int:
        return self.width * self.height * 3 * self.dtype.itemsize

    def read(self) -> Pixels:
        """Decode the whole picture into one array."""
        what = f"{self.name}: reading {self.width}x{self.height} pixels"
        check_memory(what, self.byte_count, "export it smaller")
        pixels, top = None, 0
        for strip in self.strips():
            if len(strip) == self.height:
                pixels = strip
                continue
            if pixels is None:
                pixels = np.empty((self.height, self.width, strip.shape[2]), self.dtype)
            pixels[top : top + len(strip)] = strip
            top += len(strip)
        assert pixels is not None
        return pixels

    def decoded(self) -> "Picture":
        """Return this picture decoded into memory, so that it no longer needs its file."""
        pixels = self.read()
        return replace(self, strips=lambda: iter([pixels]), streams=False)

    def begun(self) -> "Picture":
        """Return this picture with its first strip already decoded and cached.

        The first caller to read past that strip continues with the same decoder, because starting a
        decoder is most of the work for a progressive JPEG.
        """
        unfinished = [self.strips()]
        first = next(unfinished[0])

        def strips() -> Iterator[Pixels]:
            yield first
            yield from unfinished.pop() if unfinished else islice(self.strips(), 1, None)

        return replace(self, strips=strips)

    def mapped(self, change: Callable[[Pixels], Pixels]) -> "Picture":
        return replace(self, strips=lambda: map(change, self.strips()))

    def cleaned(self) -> "Picture":
        """Return this picture with its floats made finite and non-negative."""
        if self.dtype.kind != "f":
            return self
        return self.mapped(lambda pixels: cleaned(pixels, self.warn)).made_from(self)

    def made_from(self, original: "Picture") -> "Picture":
        """Return this picture, remembering the stored values that it was made from."""
        if self.strips is original.strips:
            return self
        stored = original.stored or replace(original, warnings=[*original.warnings], gain_map=None)
        return replace(self, stored=stored)

    def with_alpha(self) -> "Picture":
        """Return this picture with four channels. One that has no alpha is opaque."""

        def strips() -> Iterator[Pixels]:
            solid = np.broadcast_to(np.uint8(255), (self.height, self.width, 4))
            return joined_with_alpha(
                self.strips(), self.rgba_strips() if self.rgba_strips else [solid]
            )

        return replace(self, strips=strips)

    def in_bands(self) -> "Picture":
        """Return this picture in short strips, so that converting to floats takes little memory."""
        return replace(self, strips=lambda: bands(self.strips()))

    def upright(self, orientation: object) -> "Picture":
        """Apply an EXIF orientation. Phones write 0, which like any unknown value means none."""
        if not isinstance(orientation, int) or orientation not in range(2, 9):
            return self

        def strips() -> Iterator[Pixels]:
            return map(np.ascontiguousarray, bands([turned(self.read(), orientation)]))

        def rgba_strips() -> Iterator[Pixels]:
            assert self.rgba_strips
            yield turned(np.concatenate(list(self.rgba_strips())), orientation)

        transposed = orientation >= 5
        return replace(
            self,
            width=self.height if transposed else self.width,
            height=self.width if transposed else self.height,
            strips=strips,
            streams=False,
            was_transposed=transposed,
            metadata=self.metadata | {"exif_orientation": orientation},
            gain_map=self.gain_map and self.gain_map.turned(orientation),
            rgba_strips=rgba_strips if self.rgba_strips else None,
            stored=self.stored and self.stored.upright(orientation),
        )

    def top_left(self, width: int, height: int) -> "Picture":
        """Return the picture cropped to its top left `width` by `height` pixels."""

        def cropped(strips: Callable[[], Iterator[Pixels]]) -> Iterator[Pixels]:
            top = 0
            for strip in strips():  # read to the end, to detect a truncated file
                if top < height:
                    yield strip[: height - top, :width]
                top += len(strip)

        return replace(
            self,
            width=width,
            height=height,
            strips=partial(cropped, self.strips),
            rgba_strips=partial(cropped, self.rgba_strips) if self.rgba_strips else None,
        )

    def with_gain_map_applied(self) -> "Picture":
        """Return the HDR version of an Ultra HDR photo."""
        gain_map = self.gain_map
        assert gain_map
        return replace(self, dtype=gain_map.dtype, strips=lambda: gain_map.applied(self.strips()))

    def warn(self, text: str) -> None:
        if (message := f"{self.name}: {text}") not in self.warnings:
            self.warnings.append(message)


def check_size(name: str, width: int, height: int, max_pixels: int, count: int = 1) -> None:
    """Refuse `count` images of this size before any memory is taken for them."""
    if width < 1 or height < 1:
        raise SkyError(f"{name}: has no pixels ({width}x{height}); export it again")
    if (total := count * width * height) > max_pixels:
        size = f"{width}x{height}" if count == 1 else f"{count} faces of {width}x{height}"
        raise SkyError(
            f"{name}: too large: {size} is past the limit of {max_pixels:,} pixels; "
            f"if the size is right and memory allows, pass {spelled('max_pixels', total)}"
        )


def damaged(name: str, detail: object) -> SkyError:
    lines = str(detail).strip().splitlines() or ["no reason given"]
    return SkyError(
        f"{name}: the file is cut off or damaged ({lines[0][:160]}); download or export it again"
    )


def unreadable(path: Path, error: OSError) -> SkyError:
    return SkyError(f"{path}: cannot be read ({error.strerror}); check the path and permissions")
