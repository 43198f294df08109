"""Valve's textures, versions 7.0 to 7.5. The smallest mip level comes first."""

from functools import partial

from ..base.errors import SkyError
from .picture import Picture
from .texels import BY_NAME, masked, plain
from .texture_file import TextureFile

# Version, header's length, width, height, flags, frames; format, mip levels; the thumbnail's
# format, width and height.
_HEADER = "<4x3I2HIH26xiBi2B"
_IS_CUBE, _PIXELS = 0x4000, b"\x30\0\0"
_FORMATS = {
    0: BY_NAME["RGBA8"],
    1: plain("ABGR8", "abgr", "u1"),
    **dict.fromkeys((2, 9), BY_NAME["RGB8"]),
    **dict.fromkeys((3, 10), BY_NAME["BGR8"]),
    4: masked(16, (0x1F, 0x7E0, 0xF800)),
    5: masked(8, (0xFF,) * 3),
    6: masked(16, (0xFF,) * 3),
    12: BY_NAME["BGRA8"],
    **dict.fromkeys((13, 20), BY_NAME["BC1"]),
    14: BY_NAME["BC2"],
    15: BY_NAME["BC3"],
    16: plain("BGRX8", "bgrx", "u1"),
    17: masked(16, (0xF800, 0x7E0, 0x1F)),
    **dict.fromkeys((18, 21), masked(16, (0x7C00, 0x3E0, 0x1F))),
    19: masked(16, (0xF00, 0xF0, 0xF)),
    24: BY_NAME["RGBA16F"],
    25: BY_NAME["RGBA16"],
}


def read(file: TextureFile) -> list[Picture]:
    major, minor, start, width, height, flags, frames, *rest = file.unpack(_HEADER, 0)
    number, level_count, thumbnail_format, *thumbnail_size = rest
    if major != 7 or minor > 5:
        raise file.unsupported(f"VTF {major}.{minor}")
    if number not in _FORMATS:
        raise file.unsupported(f"VTF format {number}")
    if flags & _IS_CUBE:
        raise SkyError(
            f"{file.path}: is a VTF reflection cube, whose faces are not read; "
            "give one of the six files of a sky, or export its faces with VTFEdit"
        )
    texels, shape = _FORMATS[number], (height, width)
    level_count, frames = max(level_count, 1), max(frames, 1)
    file.check_shape(shape, file.unpack("<H", 63)[0] if minor >= 2 else 1, 1, level_count)

    if minor >= 3:
        start = _start_of_pixels(file)
    elif thumbnail_format != -1 and all(thumbnail_size):
        start += BY_NAME["BC1"].image_bytes((thumbnail_size[1], thumbnail_size[0]))
    start += frames * sum(texels.image_bytes(shape, level) for level in range(1, level_count))
    file.require(start + frames * texels.image_bytes(shape))
    image = partial(file.read, start, texels.image_bytes(shape))
    return file.pictures("vtf", texels, shape, [image], level_count=level_count, layer_count=frames)


def _start_of_pixels(file: TextureFile) -> int:
    (resource_count,) = file.unpack("<I", 68)
    for index in range(min(resource_count, 32)):
        kind, start = file.unpack("<3sxI", 80 + 8 * index)
        if kind == _PIXELS:
            return int(start)
    raise file.damaged("it lists no pixels")
