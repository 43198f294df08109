"""From a file, a PIL image or an array to an upright `Picture` in sRGB or linear light."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image

from ..arrays import Pixels
from ..assets import BUILT_IN_SKIES
from ..base.errors import SkyError
from . import exif, heic, oiio_reader, software_field
from .picture import Picture, check_size
from .pillow_reader import Header, blaming, header_of, open_image, pixels_of, read_header
from .pixels import as_rgb, as_rgba
from .ultra_hdr import announces_gain_map, with_gain_map
from .zip_member import ZipMember


def read_image(file_format: str, plugin: str, path: Path, max_pixels: int) -> list[Picture]:
    """Read the header with Pillow's `plugin`, and check the size. No pixels are decoded yet."""
    try:
        header = read_header(path, plugin)
    except SkyError:
        if file_format != "tif":
            raise
        return read_by_oiio(file_format, path, max_pixels)  # Pillow cannot open float RGB TIFFs

    check_size(str(path), header.width, header.height, max_pixels)
    spec = oiio_reader.read_spec(path) if _suits_oiio(path, file_format, header) else None
    # If OpenImageIO reports floats for a JPEG, it would apply the gain map itself. Use Pillow then,
    # so that `ultra_hdr` applies it.
    if spec and (file_format != "jpg" or str(spec.format) == "uint8"):
        picture = oiio_reader.picture_from_spec(path, file_format, spec, max_pixels)
    else:
        picture = _from_pillow(path, file_format, plugin, header)
        if file_format == "tif":  # Pillow turns these upright itself
            header = replace(header, orientation=None)
    if file_format == "jpg":
        picture = with_gain_map(replace(picture, xmp=header.xmp), path, max_pixels)
    if plugin in software_field.SHARING_ONE_FIELD:
        picture = replace(picture, description=software_field.in_tags(plugin, path)[1])
    return [_finished(picture, header)]


def read_heic(path: Path, max_pixels: int) -> list[Picture]:
    return [_finished(*heic.read(path, max_pixels))]


def read_by_oiio(file_format: str, path: Path, max_pixels: int) -> list[Picture]:
    spec = oiio_reader.read_spec(path)
    picture = oiio_reader.picture_from_spec(path, file_format, spec, max_pixels)
    tags, xmp = exif.of_tiff(path) if file_format == "tif" else exif.of_attributes(spec)
    picture = unmanaged = replace(picture, exif=tags, xmp=xmp).cleaned()
    if (xy := spec.getattribute("chromaticities")) is not None:
        from .profiles import with_chromaticities

        picture = with_chromaticities(picture, xy)
    elif (icc := spec.getattribute("ICCProfile")) is not None:
        from .profiles import with_profile

        picture = with_profile(picture, bytes(icc))
    return [picture.made_from(unmanaged).upright(spec.getattribute("Orientation"))]


def read_radiance(path: Path, max_pixels: int) -> list[Picture]:
    """Read a Radiance file. Check its header first, as OpenImageIO's errors give no reason."""
    with path.open("rb") as file:
        header = file.read(1 << 16)
    if size := re.search(rb"\n\n[-+][XY] (\d{1,12}) [-+][XY] (\d{1,12})\n", header):
        check_size(str(path), int(size[2]), int(size[1]), max_pixels)
    if b"FORMAT=32-bit_rle_xyze" in header:
        raise SkyError(f"{path}: holds XYZ colours, which are not read; export it as RGBE")
    (picture,) = read_by_oiio("hdr", path, max_pixels)
    return [replace(picture, description=software_field.in_radiance(path)[1])]


def picture_from_image(image: Image.Image, max_pixels: int) -> Picture:
    name = str(getattr(image, "filename", "") or "image")
    check_size(name, *image.size, max_pixels)
    with blaming(name):
        image.load()
    header = header_of(image)

    def strips() -> Iterator[Pixels]:
        yield pixels_of(image, picture)

    picture = Picture(name, *image.size, header.dtype, _default_format(header.dtype.kind), strips)
    if header.has_alpha:
        picture = replace(picture, rgba_strips=lambda: iter([np.asarray(image.convert("RGBA"))]))
    return _finished(picture, header)


