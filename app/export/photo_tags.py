"""The EXIF and XMP tags of a converted sky: the source's tags, updated to match the output."""

import math
from dataclasses import dataclass, field, replace
from pathlib import Path
from xml.etree.ElementTree import Element

from PIL import Image
from PIL.ExifTags import GPS, IFD, Base
from PIL.TiffImagePlugin import IFDRational

from ..base.errors import warn
from ..formats import exif, xmp
from ..layouts.cylinder import Cylinder
from ..layouts.table import noted_layout
from ..sky.model import InitialView, Sky

_JPEG_SEGMENT_BYTES = 65_000  # leaving room for our own tags
_SENSOR_WIDTH_MM = 36  # given to each view's camera; it is the width of 35 mm film's frame
_CENTIMETRES = 3  # EXIF's code for this unit
_LENS_TAGS = (Base.FocalLengthIn35mmFilm, Base.LensModel, Base.LensMake, Base.LensSpecification)
_GPANO = xmp.NAMESPACES["GPano"]
# The XMP properties to copy, by name or prefix. Any others are dropped, as they may be out of date
# or reveal the photo's location.
_DESCRIPTIVE = (
    "dc:creator",
    "dc:rights",
    "dc:title",
    "dc:description",
    "dc:subject",
    "dc:date",
    "dc:contributor",
    "dc:publisher",
    "dc:source",
    "xmpRights:",
    "cc:",
    "xmp:CreateDate",
    "xmp:Rating",
    "xmp:Label",
    "tiff:Make",
    "tiff:Model",
    "exif:DateTime",
    "photoshop:DateCreated",
    "photoshop:Credit",
    "photoshop:Source",
    "photoshop:Headline",
)
_LOCATION = (
    "exif:GPSLat",
    "exif:GPSLong",
    "exif:GPSAlt",
    "exif:GPSTime",
    "exif:GPSMapDatum",
    "photoshop:City",
    "photoshop:State",
    "photoshop:Country",
    "Iptc4xmpCore:Location",
    "Iptc4xmpCore:CountryCode",
)
_CAPTURE = tuple(
    f"GPano:{name}"
    for name in ("FirstPhoto", "LastPhoto", "Capture", "Stitching", "SourcePhotos", "ExposureLock")
)


