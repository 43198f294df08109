"""A video's date, author and place, as the EXIF and XMP that a photo would have."""

import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime
from typing import Any

from PIL import Image
from PIL.ExifTags import GPS, IFD, Base
from PIL.TiffImagePlugin import IFDRational

from .. import xmp

_APPLE = "com.apple.quicktime."
# Our name for each tag, and the names that files have for it, best first.
_NAMES = {
    "creation_time": (f"{_APPLE}creationdate", "creation_time"),  # Apple's has the local time
    "date": ("date", "date_recorded"),
    "title": ("title", f"{_APPLE}title"),
    "artist": ("artist", "author", f"{_APPLE}artist", f"{_APPLE}author"),
    "copyright": ("copyright", f"{_APPLE}copyright"),
    "make": ("make", f"{_APPLE}make", "com.android.manufacturer"),
    "model": ("model", f"{_APPLE}model", "com.android.model"),
    "location": ("location", f"{_APPLE}location.iso6709"),
}
_EXIF_TEXTS = {
    "artist": Base.Artist,
    "copyright": Base.Copyright,
    "make": Base.Make,
    "model": Base.Model,
}
# ISO 6709: latitude and longitude in degrees, and perhaps the height in metres.
_PLACE = re.compile(
    r"([+-]\d{1,2}(?:\.\d+)?)([+-]\d{1,3}(?:\.\d+)?)(?![\d.])([+-]\d{1,5}(?:\.\d+)?)?"
)


def descriptive_tags(metadata: Mapping[str, str]) -> dict[str, str]:
    """Return the tags that stay true of a converted video, under the names that MP4 has."""
    # Matroska's names are in upper case.
    stored = {name.lower(): text for name, text in metadata.items() if text}
    return {
        ours: next(stored[name] for name in names if name in stored)
        for ours, names in _NAMES.items()
        if stored.keys() & names
    }


def as_exif(tags: Mapping[str, str]) -> bytes:
    exif = Image.Exif()
    exif.update({tag: tags[name].encode() for name, tag in _EXIF_TEXTS.items() if name in tags})
    if when := _when(tags):
        exif[Base.DateTime] = text = when.strftime("%Y:%m:%d %H:%M:%S")
        taken = {Base.DateTimeOriginal: text}
        if zone := when.strftime("%z"):
            taken[Base.OffsetTimeOriginal] = f"{zone[:3]}:{zone[3:5]}"
        exif[IFD.Exif] = taken
    if place := _PLACE.match(tags.get("location", "")):
        exif[IFD.GPSInfo] = _gps(place)
    return exif.tobytes() if exif else b""


def as_xmp(tags: Mapping[str, str]) -> bytes:
    """Return an XMP packet for the title, as EXIF has no tag for it."""
    if "title" not in tags:
        return b""
    return xmp.packet_of([xmp.worded_property(f"{{{xmp.NAMESPACES['dc']}}}title", tags["title"])])


def _when(tags: Mapping[str, str]) -> datetime | None:
    for name in ("creation_time", "date"):
        with suppress(ValueError):
            return datetime.fromisoformat(tags.get(name, ""))
    return None


def _gps(place: re.Match[str]) -> dict[int, Any]:
    latitude_deg, longitude_deg = float(place[1]), float(place[2])
    gps: dict[int, Any] = {
        GPS.GPSVersionID: bytes([2, 3, 0, 0]),
        GPS.GPSLatitudeRef: "S" if latitude_deg < 0 else "N",
        GPS.GPSLatitude: _degrees_minutes_seconds(latitude_deg),
        GPS.GPSLongitudeRef: "W" if longitude_deg < 0 else "E",
        GPS.GPSLongitude: _degrees_minutes_seconds(longitude_deg),
    }
    if place[3]:
        height_m = float(place[3])
        gps[GPS.GPSAltitudeRef] = b"\1" if height_m < 0 else b"\0"
        gps[GPS.GPSAltitude] = IFDRational(round(abs(height_m) * 1000), 1000)
    return gps


def _degrees_minutes_seconds(angle_deg: float) -> tuple[IFDRational, ...]:
    minutes, thousandths = divmod(round(abs(angle_deg) * 3_600_000), 60_000)
    return IFDRational(minutes // 60), IFDRational(minutes % 60), IFDRational(thousandths, 1000)