def picture_from_array(array: Pixels, max_pixels: int) -> Picture:
    if array.ndim not in (2, 3) or (array.ndim == 3 and not 1 <= array.shape[2] <= 4):
        raise SkyError(
            f"array: the shape {array.shape} is no image; "
            "give (height, width, channels) or six faces as (6, size, size, channels)"
        )
    height, width = array.shape[:2]
    check_size("array", width, height, max_pixels)
    if array.dtype.kind == "f":
        with np.errstate(over="ignore"):
            array = array.astype(np.float16 if array.itemsize == 2 else np.float32, copy=False)
    elif array.dtype.kind == "u" and array.itemsize <= 2:
        array = array.astype(array.dtype.newbyteorder("="), copy=False)
    else:
        raise SkyError(
            f"array: {array.dtype} does not say which value is white; "
            "convert it to uint8 or uint16 for sRGB, or to float32 for linear light"
        )
    file_format = _default_format(array.dtype.kind)
    picture = Picture(
        "array", width, height, array.dtype, file_format, lambda: iter([as_rgb(array)])
    )
    if array.shape[2:] in ((2,), (4,)):
        picture = replace(picture, rgba_strips=lambda: iter([as_rgba(array)]))
    return picture.cleaned()


def _default_format(dtype_kind: str) -> str:
    return "exr" if dtype_kind == "f" else "png"


def _suits_oiio(path: Path, file_format: str, header: Header) -> bool:
    """Tell whether to decode this file with OpenImageIO instead of Pillow.

    OpenImageIO is preferred: it reads in strips, keeps 16 bits, and reports damage that Pillow
    hides.
    """
    if path.parent in BUILT_IN_SKIES.values():  # known to be intact, so skip the slow import
        return False
    if isinstance(path, ZipMember) and header.bits <= 8:  # only Pillow reads from memory
        return False
    # On Windows, OpenImageIO loses its position in the file when it looks for the gain map.
    if announces_gain_map(header.xmp):
        return False
    plain_colours = header.mode.startswith(("RGB", "I", "F")) or header.mode in ("L", "LA")
    return file_format in ("jpg", "png", "tif") and plain_colours and oiio_reader.oiio_takes(path)


def _from_pillow(path: Path, file_format: str, plugin: str, header: Header) -> Picture:
    def strips() -> Iterator[Pixels]:
        with blaming(str(path)), open_image(path, plugin) as image:
            image.load()
            pixels = pixels_of(image, picture)
        yield pixels

    def rgba_strips() -> Iterator[Pixels]:
        with blaming(str(path)), open_image(path, plugin) as image:
            pixels = np.asarray(image.convert("RGBA"))
        yield pixels

    picture = Picture(str(path), header.width, header.height, header.dtype, file_format, strips)
    if header.has_alpha:
        picture = replace(picture, rgba_strips=rgba_strips)
    if header.bits > 8 * header.dtype.itemsize:
        remedy = "save it as RGB" if oiio_reader.has_oiio() else "install openimageio"
        picture.warn(f"its {header.bits} bits were cut to 8; {remedy} to keep them")
    return picture


def _finished(picture: Picture, header: Header) -> Picture:
    description = header.description or picture.description
    picture = replace(picture, xmp=header.xmp, exif=header.exif, description=description)
    picture = unmanaged = picture.cleaned()
    if header.camera:
        picture.metadata["camera"] = header.camera
    if header.code_points and picture.dtype.kind == "u":
        from .code_points import with_code_points

        picture = with_code_points(picture, header.code_points)
    elif header.icc and header.mode not in ("CMYK", "LAB"):  # `pixels_of` converts those two
        from .profiles import with_profile

        picture = with_profile(picture, header.icc)
    return picture.made_from(unmanaged).upright(header.orientation)