@dataclass(frozen=True)
class PhotoTags:
    exif: Image.Exif = field(default_factory=Image.Exif)
    properties: list[Element] = field(default_factory=list)  # XMP for any layout
    # XMP that is written only to equirectangular panoramas.
    sphere: list[Element] = field(default_factory=list)

    @classmethod
    def of(cls, sky: Sky, rotation_deg: float, keep_location: bool) -> "PhotoTags":
        """Return the tags for `sky` after it is levelled and turned right by `rotation_deg`."""
        tags, found = exif.parsed(sky.exif), xmp.properties(sky.xmp)
        description = tags.get(Base.ImageDescription, b"").decode("latin-1")
        # Drop our description of the source file's layout, as the output's may differ.
        if noted_layout(description):
            del tags[Base.ImageDescription]
        gps = tags.get(IFD.GPSInfo, {})
        gpano = {name: texts[0] for name, texts in xmp.values(found, _GPANO).items()}
        heading_deg = _angle_deg(gpano.get("PoseHeadingDegrees"))
        if (compass_deg := _angle_deg(gps.get(GPS.GPSImgDirection))) is not None:
            turned = round((compass_deg - rotation_deg) * 100) % 36000
            gps[GPS.GPSImgDirection] = IFDRational(turned, 100)
            # A phone's sweep records the direction of its start, which is not its centre.
            if heading_deg is None and not isinstance(sky.lens, Cylinder):
                heading_deg = compass_deg
        if not keep_location:
            tags.pop(IFD.GPSInfo, None)

        angles = {}
        if heading_deg is not None:
            angles["PoseHeadingDegrees"] = heading_deg = _compass(heading_deg - rotation_deg)
        view = sky.initial_view
        if view != InitialView() or "InitialViewHeadingDegrees" in gpano:
            facing_deg = (heading_deg or 0) + view.yaw_deg + rotation_deg
            angles["InitialViewHeadingDegrees"] = _compass(facing_deg)
            angles["InitialViewPitchDegrees"] = view.pitch_deg
            angles["InitialViewRollDegrees"] = view.roll_deg
        if view.fov_x_deg:
            angles["InitialHorizontalFOVDegrees"] = view.fov_x_deg
        texts = {name: f"{round(angle, 2) + 0:g}" for name, angle in angles.items()}
        kept = _DESCRIPTIVE + (_LOCATION if keep_location else ())
        return cls(tags, _named(found, kept), _gpano(texts) + _named(found, _CAPTURE))

    def with_lens(self, focal_length_px: float, width: int, height: int) -> "PhotoTags":
        """Return the tags for a flat view. Photogrammetry would be misled by the camera's lens.

        COLMAP reads the focal length to a tenth of a millimetre, so the sensor's size is adjusted
        to make that exact. It would prefer the "35 mm equivalent", which holds only whole
        millimetres, so that is left out.
        """
        tags = Image.Exif()
        tags.update(self.exif)
        tags.pop(Base.Model, None)  # COLMAP would look up that camera's sensor, in place of ours
        kept = {tag: v for tag, v in tags.get(IFD.Exif, {}).items() if tag not in _LENS_TAGS}
        # COLMAP takes the sensor's width for its longer side, as it is in a camera held upright.
        long_px, short_px = max(width, height), min(width, height)
        focal_tenths_mm = max(round(10 * _SENSOR_WIDTH_MM * focal_length_px / long_px), 1)
        px_per_cm = IFDRational(round(10_000 * 100 * focal_length_px / focal_tenths_mm), 10_000)
        tags[IFD.Exif] = kept | {
            Base.FocalLength: IFDRational(focal_tenths_mm, 10),
            Base.FocalPlaneXResolution: px_per_cm,
            Base.FocalPlaneYResolution: px_per_cm,
            Base.FocalPlaneResolutionUnit: _CENTIMETRES,
            Base.ExifImageWidth: long_px,
            Base.ExifImageHeight: short_px,
        }
        return replace(self, exif=tags)

    def fitting(self, path: Path) -> "PhotoTags":
        """Return these tags without any that are too long for the file's format (only JPEG)."""
        if path.suffix.lower() not in (".jpg", ".jpeg"):
            return self
        longest = max(len(self.exif.tobytes()), len(self.panorama_xmp(1, 1)))
        if longest <= _JPEG_SEGMENT_BYTES:
            return self
        warn(f"{path}: some of the photo's tags are too long for JPEG; write PNG to keep them")
        return PhotoTags(
            self.exif if len(self.exif.tobytes()) <= _JPEG_SEGMENT_BYTES else Image.Exif(),
            _short(self.properties),
            _short(self.sphere),
        )

    @property
    def plain_xmp(self) -> bytes:
        return xmp.packet_of(self.properties) if self.properties else b""

    def panorama_xmp(self, width: int, height: int, share_of_turn: float = 1) -> bytes:
        """Return the XMP packet, with the GPano tags that mark an image as a 360° photo."""
        full_width = round(width / share_of_turn)
        placing = {
            "ProjectionType": "equirectangular",
            "UsePanoramaViewer": "True",
            "FullPanoWidthPixels": str(full_width),
            "FullPanoHeightPixels": str(height),
            "CroppedAreaImageWidthPixels": str(width),
            "CroppedAreaImageHeightPixels": str(height),
            "CroppedAreaLeftPixels": str((full_width - width) // 2),
            "CroppedAreaTopPixels": "0",
        }
        return xmp.packet_of(_gpano(placing) + self.sphere + self.properties)


def _gpano(texts: dict[str, str]) -> list[Element]:
    return [xmp.text_property(f"{{{_GPANO}}}{name}", text) for name, text in texts.items()]


def _named(found: list[Element], beginnings: tuple[str, ...]) -> list[Element]:
    return [element for element in found if xmp.prefixed(element.tag).startswith(beginnings)]


def _short(found: list[Element]) -> list[Element]:
    share_bytes = _JPEG_SEGMENT_BYTES // (2 * len(found) + 2)
    return [element for element in found if len(xmp.packet_of([element])) <= share_bytes]


def _compass(angle_deg: float) -> float:
    return round(angle_deg, 2) % 360


def _angle_deg(value: object) -> float | None:
    try:
        angle_deg = float(str(value).replace(",", "."))
    except ValueError:
        return None
    return angle_deg if math.isfinite(angle_deg) and abs(angle_deg) <= 360 else None
