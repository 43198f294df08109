"""DirectDraw Surface files. Each face is followed by its own mip levels."""

import struct
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import BinaryIO, TypeVar

from ..arrays import Pixels
from . import dds_header as header
from .compression import Blocks
from .picture import Picture
from .texels import BY_DXGI, BY_NAME, TexelFormat, masked, rgba_bytes, written_format
from .texture_file import TextureFile, name_among

Face = TypeVar("Face", Pixels, bytes)

# Formats by four-character code. Direct3D 9 stores a number there for those that have no code.
_FOURCC_FORMATS = {
    b"DXT1": "BC1",
    b"DXT2": "BC2",
    b"DXT3": "BC2",
    b"DXT4": "BC3",
    b"DXT5": "BC3",
    b"ETC ": "ETC1",
    b"ETC1": "ETC1",
    b"ETC2": "ETC2",
    struct.pack("<I", 36): "RGBA16",
    struct.pack("<I", 113): "RGBA16F",
    struct.pack("<I", 116): "RGBA32F",
}
# The header flags that PlayCanvas writes. Its pitch field holds the size of a face, not of a row.
_PLAYCANVAS_FLAGS = 0xA1007
_UNREAD = {range(79, 82): "BC4", range(82, 85): "BC5"}


def read(file: TextureFile) -> list[Picture]:
    fields = file.unpack(header.LEGACY, 0)
    height, width, _, depth, level_count = fields[3:8]
    flags, fourcc, bits, red, green, blue, alpha, _, capabilities = fields[9:]
    shape, level_count, layer_count = (height, width), max(level_count, 1), 1
    start = struct.calcsize(header.LEGACY)
    face_count = (capabilities & header.CUBE_FACES).bit_count() if capabilities & header.CUBE else 1

    if flags & header.HAS_FOURCC and fourcc == b"DX10":
        dxgi, _, dx10_flags, layer_count, _ = file.unpack(header.DX10, start)
        start += struct.calcsize(header.DX10)
        if dxgi not in BY_DXGI:
            raise file.unsupported(name_among(dxgi, _UNREAD, f"DXGI format {dxgi}"))
        texels = BY_DXGI[dxgi]
        if dx10_flags & header.DX10_CUBE or (layer_count == 6 and width == height):
            face_count = 6
    elif flags & header.HAS_FOURCC:
        texels = _by_fourcc(file, fourcc)
    else:
        texels = _by_masks(file, flags, bits, (red, green, blue), alpha)

    file.check_shape(shape, depth if capabilities & header.VOLUME else 1, face_count, level_count)
    chain_bytes = sum(texels.image_bytes(shape, level) for level in range(level_count))
    file.require(start + face_count * chain_bytes)
    # Writers disagree on whether the array size counts cubes or faces, so the length decides.
    layers_held = (file.path.stat().st_size - start) // (face_count * chain_bytes)
    images = [
        partial(file.read, start + face * chain_bytes, texels.image_bytes(shape))
        for face in range(face_count)
    ]
    layer_count = min(layer_count, layers_held)
    counts = {"level_count": level_count, "layer_count": layer_count}
    pictures = file.pictures("dds", texels, shape, images, **counts)
    as_playcanvas_writes = (_PLAYCANVAS_FLAGS, 4 * width * height, 0x41, 0xFF0000)
    if (fields[2], fields[5], flags, red) != as_playcanvas_writes:
        return pictures
    # PlayCanvas stores RGBM in RGBA order, whatever the channel masks say. So ignore the masks for
    # `rgba_strips`, which RGBM decoding reads, but follow them for ordinary colour.
    as_rgba = file.pictures("dds", BY_NAME["RGBA8"], shape, images, **counts)
    return [replace(a, rgba_strips=b.rgba_strips) for a, b in zip(pictures, as_rgba, strict=True)]


def write(levels: Sequence[Sequence[Pixels]], file: BinaryIO, software: str) -> None:
    size, texels = len(levels[0][0]), written_format(levels[0][0])
    pitch = size * texels.block_bytes
    has_alpha = levels[0][0].shape[2] == 4
    start = header.dds_header((size, size), texels.dxgi[0], pitch, len(levels), has_alpha)
    _write(start, levels, rgba_bytes, file, software)


def write_for_browsers(levels: Sequence[Sequence[Pixels]], file: BinaryIO, software: str) -> None:
    """Write a DDS for three.js and Babylon.js, which need 8-bit data as BGRA in a legacy header."""
    if levels[0][0].dtype.kind == "f":
        write(levels, file, software)
    else:
        blue_first = [
            [face[..., [2, 1, 0, 3][: face.shape[2]]] for face in faces] for faces in levels
        ]
        _write(
            header.bgra_cube_header(len(levels[0][0]), len(levels)),
            blue_first,
            rgba_bytes,
            file,
            software,
        )


def write_blocks(blocks: Blocks, file: BinaryIO, software: str) -> None:
    shape, count = (blocks.size, blocks.size), len(blocks.levels)
    start = header.dds_header(
        shape, blocks.texels.dxgi[0], len(blocks.levels[0][0]), count, blocks.has_alpha
    )
    _write(start, blocks.levels, bytes, file, software)


def _write(
    plain_header: bytes,
    levels: Sequence[Sequence[Face]],
    as_bytes: Callable[[Face], bytes],
    file: BinaryIO,
    software: str,
) -> None:
    start = bytearray(plain_header)
    struct.pack_into("44s", start, header.SOFTWARE_FIELD.start, software.encode())
    file.write(start)
    for face in range(6):
        for faces in levels:
            file.write(as_bytes(faces[face]))


def _by_fourcc(file: TextureFile, fourcc: bytes) -> TexelFormat:
    if fourcc in _FOURCC_FORMATS:
        return BY_NAME[_FOURCC_FORMATS[fourcc]]
    number = int.from_bytes(fourcc, "little")
    raise file.unsupported(fourcc.decode() if fourcc.isalnum() else f"Direct3D format {number}")


def _by_masks(
    file: TextureFile, flags: int, bits: int, masks: tuple[int, ...], alpha: int
) -> TexelFormat:
    if flags & header.HAS_LUMINANCE:
        masks = (masks[0],) * 3
    has_colour = flags & (header.HAS_RGB | header.HAS_LUMINANCE)
    if not has_colour or bits not in (8, 16, 24, 32) or not all(0 < m < 1 << bits for m in masks):
        raise file.unsupported(f"{bits} bits with the masks {', '.join(map(hex, masks))}")
    return masked(bits, (*masks, alpha) if alpha.bit_count() == 8 and bits == 32 else masks)
