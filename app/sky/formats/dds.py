"""DirectDraw Surface files. Each face is followed by its own mip levels."""

import struct
from collections.abc import Sequence
from functools import partial
from typing import BinaryIO

from ...arrays import Pixels
from ...base.version import SOFTWARE
from . import dds_header as header
from .picture import Picture
from .texels import BY_DXGI, BY_NAME, TexelFormat, masked, opaque_rgba, written_format
from .texture_file import TextureFile, name_among

# Direct3D 9 put a format's number where it had no four-character code.
_FOURCC_FORMATS = {
    b"DXT1": "BC1",
    b"DXT2": "BC2",
    b"DXT3": "BC2",
    b"DXT4": "BC3",
    b"DXT5": "BC3",
    struct.pack("<I", 36): "RGBA16",
    struct.pack("<I", 113): "RGBA16F",
    struct.pack("<I", 116): "RGBA32F",
}
_UNREAD = {range(79, 82): "BC4", range(82, 85): "BC5", range(133, 188): "ASTC"}


def read(file: TextureFile) -> list[Picture]:
    fields = file.unpack(header.LEGACY, 0)
    height, width, _, depth, level_count = fields[3:8]
    flags, fourcc, bits, red, green, blue, _, _, capabilities = fields[9:]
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
        texels = _by_masks(file, flags, bits, (red, green, blue))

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
    return file.pictures(
        "dds", texels, shape, images, level_count=level_count, layer_count=layer_count
    )


def write(levels: Sequence[Sequence[Pixels]], file: BinaryIO) -> None:
    size, texels = len(levels[0][0]), written_format(levels[0][0])
    pitch = size * texels.block_bytes
    start = bytearray(header.dds_header((size, size), texels.dxgi[0], pitch, len(levels)))
    struct.pack_into("44s", start, header.SOFTWARE_FIELD.start, SOFTWARE.encode())
    file.write(start)
    for face in range(6):
        for faces in levels:
            file.write(opaque_rgba(faces[face]))


def _by_fourcc(file: TextureFile, fourcc: bytes) -> TexelFormat:
    if fourcc in _FOURCC_FORMATS:
        return BY_NAME[_FOURCC_FORMATS[fourcc]]
    number = int.from_bytes(fourcc, "little")
    raise file.unsupported(fourcc.decode() if fourcc.isalnum() else f"Direct3D format {number}")


def _by_masks(file: TextureFile, flags: int, bits: int, masks: tuple[int, int, int]) -> TexelFormat:
    if flags & header.HAS_LUMINANCE:
        masks = (masks[0],) * 3
    has_colour = flags & (header.HAS_RGB | header.HAS_LUMINANCE)
    if not has_colour or bits not in (8, 16, 24, 32) or not all(0 < m < 1 << bits for m in masks):
        raise file.unsupported(f"{bits} bits with the masks {', '.join(map(hex, masks))}")
    return masked(bits, masks)
