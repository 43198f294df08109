"""Reading Photo Sphere tags (GPano, in XMP): a photo's place on the sphere, pose and first view.

The tags describe the photo as a crop from a larger panorama, here called the canvas.
"""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass

from ..base.spelling import spelled
from ..formats import xmp
from ..formats.picture import Picture
from ..layouts.band import Band
from ..layouts.cylinder import Cylinder
from ..layouts.equirect import Equirect
from ..layouts.extent import Pose
from ..layouts.framing import facing_deg
from ..layouts.layout import Lens
from ..sky.model import InitialView

NAMESPACE = xmp.NAMESPACES["GPano"]
_SLACK_PIXELS = 2  # stitchers round each size on its own
_LIKELY_TILT_DEG = 45  # a greater tilt is more often a stale tag than a tilted camera

_SLACK_ONE_IN = 100  # a resize may also miss the tagged height by one pixel in this many
_MOST_OVERSHOOT = 1.1  # in full turns; a sweep may pass its start a little, but no more
_TALLEST_CYLINDER = 4  # in canvas widths; a greater height is a mistake in the tags
_WIDEST_CANVAS = 2.02  # as an aspect ratio; a wider canvas is not a whole sphere
_WIDEST_VIEW_DEG = 170.0  # a flat view cannot reach 180°


