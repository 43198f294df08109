"""What a video's metadata says of its layout, by Google's Spherical Video specification.

FFmpeg parses both versions of it, in MP4 and Matroska, and attaches the result to each frame as the
C structs `AVSphericalMapping` and `AVStereo3D`.
"""

import struct
from dataclasses import dataclass
from typing import Any

from ...layouts.equirect import Equirect
from ...layouts.extent import LEVEL_POSE, Pose
from ...layouts.grids import WIDE_GRID
from ...layouts.layout import SkyLayout

_WHOLE, _CUBE, _PART, _FRONT_HALF = range(4)  # of enum AVSphericalProjection
_STEREO = {0: "none", 1: "side-by-side", 2: "over-under"}  # enum AVStereo3DType


@dataclass(frozen=True)
class SphericalTags:
    layout: SkyLayout | None = None
    stereo: str | None = None  # as `--stereo` names it
    pose_deg: Pose = LEVEL_POSE  # its yaw is left out, as a photo's compass heading is
    cube_padding: int = 0  # pixels around each face

    @classmethod
    def of(cls, frame: Any) -> "SphericalTags":
        stereo = None
        if data := frame.side_data.get("STEREO3D"):
            stereo = _STEREO.get(struct.unpack_from("=i", bytes(data))[0])
        if not (data := frame.side_data.get("SPHERICAL")):
            return cls(stereo=stereo)

        projection, _, pitch, roll, *bounds, padding = struct.unpack_from("=4i5I", bytes(data))
        left, top, right, bottom = (round(each / 2**32, 7) for each in bounds)
        part = Equirect(left, top, 1 - left - right, 1 - top - bottom)
        layouts = {
            _WHOLE: Equirect(),
            _CUBE: WIDE_GRID,
            _PART: part if min(part.width, part.height) > 0.001 else None,
            _FRONT_HALF: Equirect().spanning(180),
        }
        return cls(layouts.get(projection), stereo, (pitch / 2**16, roll / 2**16), padding)
