"""The EXIF tags that stay true after a conversion, such as the date, camera and author."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from PIL import Image, TiffTags
from PIL.ExifTags import IFD, Base

from ..base.errors import hushed

_MAIN_TAGS = (
    Base.Make,
    Base.Model,
    Base.DateTime,
    Base.Artist,
    Base.Copyright,
    Base.ImageDescription,
    Base.XPTitle,
    Base.XPComment,
    Base.XPAuthor,
    Base.XPKeywords,
    Base.XPSubject,
    Base.Rating,
)
# Tags to drop: they describe the old pixel data or hold offsets into the old file. MakerNote may
# also contain a location.
_STALE_TAGS = (
    Base.MakerNote,
    IFD.Interop,
    Base.ColorSpace,
    Base.Gamma,
    Base.ComponentsConfiguration,
    Base.ExifImageWidth,
    Base.ExifImageHeight,
    Base.CompressedBitsPerPixel,
    Base.CFAPattern,
    Base.FocalPlaneXResolution,
    Base.FocalPlaneYResolution,
    Base.FocalPlaneResolutionUnit,
    Base.SubjectLocation,
    0x9214,  # SubjectArea
    Base.ImageUniqueID,
    0xEA1C,  # padding that Windows adds
)
# The tags that OpenImageIO exposes as attributes. OpenEXR files store Copyright as `owner`, and
# DateTime as `capDate`.
_ATTRIBUTES = ("Make", "Model", "Artist", "Copyright", "DateTime")


def descriptive_exif(exif: Image.Exif) -> bytes:
    """Return EXIF bytes with the date, camera, author and location. Skip unwritable tags."""
    kept = Image.Exif()
    kept.update(_writable({tag: exif[tag] for tag in _MAIN_TAGS if tag in exif}))
    for group in (IFD.Exif, IFD.GPSInfo):
        with suppress(Exception):  # one broken part does not spoil the rest
            tags = {tag: v for tag, v in exif.get_ifd(group).items() if tag not in _STALE_TAGS}
            if tags := _writable(tags, group):
                kept[group] = tags
    return kept.tobytes() if kept else b""


def parsed(data: bytes) -> Image.Exif:
    """Parse EXIF bytes. Each sub-directory (IFD) becomes a dict that can be edited and saved."""
    stored, exif = Image.Exif(), Image.Exif()
    stored.load(data)
    for tag, value in stored.items():
        is_group = tag in (IFD.Exif, IFD.GPSInfo)
        exif[tag] = _with_raw_text(stored.get_ifd(tag), tag) if is_group else value
    exif.update(_with_raw_text(exif))
    return exif


def of_tiff(path: Path) -> tuple[bytes, bytes]:
    """Return the EXIF and XMP of a TIFF whose pixels Pillow cannot open."""
    exif = Image.Exif()
    with suppress(Exception), hushed(), path.open("rb") as file:
        exif.load_from_fp(file)
        return descriptive_exif(exif), bytes(exif.get(Base.XMLPacket, b""))
    return b"", b""


def of_attributes(spec: Any) -> tuple[bytes, bytes]:
    """Return the EXIF and XMP from the header of an OpenEXR file."""
    exif = Image.Exif()
    for name in _ATTRIBUTES:
        with suppress(UnicodeError):
            if text := spec.get_string_attribute(name):
                exif[Base[name]] = text.encode()
    return exif.tobytes() if exif else b"", spec.get_string_attribute("xmp").encode()


def as_attributes(exif: Image.Exif) -> dict[str, str]:
    values = {name: exif.get(Base[name]) for name in _ATTRIBUTES}
    values["DateTime"] = exif.get(IFD.Exif, {}).get(Base.DateTimeOriginal) or values["DateTime"]
    return {name: _text(value) for name, value in values.items() if isinstance(value, bytes | str)}


def _text(raw: bytes | str) -> str:
    raw = raw.encode() if isinstance(raw, str) else raw
    try:
        return raw.decode().strip("\0 ")
    except UnicodeError:
        return raw.decode("latin-1").strip("\0 ")


def _with_raw_text(tags: Mapping[int, Any], group: int | None = None) -> dict[int, Any]:
    """Return the tags with their text as the original bytes.

    Pillow reads text as Latin-1 but writes it as ASCII, which would turn © into ?.
    """
    return {
        tag: value.encode("latin-1", "replace") if _is_text(tag, value, group) else value
        for tag, value in tags.items()
    }


def _is_text(tag: int, value: object, group: int | None) -> bool:
    """Tell whether Pillow knows this tag as text. As bytes, an unknown tag would change type."""
    return isinstance(value, str) and TiffTags.lookup(tag, group).type == TiffTags.ASCII


def _writable(tags: Mapping[int, Any], group: int | None = None) -> dict[int, Any]:
    writable = {}
    for tag, value in _with_raw_text(tags, group).items():
        trial = Image.Exif()
        trial.update({group: {tag: value}} if group else {tag: value})
        with suppress(Exception), hushed():
            trial.tobytes()
            writable[tag] = value
    return writable
