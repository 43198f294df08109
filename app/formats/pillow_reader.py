"""Headers and 8-bit pixels, read by Pillow."""

import importlib
import re
import struct
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from PIL import ExifTags, Image, ImageFile

from ..arrays import Pixels
from ..base.errors import SetupError, SkyError, hushed
from .exif import descriptive_exif
from .picture import Picture, damaged
from .pixels import as_rgb
from .zip_member import path_or_file


class CodePoints(NamedTuple):
    """A colour space, by the numbers of ITU-T H.273."""

    primaries: int
    transfer: int
    is_full_range: bool = True


@dataclass(frozen=True)
class Header:
    width: int
    height: int
    mode: str
    has_alpha: bool  # as a channel, or in a palette
    bits: int  # per channel, as stored in the file. Pillow cuts 16-bit colour to 8
    orientation: object
    icc: bytes
    xmp: bytes
    description: str
    camera: str
    exif: bytes
    code_points: CodePoints | None

    @property
    def dtype(self) -> np.dtype[Any]:
        """The depth of the pixels as Pillow decodes them."""
        return np.dtype({"F": np.float32, "I": np.uint16}.get(self.mode[0], np.uint8))


@contextmanager
def blaming(name: str) -> Iterator[None]:
    """Report a decoder's failure as damage. Pillow's plugins raise nearly every kind of error."""
    try:
        yield
    except (SkyError, SetupError, MemoryError):
        raise
    except Exception as error:
        raise damaged(name, error) from error


def open_image(path: Path, plugin: str) -> ImageFile.ImageFile:
    # Bypass `Image.open`: it applies Pillow's pixel limit, a global that a library should not
    # change.
    module = importlib.import_module(f"PIL.{plugin}ImagePlugin")
    image: ImageFile.ImageFile = getattr(module, f"{plugin}ImageFile")(path_or_file(path))
    return image


def read_header(path: Path, plugin: str) -> Header:
    with (
        blaming(str(path)),
        hushed(),  # about odd EXIF data
        open_image(path, plugin) as image,
    ):
        if plugin == "Png":
            image.verify()  # libpng would find the same damage later, but print about it too
            image.info |= _png_chunks(path)
        elif plugin == "Avif" and not image.info.get("icc_profile"):
            image.info["code_points"] = _avif_code_points(path)
        return header_of(image)


def header_of(image: Image.Image) -> Header:
    tags: dict[str, Any] = {}
    exif_bytes = b""
    with suppress(Exception):  # broken EXIF data does not spoil the picture
        exif = Image.Image.getexif(image)  # PNG's own method would decode the pixels
        wanted = ("Orientation", "ImageDescription", "Make", "Model")
        tags = {name: exif.get(ExifTags.Base[name], "") for name in wanted}
        exif_bytes = descriptive_exif(exif)
    tiff_bits = getattr(image, "tag_v2", {}).get(ExifTags.Base.BitsPerSample, (8,))
    xmp, icc = image.info.get("xmp"), image.info.get("icc_profile")
    return Header(
        *image.size,
        mode=image.mode,
        has_alpha=image.has_transparency_data and not image.mode.startswith("I"),
        bits=image.info.get("png_bits", max(tiff_bits)),
        orientation=tags.get("Orientation"),
        icc=icc if isinstance(icc, bytes) else b"",
        xmp=xmp.encode() if isinstance(xmp, str) else xmp if isinstance(xmp, bytes) else b"",
        description=str(tags.get("ImageDescription", "")),
        camera=" ".join(str(tags.get(name, "")).strip("\0 ") for name in ("Make", "Model")).strip(),
        exif=exif_bytes,
        code_points=_code_points(image.info),
    )


def _code_points(info: dict[Any, Any]) -> CodePoints | None:
    """Return the image's H.273 code points, or None if an ICC profile or sRGB applies.

    This follows PNG's order of precedence: cICP, an ICC profile, sRGB, and last of all gamma.
    """
    if isinstance(points := info.get("code_points"), CodePoints):
        return points
    if isinstance(icc := info.get("icc_profile"), bytes):
        # ICC curves cannot exceed white, so an HDR profile also has a `cicp` tag naming PQ or HLG.
        hdr = re.search(rb"cicp\0{4}(.)([\x10\x12])\0(.)", icc, re.DOTALL)
        return CodePoints(ord(hdr[1]), ord(hdr[2]), bool(ord(hdr[3]))) if hdr else None
    is_linear = "srgb" not in info and info.get("gamma") == 1
    return CodePoints(primaries=1, transfer=8) if is_linear else None


def _avif_code_points(path: Path) -> CodePoints | None:
    """Read an AVIF file's code points, which Pillow does not expose.

    The first `colr` box belongs to the picture. Later ones may belong to a gain map.
    """
    with path.open("rb") as file:
        box = re.search(rb"\0\0\0\x13colrnclx(....)", file.read(1 << 16), re.DOTALL)
    return CodePoints(*struct.unpack(">2H", box[1])) if box else None


def _png_chunks(path: Path) -> dict[Any, Any]:
    """Read a PNG's bit depth, code points, EXIF and XMP without decoding its pixels.

    The whole file is scanned, because ImageMagick puts the tags after the pixel data.
    """
    from PIL.PngImagePlugin import PngStream

    with path.open("rb") as file:
        bits = file.read(25)[24]
        file.seek(8)
        stream = PngStream(file)
        with suppress(SyntaxError, struct.error, ValueError):  # ignore malformed metadata
            while (chunk := stream.read())[0] != b"IEND":
                kind, start, length = chunk
                if kind in (b"eXIf", b"iTXt"):
                    stream.call(kind, start, length)
                elif kind == b"cICP":
                    primaries, transfer, is_full_range = struct.unpack("BBx?", file.read(4))
                    stream.im_info["code_points"] = CodePoints(primaries, transfer, is_full_range)
                file.seek(start + length + 4)
        return {**stream.im_info, "png_bits": bits}


def pixels_of(image: Image.Image, picture: Picture) -> Pixels:
    if image.mode == "CMYK":
        from .profiles import rgb_from_cmyk

        return np.asarray(rgb_from_cmyk(image, picture))
    if image.mode == "F":
        return as_rgb(np.asarray(image))
    if image.mode.startswith("I"):
        return as_rgb(np.asarray(image).clip(0, 65535).astype(np.uint16))
    if image.mode == "P":
        image = image.convert("RGBA")  # converting a palette with alpha straight to RGB warns
    return as_rgb(np.asarray(image if image.mode in ("RGB", "RGBA") else image.convert("RGB")))
