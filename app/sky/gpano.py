"""Photo Sphere tags (GPano, in XMP): a photo's place on the sphere, its pose and first view."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..directions import direction_from_panorama, panorama_from_direction
from .formats.picture import Picture
from .model import Crop, InitialView

NAMESPACE = "http://ns.google.com/photos/1.0/panorama/"
_SLACK_PIXELS = 2  # stitchers round each size on its own


@dataclass(frozen=True)
class PhotoSphere:
    tags: dict[str, str]
    warn: Callable[[str], None]
    from_camera: bool = False

    @classmethod
    def of(cls, picture: Picture) -> "PhotoSphere":
        """Read the tags, whether they are written as attributes or as elements."""
        xmp, warn = picture.xmp, picture.warn
        if NAMESPACE.encode() not in xmp:
            return cls({}, warn)
        from defusedxml import ElementTree

        try:
            # Writers pad the packet, and some leave stray bytes after it.
            packet = re.sub(rb"<\?xpacket end.*", b"", xmp, flags=re.DOTALL).strip(b"\0 \t\r\n")
            root = ElementTree.fromstring(packet.decode(errors="replace"), forbid_dtd=True)
        except (ElementTree.ParseError, ValueError):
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
        if projection.lower() != "equirectangular":
            warn(f"its GPano tags were ignored, as the projection is {projection[:40]!r}")
            return cls({}, warn)
        return cls(tags, warn, from_camera="camera" in picture.metadata)

    def crop(self, width: int, height: int) -> Crop | None:
        """Where a picture of this size lies, or None if the tags do not say or cannot be right."""
        if not any(name.startswith(("FullPano", "CroppedArea")) for name in self.tags):
            return None
        try:
            return self._crop(width, height)
        except ValueError as error:
            self.warn(f"its GPano crop was ignored, as {error}")
            return None

    def canvas_from_world(self) -> Floats:
        """Undo the camera's pitch and roll. The heading only says where north is."""
        pitch_rad = math.radians(self._angle_deg("PosePitchDegrees", 90) or 0)
        roll_rad = math.radians(self._angle_deg("PoseRollDegrees", 360) or 0)
        cos, sin = math.cos(pitch_rad), math.sin(pitch_rad)
        nose_up = np.array([[1, 0, 0], [0, cos, -sin], [0, sin, cos]])
        cos, sin = math.cos(roll_rad), math.sin(roll_rad)
        top_to_the_right = np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])
        # The roll is read in two ways. By Google's formula it is the camera's, and the horizon
        # lies anticlockwise in the picture. The 360GPanoReference images instead give
        # the anticlockwise turn that levels the picture once its pitch is set.
        world_from_canvas: Floats = (
            nose_up @ top_to_the_right if self.from_camera else top_to_the_right.T @ nose_up
        )
        return world_from_canvas.T

    def initial_view(self, crop: Crop) -> InitialView:
        """The view that the tags ask for. What they leave out faces the content."""
        yaw_deg, pitch_deg = self._facing_deg(crop)
        heading_deg = self._angle_deg("InitialViewHeadingDegrees", 360)
        if heading_deg is not None:  # from north, not from the centre of the canvas
            yaw_deg = heading_deg - (self._angle_deg("PoseHeadingDegrees", 360) or 0)
        asked_pitch_deg = self._angle_deg("InitialViewPitchDegrees", 90)
        fov_x_deg = self._angle_deg("InitialHorizontalFOVDegrees", 360)
        return InitialView(
            yaw_deg=(yaw_deg + 180) % 360 - 180,
            pitch_deg=pitch_deg if asked_pitch_deg is None else asked_pitch_deg,
            roll_deg=self._angle_deg("InitialViewRollDegrees", 360) or 0.0,
            fov_x_deg=min(fov_x_deg, 170.0) if fov_x_deg and fov_x_deg > 0 else None,
        )

    def _facing_deg(self, crop: Crop) -> tuple[float, float]:
        centre = (crop.left + crop.width / 2, crop.top + crop.height / 2)
        u, v = panorama_from_direction(direction_from_panorama(centre) @ self.canvas_from_world())
        near_horizon = crop.height == 1 or abs(v - 0.5) < crop.height / 8
        return (
            0.0 if crop.width == 1 else float(u - 0.5) * 360,
            0.0 if near_horizon else float(0.5 - v) * 180,
        )

    def _crop(self, file_width: int, file_height: int) -> Crop:
        width = self._number("CroppedAreaImageWidthPixels", file_width)
        height = self._number("CroppedAreaImageHeightPixels", width * file_height / file_width)
        full_width = self._number("FullPanoWidthPixels")
        full_height = self._number("FullPanoHeightPixels", full_width / 2)
        left = self._number("CroppedAreaLeftPixels", (full_width - width) / 2)
        top = self._number("CroppedAreaTopPixels", (full_height - height) / 2)
        if min(width, height, full_width, full_height) < 1:
            raise ValueError("a size in it is not positive")
        # Fractions of the canvas survive a resize, but not a later crop.
        if abs(height * file_width / width - file_height) > max(_SLACK_PIXELS, file_height / 100):
            raise ValueError(
                f"it describes {width:g}x{height:g} pixels and the picture has another shape"
            )
        if full_width > 2.02 * full_height + _SLACK_PIXELS:
            raise ValueError(f"its canvas of {full_width:g}x{full_height:g} is not a whole sphere")
        overhang = max(-top, top + height - full_height, width - full_width)
        if overhang > _SLACK_PIXELS or abs(left) > full_width:
            raise ValueError("it reaches beyond its canvas")
        width, height = min(width / full_width, 1.0), min(height / full_height, 1.0)
        return Crop(
            left / full_width % 1, min(max(top / full_height, 0.0), 1 - height), width, height
        )

    def _number(self, name: str, default: float | None = None) -> float:
        if name not in self.tags:
            if default is None:
                raise ValueError(f"{name} is missing")
            return default
        try:
            value = float(self.tags[name].replace(",", "."))  # some apps write in their locale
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
