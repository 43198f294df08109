"""The header of a DDS file, as Microsoft's DDS_HEADER and DDS_HEADER_DXT10 lay it out."""

import struct

# Signature, size, flags, height, width, pitch, depth, levels; then the pixel format's size, flags,
# four-character code, bit count and four masks; then two words of capabilities.
LEGACY = "<4s7I44x2I4s5I2I12x"
SOFTWARE_FIELD = slice(32, 76)  # reserved bytes, where tools such as GIMP put their names
DX10 = "<5I"  # DXGI format, dimension, flags, array size, alpha mode

HAS_FOURCC, HAS_RGB, HAS_LUMINANCE = 0x4, 0x40, 0x20000  # in the pixel format's flags
CUBE, CUBE_FACES, VOLUME = 0x200, 0xFC00, 0x200000  # in the second word of capabilities
DX10_CUBE = 0x4

_HAS_SIZE_AND_FORMAT, _HAS_PITCH, _HAS_LEVELS, _HAS_BYTE_COUNT = 0x1007, 0x8, 0x20000, 0x80000
_COMPLEX, _TEXTURE, _MIPMAP = 0x8, 0x1000, 0x400000
_HAS_ALPHA, _TEXTURE_2D = 1, 3
_STRAIGHT, _OPAQUE = 1, 3  # alpha modes
_BLOCK_FORMATS = range(94, 100)  # BC6H and BC7


def dds_header(
    shape: tuple[int, int],
    dxgi_format: int,
    pitch: int,
    cube_levels: int = 0,
    has_alpha: bool = False,
) -> bytes:
    """Return the header of a cube map, or of one image if `cube_levels` is 0.

    `pitch` is the size of a row in bytes, or in a compressed format, the size of one image.
    """
    pixel_format = (HAS_FOURCC, b"DX10", 0, 0, 0, 0, 0)
    legacy = _legacy(shape, pitch, cube_levels, pixel_format, dxgi_format in _BLOCK_FORMATS)
    cube_flag = DX10_CUBE if cube_levels else 0
    return legacy + struct.pack(
        DX10, dxgi_format, _TEXTURE_2D, cube_flag, 1, _STRAIGHT if has_alpha else _OPAQUE
    )


def bgra_cube_header(size: int, levels: int) -> bytes:
    """Return a legacy header for a BGRA cube map. It cannot mark the texels as sRGB."""
    masks = (0xFF0000, 0xFF00, 0xFF, 0xFF000000)
    return _legacy((size, size), 4 * size, levels, (HAS_RGB | _HAS_ALPHA, b"", 32, *masks))


def _legacy(
    shape: tuple[int, int],
    pitch: int,
    cube_levels: int,
    pixel_format: tuple[int | bytes, ...],
    has_blocks: bool = False,
) -> bytes:
    flags = _HAS_SIZE_AND_FORMAT | (_HAS_BYTE_COUNT if has_blocks else _HAS_PITCH)
    flags |= _HAS_LEVELS if cube_levels else 0
    kind = _TEXTURE | (_COMPLEX if cube_levels else 0) | (_MIPMAP if cube_levels > 1 else 0)
    return struct.pack(
        LEGACY,
        b"DDS ",
        124,  # the header's size
        flags,
        *shape,
        pitch,
        0,  # depth
        cube_levels,
        32,  # the pixel format's size
        *pixel_format,
        kind,
        CUBE | CUBE_FACES if cube_levels else 0,
    )
