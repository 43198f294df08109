"""The texel formats of engine textures, with their numbers in each container."""

import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from PIL import Image

from ..arrays import Pixels
from ..color import opaque
from .dds_header import dds_header
from .mobile_texels import ASTC_BLOCKS, decode_astc, decode_etc
from .oiio_reader import read_strips, require_oiio

Shape = tuple[int, int]  # height, width
Decoder = Callable[[bytes, Shape], Pixels]  # to RGB, or to RGBA where there is alpha


@dataclass(frozen=True)
class TexelFormat:
    name: str
    block_bytes: int
    decode: Decoder
    block_shape: Shape = (1, 1)
    word_bytes: int = 1  # the unit in which a big-endian file's bytes are swapped
    dxgi: tuple[int, ...] = ()  # DDS
    gl: tuple[int, ...] = ()  # KTX 1: glInternalFormat
    vulkan: tuple[int, ...] = ()  # KTX2

    def image_bytes(self, shape: Shape, level: int = 0) -> int:
        sides = zip(shape, self.block_shape, strict=True)
        down, across = (-(-max(side >> level, 1) // block) for side, block in sides)
        return down * across * self.block_bytes


def plain(name: str, channels: str, dtype: str, **numbers: tuple[int, ...]) -> TexelFormat:
    def decode(data: bytes, shape: Shape) -> Pixels:
        texels = np.frombuffer(data, dtype).reshape(*shape, len(channels))
        order = [channels.index(channel) for channel in "rgba" if channel in channels]
        return texels if order == list(range(len(channels))) else texels[..., order]

    word_bytes = np.dtype(dtype).itemsize
    return TexelFormat(name, len(channels) * word_bytes, decode, (1, 1), word_bytes, **numbers)


def _fields(data: bytes, shape: Shape, *bit_counts: int) -> list[Pixels]:
    """Split 32-bit texels into bit fields, starting from the lowest bits."""
    words = np.frombuffer(data, "<u4").reshape(shape)
    starts = np.cumsum([0, *bit_counts[:-1]]).tolist()
    return [
        words >> start & (1 << bits) - 1 for start, bits in zip(starts, bit_counts, strict=True)
    ]


def _rgb9e5(data: bytes, shape: Shape) -> Pixels:
    *mantissas, exponent = _fields(data, shape, 9, 9, 9, 5)
    scale = exponent.astype(np.int32) - 24  # a bias of 15, and nine bits after the point
    return np.stack([np.ldexp(m.astype(np.float32), scale).astype("f2") for m in mantissas], -1)


def _r11g11b10(data: bytes, shape: Shape) -> Pixels:
    # Each is a float16 without its sign and the last bits of its mantissa.
    red, green, blue = _fields(data, shape, 11, 11, 10)
    return np.stack([red << 4, green << 4, blue << 5], axis=-1).astype(np.uint16).view(np.float16)


def _blocks(number: int, block_bytes: int, **numbers: tuple[int, ...]) -> TexelFormat:
    def decode(data: bytes, shape: Shape) -> Pixels:
        image = Image.frombytes("RGBA", shape[::-1], data, "bcn", (number, f"BC{number}"))
        return np.asarray(image)

    return TexelFormat(f"BC{number}", block_bytes, decode, (4, 4), 1, **numbers)


def _bc6h(name: str, dxgi: tuple[int, ...], gl: int, vulkan: int) -> TexelFormat:
    def decode(data: bytes, shape: Shape) -> Pixels:
        # Pillow would clip it to 8 bits. OpenImageIO keeps the range, but reads only from files.
        require_oiio("BC6H")
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "bc6h.dds")
            path.write_bytes(dds_header(shape, dxgi[0], len(data)) + data)
            return np.concatenate(list(read_strips(path, np.dtype(np.float16))))

    return TexelFormat(name, 16, decode, (4, 4), 1, dxgi, (gl,), (vulkan,))


def _etc(name: str, variant: str, size: int, **numbers: tuple[int, ...]) -> TexelFormat:
    return TexelFormat(name, size, partial(decode_etc, variant), (4, 4), 1, **numbers)


def _astc() -> Iterator[TexelFormat]:
    for index, block in enumerate(ASTC_BLOCKS):
        name, shape = "ASTC {}x{}".format(*block), block[::-1]
        dxgi = (133 + 4 * index, 134 + 4 * index, 135 + 4 * index)
        gl, vulkan = (0x93B0 + index, 0x93D0 + index), (158 + 2 * index, 157 + 2 * index)
        low, high = partial(decode_astc, block, False), partial(decode_astc, block, True)
        yield TexelFormat(name, 16, low, shape, 1, dxgi, gl, vulkan)
        yield TexelFormat(f"{name} HDR", 16, high, shape, vulkan=(1000066000 + index,))


def _ten_bits(name: str, masks: tuple[int, ...], **numbers: tuple[int, ...]) -> TexelFormat:
    return TexelFormat(name, 4, masked(32, masks).decode, (1, 1), 4, **numbers)


def masked(bits: int, masks: tuple[int, ...]) -> TexelFormat:
    """Return a format defined by bit masks for red, green, blue and, optionally, alpha."""

    def decode(data: bytes, shape: Shape) -> Pixels:
        stored = np.frombuffer(data, np.uint8).reshape(*shape, bits // 8)
        words = np.zeros((*shape, 4), np.uint8)
        words[..., : bits // 8] = stored
        depth = np.uint8 if max(mask.bit_count() for mask in masks) <= 8 else np.uint16
        white = np.iinfo(depth).max
        channels = ((words.view("<u4")[..., 0] & mask) * (white / mask) for mask in masks)
        return np.stack([np.rint(channel).astype(depth) for channel in channels], axis=-1)

    return TexelFormat(f"{bits}-bit RGB by masks", bits // 8, decode)


# The sRGB and UNORM variants of a format are both read as sRGB, like every 8-bit image. Where a
# container has several numbers for a format, we write the first.
RGBA8 = plain(
    "RGBA8", "rgba", "u1", dxgi=(29, 28, 27), gl=(0x8C43, 0x8058), vulkan=(43, 37, 57, 51)
)
RGBA16F = plain("RGBA16F", "rgba", "<f2", dxgi=(10,), gl=(0x881A,), vulkan=(97,))
FORMATS = (
    RGBA8,
    RGBA16F,
    plain("RGB8", "rgb", "u1", gl=(0x8C41, 0x8051), vulkan=(29, 23)),
    plain("BGR8", "bgr", "u1", vulkan=(36, 30)),
    plain("BGRA8", "bgra", "u1", dxgi=(91, 87, 88, 90, 92, 93), gl=(0x93A1,), vulkan=(50, 44)),
    plain("RGB16", "rgb", "<u2", gl=(0x8054,), vulkan=(84,)),
    plain("RGBA16", "rgba", "<u2", dxgi=(11,), gl=(0x805B,), vulkan=(91,)),
    plain("RGB16F", "rgb", "<f2", gl=(0x881B,), vulkan=(90,)),
    plain("RGB32F", "rgb", "<f4", dxgi=(6,), gl=(0x8815,), vulkan=(106,)),
    plain("RGBA32F", "rgba", "<f4", dxgi=(2,), gl=(0x8814,), vulkan=(109,)),
    TexelFormat("RGB9E5", 4, _rgb9e5, word_bytes=4, dxgi=(67,), gl=(0x8C3D,), vulkan=(123,)),
    TexelFormat("R11G11B10F", 4, _r11g11b10, word_bytes=4, dxgi=(26,), gl=(0x8C3A,), vulkan=(122,)),
    _blocks(
        1, 8, dxgi=(72, 71, 70), gl=(0x83F0, 0x83F1, 0x8C4C, 0x8C4D), vulkan=(131, 132, 133, 134)
    ),
    _blocks(2, 16, dxgi=(75, 74, 73), gl=(0x83F2, 0x8C4E), vulkan=(135, 136)),
    _blocks(3, 16, dxgi=(78, 77, 76), gl=(0x83F3, 0x8C4F), vulkan=(137, 138)),
    _blocks(7, 16, dxgi=(99, 98, 97), gl=(0x8E8C, 0x8E8D), vulkan=(146, 145)),
    _bc6h("BC6H", dxgi=(95, 94), gl=0x8E8F, vulkan=143),
    _bc6h("signed BC6H", dxgi=(96,), gl=0x8E8E, vulkan=144),
    _ten_bits(
        "RGB10A2", (0x3FF, 0x3FF << 10, 0x3FF << 20), dxgi=(24, 23), gl=(0x8059,), vulkan=(64,)
    ),
    _ten_bits("BGR10A2", (0x3FF << 20, 0x3FF << 10, 0x3FF), vulkan=(58,)),
    _etc("ETC1", "etc1", 8, gl=(0x8D64,)),
    _etc("ETC2", "etc2", 8, gl=(0x9274, 0x9275), vulkan=(147, 148)),
    _etc("ETC2 with 1-bit alpha", "etc2a1", 8, gl=(0x9276, 0x9277), vulkan=(149, 150)),
    _etc("ETC2 with alpha", "etc2a8", 16, gl=(0x9278, 0x9279), vulkan=(151, 152)),
    *_astc(),
)
BY_NAME = {texels.name: texels for texels in FORMATS}
BY_DXGI = {number: texels for texels in FORMATS for number in texels.dxgi}
BY_GL = {number: texels for texels in FORMATS for number in texels.gl}
BY_VULKAN = {number: texels for texels in FORMATS for number in texels.vulkan}


def written_format(face: Pixels) -> TexelFormat:
    return RGBA8 if face.dtype == np.uint8 else RGBA16F


def rgba_bytes(face: Pixels) -> bytes:
    """Return a face as RGBA, opaque if it has no alpha. GPUs lack RGB formats of these depths."""
    texels = np.full((*face.shape[:2], 4), opaque(face.dtype), face.dtype.newbyteorder("<"))
    texels[..., : face.shape[2]] = face
    return texels.tobytes()
