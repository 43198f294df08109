"""Pixels to one image file: 8 bits by Pillow, anything deeper by OpenImageIO."""

import io
import struct
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from PIL import ExifTags, Image

from ...arrays import Pixels
from ...base.version import SOFTWARE
from .exif import as_attributes
from .oiio_reader import oiio_name, oiio_type, require_oiio
from .tag_insertion import add_to_png, add_to_tiff, splice

DEFAULT_QUALITY = 92


@dataclass(frozen=True)
class Format:
    name: str
    depths: tuple[str, ...]  # the first is for sources whose own depth it cannot hold
    max_side: int = 2**31 - 1
    max_pixels: int = 2**62


_JPEG = Format("JPEG", ("uint8",), 65500)
_TIFF = Format("TIFF", ("float32", "uint8", "uint16"))
FORMATS = {
    ".jpg": _JPEG,
    ".jpeg": _JPEG,
    ".png": Format("PNG", ("uint8", "uint16")),
    ".webp": Format("WEBP", ("uint8",), 16383),
    ".avif": Format("AVIF", ("uint8",), 32768, 16384**2),  # libavif opens no more
    ".tif": _TIFF,
    ".tiff": _TIFF,
    ".tga": Format("TGA", ("uint8",), 65535),
    ".bmp": Format("BMP", ("uint8",), max_pixels=1_430_000_000),  # its length has 32 bits
    ".gif": Format("GIF", ("uint8",), 65535),
    ".hdr": Format("Radiance", ("float32",)),
    ".exr": Format("OpenEXR", ("float32", "float16")),
}


def encode(
    pixels: Pixels,
    path: Path,
    quality: int | None,
    *,
    description: str = "",
    exif: Image.Exif | None = None,
    xmp: bytes = b"",
    sharp_colour: bool = False,
) -> None:
    """Write by suffix. `sharp_colour` keeps JPEG's colour at full resolution."""
    name = FORMATS[path.suffix.lower()].name
    tags = _marked(exif or {}, description)
    if pixels.dtype != np.uint8:
        _encode_deep(pixels, path, description, as_attributes(tags) | {"xmp": xmp.decode()})
    else:
        options = _pillow_options(name, quality, sharp_colour) | _tag_options(name, tags, xmp)
        _encode_8_bit(pixels, path, name, options)
    if name == "PNG":
        add_to_png(path, tags, xmp)
    elif name == "TIFF":
        add_to_tiff(path, tags, xmp)
    elif name == "Radiance":  # for which OpenImageIO writes no attributes
        splice(path, len(b"#?RADIANCE\n"), f"SOFTWARE={SOFTWARE}\n".encode())


def _encode_8_bit(pixels: Pixels, path: Path, name: str, options: dict[str, Any]) -> None:
    image = _as_image(pixels)
    if image.mode == "RGBX" and name != "JPEG":
        image = image.convert("RGB")
    # Given a real file, Pillow overlooks a last write that a full disk cuts short.
    image.save(encoded := io.BytesIO(), name, **options)
    if name == "BMP":  # it has no field for text, but readers pass over what follows the pixels
        encoded.write(SOFTWARE.encode())
        struct.pack_into("<I", encoded.getbuffer(), 2, encoded.tell())  # the file's length
    path.write_bytes(encoded.getvalue())


def pillow_mark(name: str) -> dict[str, bytes]:
    """The options with which Pillow names this program in a file, for `marks.is_ours`."""
    if field := {"GIF": "comment", "TGA": "id_section"}.get(name):
        return {field: SOFTWARE.encode()}
    return {"exif": _marked({}).tobytes()}


def _marked(tags: Mapping[int, Any], description: str = "") -> Image.Exif:
    exif = Image.Exif()
    exif.update(tags)
    exif[ExifTags.Base.Software] = SOFTWARE
    if description:
        exif[ExifTags.Base.ImageDescription] = description
    return exif


def _tag_options(name: str, exif: Image.Exif, xmp: bytes) -> dict[str, bytes]:
    if name not in ("JPEG", "WEBP", "AVIF"):
        return {} if name in ("PNG", "TIFF") else pillow_mark(name)
    return {"exif": exif.tobytes(), "xmp": xmp}


def _pillow_options(name: str, quality: int | None, sharp_colour: bool) -> dict[str, Any]:
    level = DEFAULT_QUALITY if quality is None else quality
    options: dict[str, dict[str, Any]] = {
        "JPEG": {"quality": level, "subsampling": 0 if sharp_colour or level >= 95 else 2},
        "PNG": {"compress_level": 3},  # a few per cent larger than the default, in half the time
        "WEBP": {"quality": level} if quality else {"lossless": True, "quality": 25, "method": 1},
        "AVIF": {"quality": level, "subsampling": "4:4:4", "speed": 8},
        "TIFF": {"compression": "tiff_adobe_deflate"},
    }
    return options.get(name, {})


def _as_image(pixels: Pixels) -> Image.Image:
    """Pillow keeps RGB in four bytes a pixel, so it can use an `rgba[..., :3]` where it lies."""
    height, width = pixels.shape[:2]
    row_bytes = pixels.strides[0]
    owner = pixels.base
    padded = pixels.strides[1:] == (4, 1) and row_bytes >= 4 * width
    if padded and isinstance(owner, np.ndarray) and owner.flags.c_contiguous:
        memory = owner.reshape(-1).view(np.uint8)[pixels.ctypes.data - owner.ctypes.data :]
        if len(memory) >= height * row_bytes:
            return Image.frombuffer("RGBX", (width, height), memory, "raw", "RGBX", row_bytes, 1)
    return Image.fromarray(pixels)


def _encode_deep(pixels: Pixels, path: Path, description: str, texts: dict[str, str]) -> None:
    oiio = require_oiio(path.suffix)
    height, width = pixels.shape[:2]
    spec = oiio.ImageSpec(width, height, 3, oiio_type(pixels.dtype))
    spec.attribute("compression", "zip:3")
    spec.attribute("tiff:write_exif", 0)  # there is none, and the attempt fails
    spec.attribute("Software", SOFTWARE)
    if description:
        spec.attribute("ImageDescription", description)
    for name, text in texts.items():
        if text and path.suffix.lower() == ".exr":
            spec.attribute(name, text)
    file = oiio.ImageOutput.create(oiio_name(path))
    try:
        written = file.open(str(path), spec) and all(
            file.write_scanlines(top, top + len(strip), 0, np.ascontiguousarray(strip))
            for top in range(0, height, 256)
            for strip in [pixels[top : top + 256]]
        )
    finally:
        closed = file.close()
        complaint = file.geterror().partition("\n")[0]
    if complaint or not (written and closed):
        raise OSError(complaint.replace(str(path), "the file") or "the encoder failed")
    # OpenImageIO overlooks a failure of its last flush. If one more byte fits, there was none.
    with path.open("ab", buffering=0) as check:
        length = check.tell()
        check.write(b"\0")
        check.truncate(length)
