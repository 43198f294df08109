"""Pixels to one image file: 8 bits by Pillow, anything deeper by OpenImageIO."""

import io
import os
import struct
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from PIL import ExifTags, Image

from ..arrays import Pixels
from ..base.version import SOFTWARE
from .exif import as_attributes
from .oiio_reader import oiio_name, oiio_type, require_oiio
from .tag_insertion import add_to_jpeg, add_to_png, add_to_tiff, splice

DEFAULT_QUALITY = 92


@dataclass(frozen=True)
class Encoding:
    """Settings and metadata for an encoder. Each encoder uses those its format supports."""

    quality: int | None = None
    description: str = ""
    exif: Mapping[int, Any] = field(default_factory=dict)
    xmp: bytes = b""
    sharp_colour: bool = False  # keep JPEG's colour at full resolution

    @property
    def tags(self) -> Image.Exif:
        """The EXIF tags, with this program's name and the description."""
        tags = Image.Exif()
        tags.update(self.exif)
        tags[ExifTags.Base.Software] = SOFTWARE
        if self.description:
            tags[ExifTags.Base.ImageDescription] = self.description
        return tags

    @property
    def two_lines(self) -> bytes:
        """This program's name and the description, for a format with one place for text."""
        return f"{SOFTWARE}\n{self.description}".strip().encode()

    @property
    def pillow_tags(self) -> dict[str, bytes]:
        return {"exif": self.tags.tobytes(), "xmp": self.xmp}


def jpeg(pixels: Pixels, path: Path, how: Encoding) -> None:
    quality = how.quality or DEFAULT_QUALITY
    subsampling = 0 if how.sharp_colour or quality >= 95 else 2
    if _suits_pillow(pixels):
        options = {"quality": quality, "subsampling": subsampling, **how.pillow_tags}
        _by_pillow(pixels, path, "JPEG", **options)
        return
    settings = {
        "compression": f"jpeg:{quality}",
        "jpeg:subsampling": "4:2:0" if subsampling else "4:4:4",
    }
    _by_oiio(pixels, path, "", settings)
    add_to_jpeg(path, how.tags, how.xmp)


def png(pixels: Pixels, path: Path, how: Encoding) -> None:
    if _suits_pillow(pixels):
        # A few per cent larger than the default level, in half the time.
        _by_pillow(pixels, path, "PNG", compress_level=3)
    else:
        _by_oiio(pixels, path, how.description)
    add_to_png(path, how.tags, how.xmp)


def webp(pixels: Pixels, path: Path, how: Encoding) -> None:
    lossless = {"lossless": True, "quality": 25, "method": 1}  # here `quality` is effort
    options = {"quality": how.quality} if how.quality else lossless
    _by_pillow(pixels, path, "WEBP", exact=True, **options, **how.pillow_tags)


def avif(pixels: Pixels, path: Path, how: Encoding) -> None:
    quality = how.quality or DEFAULT_QUALITY
    _by_pillow(
        pixels, path, "AVIF", quality=quality, subsampling="4:4:4", speed=8, **how.pillow_tags
    )


def tiff(pixels: Pixels, path: Path, how: Encoding) -> None:
    if _suits_pillow(pixels):
        _by_pillow(pixels, path, "TIFF", compression="tiff_adobe_deflate")
    else:
        _by_oiio(pixels, path, how.description)
    add_to_tiff(path, how.tags, how.xmp)


def tga(pixels: Pixels, path: Path, how: Encoding) -> None:
    _by_pillow(pixels, path, "TGA", id_section=how.two_lines)


def gif(pixels: Pixels, path: Path, how: Encoding) -> None:
    _by_pillow(pixels, path, "GIF", comment=how.two_lines)


def bmp(pixels: Pixels, path: Path, how: Encoding) -> None:
    _by_pillow(pixels, path, "BMP")
    # BMP has no text field, so append our name after the pixels, where readers ignore it.
    with path.open("r+b") as file:
        file.seek(0, os.SEEK_END)
        file.write(how.two_lines)
        length = file.tell()
        file.seek(2)
        file.write(struct.pack("<I", length))


def radiance(pixels: Pixels, path: Path, how: Encoding) -> None:
    _by_oiio(pixels, path, how.description)
    # OpenImageIO writes no attributes to this format.
    lines = f"SOFTWARE={SOFTWARE}\n"
    if how.description:
        lines += f"DESCRIPTION={how.description}\n"
    splice(path, len(b"#?RADIANCE\n"), lines.encode())


def exr(pixels: Pixels, path: Path, how: Encoding) -> None:
    _by_oiio(pixels, path, how.description, as_attributes(how.tags) | {"xmp": how.xmp.decode()})


def _suits_pillow(pixels: Pixels) -> bool:
    """Pillow writes 8 bits only, and needs the whole image in memory."""
    return isinstance(pixels, np.ndarray) and pixels.dtype == np.uint8


def _by_pillow(pixels: Pixels, path: Path, name: str, **options: Any) -> None:
    image = _as_image(pixels)
    if image.mode == "RGBX" and name != "JPEG":
        image = image.convert("RGB")
    # Encode to memory: writing to a file, Pillow misses a last write cut short by a full disk.
    image.save(encoded := io.BytesIO(), name, **options)
    path.write_bytes(encoded.getbuffer())


def _as_image(pixels: Pixels) -> Image.Image:
    """Return the pixels as a Pillow image, without copying them if possible.

    Pillow stores RGB in four bytes a pixel, so it can share the memory of an `rgba[..., :3]` view.
    """
    height, width = pixels.shape[:2]
    row_bytes = pixels.strides[0]
    owner = pixels.base
    padded = pixels.shape[2] == 3 and pixels.strides[1:] == (4, 1) and row_bytes >= 4 * width
    if padded and isinstance(owner, np.ndarray) and owner.flags.c_contiguous:
        memory = owner.reshape(-1).view(np.uint8)[pixels.ctypes.data - owner.ctypes.data :]
        if len(memory) >= height * row_bytes:
            return Image.frombuffer("RGBX", (width, height), memory, "raw", "RGBX", row_bytes, 1)
    return Image.fromarray(pixels)


def _by_oiio(
    pixels: Pixels, path: Path, description: str, texts: Mapping[str, str] | None = None
) -> None:
    oiio = require_oiio(path.suffix)
    height, width = pixels.shape[:2]
    spec = oiio.ImageSpec(width, height, pixels.shape[2], oiio_type(pixels.dtype))
    if pixels.shape[2] == 4 and path.suffix.lower() != ".exr":
        spec.attribute("oiio:UnassociatedAlpha", 1)  # or it would divide the colours by alpha
    spec.attribute("compression", "zip:3")
    spec.attribute("tiff:write_exif", 0)  # there is no EXIF yet, and writing it would fail
    spec.attribute("Software", SOFTWARE)
    if description:
        spec.attribute("ImageDescription", description)
    for name, text in (texts or {}).items():
        if text:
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
    # OpenImageIO does not report a failed final flush. Appending a byte raises if the disk is full.
    with path.open("ab", buffering=0) as check:
        length = check.tell()
        check.write(b"\0")
        check.truncate(length)


USE_QUALITY = (jpeg, webp, avif)  # the encoders that read `Encoding.quality`