@dataclass(frozen=True)
class PhotoSphere:
    tags: dict[str, str]
    warn: Callable[[str], None]

    @classmethod
    def of(cls, picture: Picture, warn: Callable[[str], None]) -> "PhotoSphere":
        """Read the tags, whether they are written as attributes or as elements."""
        if NAMESPACE.encode() not in picture.xmp:
            return cls({}, warn)
        if (root := xmp.parsed(picture.xmp)) is None:
            warn("its GPano tags were ignored, as its XMP is malformed or declares entities")
            return cls({}, warn)
        prefix = f"{{{NAMESPACE}}}"
        tags = {
            name.removeprefix(prefix): value.strip()
            for element in root.iter()
            for name, value in (*element.attrib.items(), (element.tag, element.text or ""))
            if name.startswith(prefix)
        }
        projection = tags.get("ProjectionType", "equirectangular")
        if projection.lower() not in ("equirectangular", "cylindrical"):
            warn(f"its GPano tags were ignored, as the projection is {projection[:40]!r}")
            return cls({}, warn)
        return cls(tags, warn)

    @property
    def kind(self) -> type[Band] | None:
        is_cylinder = self.tags.get("ProjectionType", "").lower() == "cylindrical"
        return Cylinder if is_cylinder else Equirect if self.tags else None

    def band(self, picture: Picture) -> Band | None:
        """Return where the picture lies on the sphere, or None if no valid tags say so."""
        placing = [name for name in self.tags if name.startswith(("FullPano", "CroppedArea"))]
        if not any(name.startswith("FullPano") for name in placing) and all(
            "Image" in name or re.fullmatch(r"[0.,]+", self.tags[name]) for name in placing
        ):
            return None  # the tags give neither a canvas size nor an offset
        try:
            size = self._tagged_size(picture)
            return self._cylinder(*size) if self.kind is Cylinder else self._equirect(*size)
        except ValueError as error:
            self.warn(f"its GPano crop was ignored, as {error}")
            return None

    def quietly(self) -> "PhotoSphere":
        return PhotoSphere(self.tags, lambda _: None)

    def pose_deg(self) -> Pose:
        """Return the camera's pitch and roll. Its heading only says where north is."""
        pitch_deg = self._angle_deg("PosePitchDegrees", 90) or 0.0
        roll_deg = math.remainder(self._angle_deg("PoseRollDegrees", 360) or 0.0, 360)
        upness = math.cos(math.radians(pitch_deg)) * math.cos(math.radians(roll_deg))
        if math.degrees(math.acos(upness)) > _LIKELY_TILT_DEG + 1e-6:
            self.warn(
                f"its GPano tags tilt it by a pitch of {pitch_deg:g}° and a roll of {roll_deg:g}°; "
                f"if its pixels are upright already, pass {spelled('pose', '0,0')}"
            )
        return pitch_deg, roll_deg

    def initial_view(self, lens: Lens, pose_deg: Pose) -> InitialView:
        """Return the view that the tags ask for. By default it faces the middle of the picture."""
        yaw_deg, pitch_deg = facing_deg(lens, pose_deg)
        heading_deg = self._angle_deg("InitialViewHeadingDegrees", 360)
        if heading_deg is not None:  # measured from north, not from the centre of the canvas
            yaw_deg = heading_deg - (self._angle_deg("PoseHeadingDegrees", 360) or 0)
            yaw_deg = (yaw_deg + 180) % 360 - 180
        asked_pitch_deg = self._angle_deg("InitialViewPitchDegrees", 90)
        fov_x_deg = self._angle_deg("InitialHorizontalFOVDegrees", 360)
        return InitialView(
            yaw_deg=yaw_deg,
            pitch_deg=pitch_deg if asked_pitch_deg is None else asked_pitch_deg,
            roll_deg=self._angle_deg("InitialViewRollDegrees", 360) or 0.0,
            fov_x_deg=min(fov_x_deg, _WIDEST_VIEW_DEG) if fov_x_deg and fov_x_deg > 0 else None,
        )

    def _tagged_size(self, picture: Picture) -> tuple[float, float]:
        """Return the picture's size as tagged, or raise ValueError if its shape differs.

        The tags still hold after a resize, which keeps the shape, but not after a crop.
        """
        width = self._size("CroppedAreaImageWidthPixels", picture.width)
        height = self._size("CroppedAreaImageHeightPixels", width / picture.aspect)
        sizes = [(width, height)]
        if picture.was_transposed:  # some apps tag the size from before the EXIF rotation
            sizes.append((height, width))
        for across, down in sizes:
            misfit = abs(down * picture.width / across - picture.height)
            if misfit <= max(_SLACK_PIXELS, picture.height / _SLACK_ONE_IN):
                return across, down
        raise ValueError(
            f"it describes {width:g}x{height:g} pixels and the picture has another shape"
        )

    def _cylinder(self, width: float, height: float) -> Cylinder:
        full_width = self._size("FullPanoWidthPixels")
        left = self._number("CroppedAreaLeftPixels", (full_width - width) / 2)
        top = self._number("CroppedAreaTopPixels", -height / 2)
        # Phones measure `top` from the horizon, as a cylinder has no full height. Other apps
        # measure it from the top of a canvas, or just write 0. Take the reading that puts the
        # horizon nearer to the middle of the picture.
        horizons = [-top, self._number("FullPanoHeightPixels", height) / 2 - top]
        horizon = min(horizons, key=lambda row: abs(row - height / 2))
        if top < 0 and "FullPanoHeightPixels" not in self.tags:
            horizon = -top
        if (
            width > _MOST_OVERSHOOT * full_width
            or max(abs(left), abs(horizon), height / _TALLEST_CYLINDER) > full_width
        ):
            raise ValueError("it reaches beyond its canvas")
        full_width = max(full_width, width)  # a sweep may overshoot its start a little
        return Cylinder(
            left / full_width % 1,
            0.5 - 2 * horizon / full_width,
            width / full_width,
            2 * height / full_width,
        )

    def _equirect(self, width: float, height: float) -> Equirect:
        full_width = self._size("FullPanoWidthPixels")
        full_height = self._size("FullPanoHeightPixels", full_width / 2)
        left = self._number("CroppedAreaLeftPixels", (full_width - width) / 2)
        top = self._number("CroppedAreaTopPixels", (full_height - height) / 2)
        if full_width > _WIDEST_CANVAS * full_height + _SLACK_PIXELS:
            raise ValueError(f"its canvas of {full_width:g}x{full_height:g} is not a whole sphere")
        overhang = max(-top, top + height - full_height, width - full_width)
        if overhang > _SLACK_PIXELS or abs(left) > full_width:
            raise ValueError("it reaches beyond its canvas")
        width, height = min(width / full_width, 1.0), min(height / full_height, 1.0)
        return Equirect(
            left / full_width % 1, min(max(top / full_height, 0.0), 1 - height), width, height
        )

    def _size(self, name: str, default: float | None = None) -> float:
        if (size := self._number(name, default)) < 1:
            raise ValueError("a size in it is not positive")
        return size

    def _number(self, name: str, default: float | None = None) -> float:
        if name not in self.tags:
            if default is None:
                raise ValueError(f"{name} is missing")
            return default
        try:
            value = float(self.tags[name].replace(",", "."))  # some apps use a decimal comma
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise ValueError(f"{name} is not a number")
        return value

    def _angle_deg(self, name: str, limit_deg: float) -> float | None:
        if name not in self.tags:
            return None
        try:
            if abs(angle_deg := self._number(name)) <= limit_deg:
                return angle_deg
        except ValueError:
            pass
        self.warn(f"its GPano tag {name} was ignored, as it is no angle within ±{limit_deg}°")
        return None
