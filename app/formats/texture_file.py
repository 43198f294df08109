"""What the texture readers share: bounds-checked reads, header checks and error messages."""

import struct
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Pixels
from ..base.errors import SkyError
from .picture import Picture, check_size, damaged, unreadable
from .prefilter_note import prefilter_warning
from .texels import Shape, TexelFormat

_HEADER_BYTES = 1024  # our files have their software field within this


@dataclass(frozen=True)
class TextureFile:
    path: Path
    max_pixels: int

    def require(self, end: int) -> None:
        if end > (length := self.path.stat().st_size):
            raise self.damaged(f"its header asks for {end:,} bytes, and it has {length:,}")

    def read(self, start: int, count: int) -> bytes:
        try:
            self.require(start + count)
            with self.path.open("rb") as file:
                file.seek(start)
                return file.read(count)
        except OSError as error:
            raise unreadable(self.path, error) from error

    def unpack(self, layout: str, start: int) -> tuple[Any, ...]:
        return struct.unpack(layout, self.read(start, struct.calcsize(layout)))

    def check_shape(self, shape: Shape, depth: int, face_count: int, level_count: int) -> None:
        height, width = shape
        if face_count not in (1, 6):
            raise SkyError(f"{self.path}: holds {face_count} faces; export all six of a cube map")
        if depth > 1:
            raise SkyError(f"{self.path}: is a volume texture; export it as a cube map")
        check_size(str(self.path), width, height, self.max_pixels, face_count)
        if face_count == 6 and width != height:
            raise self.damaged(f"its faces are {width}x{height}, not square")
        if level_count > max(shape).bit_length():
            raise self.damaged(f"{width}x{height} cannot have {level_count} mip levels")

    def pictures(
        self,
        file_format: str,
        texels: TexelFormat,
        shape: Shape,
        images: Sequence[Callable[[], bytes]],
        *,
        level_count: int,
        layer_count: int,
    ) -> list[Picture]:
        """Return a picture for each function in `images`, which reads a face's largest level."""
        sample = texels.decode(bytes(texels.block_bytes), (1, 1))
        has_alpha = sample.shape[2] == 4
        metadata = {"texel_format": texels.name, "mip_levels": level_count}

        def strips(fetch: Callable[[], bytes]) -> Iterator[Pixels]:
            yield np.ascontiguousarray(texels.decode(fetch(), shape)[..., :3])

        def rgba_strips(fetch: Callable[[], bytes]) -> Iterator[Pixels]:
            yield texels.decode(fetch(), shape)

        name, (height, width) = str(self.path), shape
        warnings: list[str] = []  # shared by the faces, so that the file gets each warning once
        if layer_count > 1:
            warnings.append(f"{name}: is an array of {layer_count} textures; the first was used")
        header = self.read(0, min(_HEADER_BYTES, self.path.stat().st_size))
        if warning := prefilter_warning(header):
            warnings.append(f"{name}: {warning}")
        return [
            Picture(
                name,
                width,
                height,
                sample.dtype,
                file_format,
                partial(strips, fetch),
                metadata=metadata,
                warnings=warnings,
                rgba_strips=partial(rgba_strips, fetch) if has_alpha else None,
            ).cleaned()
            for fetch in images
        ]

    def damaged(self, detail: object) -> SkyError:
        return damaged(str(self.path), detail)

    def unsupported(self, format_name: str) -> SkyError:
        return SkyError(
            f"{self.path}: its format, {format_name}, is not read; export it as 8-bit RGB(A), "
            "16- or 32-bit float, RGB9E5, R11G11B10, BC1, BC3, BC6H, BC7, ETC2 or ASTC"
        )


def faces_and_layers(shape: Shape, face_count: int, layer_count: int) -> tuple[int, int]:
    """Return the face and layer counts. An array of six square layers counts as one cube map.

    Some writers store cube maps that way.
    """
    is_cube = (face_count, layer_count) == (1, 6) and shape[0] == shape[1]
    return (6, 1) if is_cube else (face_count, max(layer_count, 1))


def name_among(number: int, families: dict[range, str], otherwise: str) -> str:
    return next((name for numbers, name in families.items() if number in numbers), otherwise)
