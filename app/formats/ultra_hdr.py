"""Ultra HDR: an ordinary JPEG, then a second one that holds its gain map.

OpenImageIO's decoder is not used: it clips values at 49.25, is limited to 8192 pixels, and does not
return the 8-bit picture.
"""

import io
import mmap
import re
import struct
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from ..base.errors import hushed
from . import xmp
from .gain_map import GainMap
from .picture import Picture, check_size
from .pillow_reader import open_image
from .zip_member import system_path

_NAMESPACE = "http://ns.adobe.com/hdr-gain-map/1.0/"
_ISO = b"urn:iso:std:iso:ts:21496:-1\0"
# Flags of ISO 21496-1. The second was only in drafts, but libultrahdr wrote it into real photos.
_HAS_THREE_CHANNELS, _HAS_COMMON_DENOMINATOR = 0x80, 0x08
_JPEG_START = re.compile(rb"\xff\xd8\xff[\xe0-\xef]")
# The XMP parameters and their defaults, in the order of `GainMap`'s fields and of ISO 21496-1.
# GainMapMax has no default.
_DEFAULTS = {"GainMapMin": 0, "GainMapMax": None, "Gamma": 1, "OffsetSDR": 1 / 64,
             "OffsetHDR": 1 / 64}  # fmt: skip


def announces_gain_map(xmp_packet: bytes) -> bool:
    return _NAMESPACE.encode() in xmp_packet


def with_gain_map(picture: Picture, path: Path, max_pixels: int) -> Picture:
    """Return the picture with its gain map attached, if the JPEG has a usable one."""
    with hushed():  # about odd EXIF data
        with open_image(path, "Jpeg") as image:
            if not announces_gain_map(picture.xmp) and not _iso_segment(image):
                return picture
        try:
            gain_map = _read(path, (picture.width, picture.height), max_pixels)
        except (OSError, ValueError, SyntaxError, struct.error) as error:
            picture.warn(f"its Ultra HDR gain map was ignored ({error}), so it is no HDR sky")
            return picture
    stops = round(float(gain_map.most_stops.max()), 2)
    picture.metadata["gain_map"] = f"Ultra HDR, up to {stops:g} stops brighter"
    return replace(picture, gain_map=gain_map)


def _read(path: Path, size: tuple[int, int], max_pixels: int) -> GainMap:
    for image in _later_jpegs(path):
        if (parameters := _from_iso(_iso_segment(image)) or _from_xmp(image)) is None:
            continue  # a thumbnail, a depth map or the like
        least, most, gamma, *offsets = (np.array(each, np.float32) for each in parameters)
        if not all(len(each) in (1, 3) and max(map(abs, each)) <= 64 for each in parameters):
            raise ValueError("its parameters are out of range")
        if gamma.min() <= 0:
            raise ValueError("its gamma is not positive")
        check_size("the map", *image.size, max_pixels)
        values = np.atleast_3d(np.asarray(image if image.mode == "L" else image.convert("RGB")))
        return GainMap(values, size, least, most, gamma, *offsets)
    raise ValueError("the file announces one, but it is missing")


def _later_jpegs(path: Path) -> Iterator[Image.Image]:
    """Yield the JPEGs that are embedded after the start of the file.

    They are found by their signature, as the stored offsets go stale when tags are edited.
    """
    from PIL.JpegImagePlugin import JpegImageFile

    with (
        system_path(path) as named,
        named.open("rb") as file,
        mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data,
    ):
        for start in [match.start() for match in _JPEG_START.finditer(data, 1)][:16]:
            try:
                yield JpegImageFile(io.BytesIO(data[start:]))
            except (OSError, SyntaxError):
                continue


def _iso_segment(image: Image.Image) -> bytes:
    segments = (data for _, data in getattr(image, "applist", ()) if data.startswith(_ISO))
    return next(segments, b"").removeprefix(_ISO)


def _from_iso(segment: bytes) -> list[list[float]] | None:
    """Parse the gain map's parameters from an ISO 21496-1 segment, or return None.

    The segment holds two version numbers and a byte of flags, then fractions: two headrooms, and
    five parameters for each channel.
    """
    if len(segment) < 5 or segment[:2] != b"\0\0":
        return None
    flags, data = segment[4], segment[5:]
    count = 2 + 5 * (3 if flags & _HAS_THREE_CHANNELS else 1)
    if flags & _HAS_COMMON_DENOMINATOR:
        if len(data) < 4 + 4 * count:
            return None
        bottom, *tops = struct.unpack_from(f">I{count}i", data)
        fractions = [(top, bottom) for top in tops]
    elif len(data) < 8 * count:
        return None
    else:
        fractions = list(struct.iter_unpack(">iI", data[: 8 * count]))
    base_headroom, other_headroom, *numbers = (top / (bottom or 1) for top, bottom in fractions)
    if base_headroom > other_headroom:
        raise ValueError("it leads from HDR to SDR")
    return [numbers[index::5] for index in range(5)]


def _from_xmp(image: Image.Image) -> list[list[float]] | None:
    tags = xmp.values(xmp.properties(image.info.get("xmp", b"")), _NAMESPACE)
    if "GainMapMax" not in tags:
        return None
    if tags.get("BaseRenditionIsHDR", [""])[0].lower() == "true":
        raise ValueError("it leads from HDR to SDR")
    texts: list[list[Any]] = [tags.get(name, [default]) for name, default in _DEFAULTS.items()]
    return [[float(text) for text in each] for each in texts]
