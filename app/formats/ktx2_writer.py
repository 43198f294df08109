"""A cube map and its mip levels as a KTX2 file."""

import struct
from collections.abc import Sequence
from typing import BinaryIO

import numpy as np

from ..arrays import Pixels
from ..base.packages import require
from .compression import Blocks
from .ktx2 import HEADER, LEVEL, PLAIN, SIGNATURE, ZSTD
from .texels import BY_NAME, RGBA8, TexelFormat, rgba_bytes, written_format

_RGB9E5 = BY_NAME["RGB9E5"]
_RGB9E5_MAX = 511 << 7
_ZSTD_LEVEL = 9
# The Khronos Data Format's numbers for how texels hold colour.
_RGBSDA_MODEL = 1
_BLOCK_MODELS = {"BC6H": 133, "BC7": 134, "ASTC 4x4": 162, "ASTC 4x4 HDR": 162}


def write(levels: Sequence[Sequence[Pixels]], file: BinaryIO, software: str) -> None:
    size, texels = len(levels[0][0]), written_format(levels[0][0])
    lengths = [6 * texels.image_bytes((size, size), level) for level in range(len(levels))]
    file.write(_start(size, texels, PLAIN, lengths, software))
    for faces in reversed(levels):
        for face in faces:
            file.write(rgba_bytes(face))


def write_compact(levels: Sequence[Sequence[Pixels]], file: BinaryIO, software: str) -> None:
    """Write a KTX2 file compressed with zstd. HDR is stored as RGB9E5, four bytes a texel."""
    zstandard = require("zstandard", "writing a compressed KTX2 file")
    first = levels[0][0]
    is_packed = first.dtype.kind == "f" and first.shape[2] == 3  # RGB9E5 has no alpha
    texels, packed = (_RGB9E5, _rgb9e5) if is_packed else (written_format(first), rgba_bytes)
    compressor = zstandard.ZstdCompressor(_ZSTD_LEVEL, threads=-1)
    streams = [compressor.compress(b"".join(map(packed, faces))) for faces in levels]
    file.write(
        _start(len(levels[0][0]), texels, ZSTD, [len(stream) for stream in streams], software)
    )
    file.writelines(reversed(streams))


def write_blocks(blocks: Blocks, file: BinaryIO, software: str) -> None:
    lengths = [sum(map(len, faces)) for faces in blocks.levels]
    file.write(_start(blocks.size, blocks.texels, PLAIN, lengths, software))
    for faces in reversed(blocks.levels):
        file.writelines(faces)


def _start(
    size: int, texels: TexelFormat, scheme: int, lengths: Sequence[int], software: str
) -> bytes:
    """Return all the bytes before the texel data. `lengths` are the levels' stored sizes."""
    descriptor = _format_descriptor(texels)
    writer = f"KTXwriter\0{software}\0".encode()
    keys = struct.pack("<I", len(writer)) + writer + bytes(-len(writer) % 4)
    descriptor_start = HEADER.size + len(lengths) * LEVEL.size
    keys_start = descriptor_start + len(descriptor)
    padding = bytes(-(keys_start + len(keys)) % (texels.block_bytes if scheme == PLAIN else 1))
    header = HEADER.pack(
        SIGNATURE,
        texels.vulkan[0],
        texels.word_bytes,
        size,  # width
        size,  # height
        0,  # depth
        0,  # layers
        6,  # faces
        len(lengths),  # mip levels
        scheme,
        descriptor_start,
        len(descriptor),
        keys_start,
        len(keys),
        0,  # the offset and length of the compression's own data, of which there is none
        0,
    )
    # The index lists the largest level first, but the data holds it last.
    data_start = keys_start + len(keys) + len(padding)
    index = b"".join(
        LEVEL.pack(
            data_start + sum(lengths[level + 1 :]),
            length,
            6 * texels.image_bytes((size, size), level),
        )
        for level, length in enumerate(lengths)
    )
    return header + index + descriptor + keys + padding


def _rgb9e5(face: Pixels) -> bytes:
    """Pack a face as RGB9E5: three 9-bit mantissas that share the brightest one's exponent."""
    light = np.clip(face.astype(np.float32), 0, _RGB9E5_MAX)
    brightest = light.max(axis=-1).clip(2.0**-16)
    # Scale up slightly, so that a mantissa that would round up to 512 gets the next exponent.
    exponent = np.frexp(brightest * np.float32(1024 / 1023))[1]
    mantissas = np.rint(np.ldexp(light, 9 - exponent[..., None])).clip(max=511).astype("<u4")
    red, green, blue = np.moveaxis(mantissas, -1, 0)
    words: Pixels = red | green << 9 | blue << 18 | (exponent + 15).astype("<u4") << 27
    return words.tobytes()


def _format_descriptor(texels: TexelFormat) -> bytes:
    """Return the Khronos Data Format Descriptor (one basic block), with BT.709 primaries."""
    is_linear, is_exponent, is_signed, is_float = 0x10, 0x20, 0x40, 0x80
    red, green, blue, alpha = 0, 1, 2, 15
    # Each sample's first bit, its count of bits, its channel, and the values that mean 0 and 1.
    minus_one, one = struct.unpack("<2I", struct.pack("<2f", -1, 1))
    is_srgb = texels.name in ("RGBA8", "BC7", "ASTC 4x4")
    if texels.name in _BLOCK_MODELS:  # A compressed block is described as a single sample
        samples = [(0, 128, 0, 0, 2**32 - 1)]
        if texels.name == "BC6H":
            samples = [(0, 128, is_float, 0, one)]
        elif not is_srgb:
            samples = [(0, 128, is_signed | is_float, minus_one, one)]
    elif texels is RGBA8:  # the sRGB curve does not apply to alpha
        channels = enumerate([red, green, blue, alpha | is_linear])
        samples = [(8 * index, 8, channel, 0, 255) for index, channel in channels]
    elif texels is _RGB9E5:
        samples = [
            sample
            for channel in (red, green, blue)
            for sample in [
                (9 * channel, 9, channel, 0, 8448),
                (27, 5, channel | is_exponent, 15, 31),
            ]
        ]
    else:
        channels = enumerate(c | is_signed | is_float for c in (red, green, blue, alpha))
        samples = [(16 * index, 16, channel, minus_one, one) for index, channel in channels]
    version, bt709, transfer = 2, 1, 2 if is_srgb else 1
    model, (height, width) = _BLOCK_MODELS.get(texels.name, _RGBSDA_MODEL), texels.block_shape
    block_bytes = 24 + 16 * len(samples)
    return (
        struct.pack("<I4x2H", 4 + block_bytes, version, block_bytes)
        + struct.pack(
            "<3Bx2B2xB7x", model, bt709, transfer, width - 1, height - 1, texels.block_bytes
        )
        + b"".join(struct.pack("<HBB4x2I", at, bits - 1, *rest) for at, bits, *rest in samples)
    )
