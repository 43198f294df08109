"""What a video's metadata says of its layout, by Google's Spherical Video specification.

FFmpeg parses most of both versions, in MP4 and Matroska, and attaches the result to each frame as
the C structs `AVSphericalMapping` and `AVStereo3D`. It passes over version 1's crop, and version
2's meshes and right-left pairs, so those are read from the file.
"""

import re
import struct
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ...layouts.equirect import Equirect
from ...layouts.extent import LEVEL_POSE, Pose
from ...layouts.grids import WIDE_GRID
from ...layouts.layout import SkyLayout
from . import matroska, mp4_boxes

_WHOLE, _CUBE, _PART, _FRONT_HALF = range(4)  # of enum AVSphericalProjection
_STEREO = {0: "none", 1: "side-by-side", 2: "over-under"}  # enum AVStereo3DType
_INVERTED = 1  # AV_STEREO3D_FLAG_INVERT
_RIGHT_LEFT = b"\x04"  # the stereo mode in an `st3d` box
_LEAST_SHARE = 0.001  # of the sphere's width or height; a smaller part is a mistake


@dataclass(frozen=True)
class SphericalTags:
    layout: SkyLayout | None = None
    stereo: str | None = None  # as `--stereo` names it
    pose_deg: Pose = LEVEL_POSE  # its yaw is left out, as a photo's compass heading is
    cube_padding: int = 0  # pixels around each face
    is_right_eye_first: bool = False
    has_mesh: bool = False  # triangles that map the picture to the sphere, which we do not read

    @classmethod
    def of(cls, frame: Any, path: Path, container: str) -> "SphericalTags":
        tags = cls._of_frame(frame)
        if container == "matroska":
            return replace(tags, has_mesh=matroska.has_mesh(path))
        if container != "mov":
            return tags
        boxes = mp4_boxes.spherical_boxes(path)
        if boxes.get(b"st3d", b"")[4:5] == _RIGHT_LEFT:
            tags = replace(tags, stereo="side-by-side", is_right_eye_first=True)
        if b"mshp" in boxes or b"ytmp" in boxes:  # the second is YouTube's own
            return replace(tags, has_mesh=True)
        if tags.layout == Equirect() and b"uuid" in boxes and b"equi" not in boxes:
            width = frame.width // 2 if tags.stereo == "side-by-side" else frame.width
            height = frame.height // 2 if tags.stereo == "over-under" else frame.height
            return replace(tags, layout=_version_1_part(boxes[b"uuid"], width, height))
        return tags

    @classmethod
    def _of_frame(cls, frame: Any) -> "SphericalTags":
        tags = cls()
        if data := frame.side_data.get("STEREO3D"):
            kind, flags = struct.unpack_from("=2i", bytes(data))
            tags = cls(stereo=_STEREO.get(kind), is_right_eye_first=bool(flags & _INVERTED))
        if not (data := frame.side_data.get("SPHERICAL")):
            return tags

        projection, _, pitch, roll, *bounds, padding = struct.unpack_from("=4i5I", bytes(data))
        left, top, right, bottom = (round(each / 2**32, 7) for each in bounds)
        part = Equirect(left, top, 1 - left - right, 1 - top - bottom)
        layouts = {
            _WHOLE: Equirect(),
            _CUBE: WIDE_GRID,
            _PART: part if min(part.width, part.height) > _LEAST_SHARE else None,
            _FRONT_HALF: Equirect().spanning(180),
        }
        pose_deg = (pitch / 2**16, roll / 2**16)
        return replace(
            tags, layout=layouts.get(projection), pose_deg=pose_deg, cube_padding=padding
        )


def _version_1_part(xml: bytes, eye_width: int, eye_height: int) -> Equirect:
    """Return the part of the sphere that the crop tags give, or the whole if they make no sense."""
    found = re.findall(rb"<GSpherical:(\w+)Pixels>\s*(\d{1,9})\s*<", xml)
    pixels = {name.decode(): int(number) for name, number in found}
    width = pixels.get("CroppedAreaImageWidth") or eye_width
    height = pixels.get("CroppedAreaImageHeight") or eye_height
    full_width = pixels.get("FullPanoWidth") or width
    full_height = pixels.get("FullPanoHeight") or height
    left, top = pixels.get("CroppedAreaLeft", 0), pixels.get("CroppedAreaTop", 0)
    if left + width > full_width or top + height > full_height:
        return Equirect()
    part = Equirect(left / full_width, top / full_height, width / full_width, height / full_height)
    return part if min(part.width, part.height) > _LEAST_SHARE else Equirect()
