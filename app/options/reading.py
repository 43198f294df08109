"""The options for reading a sky. Each overrides something that would be detected."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from .kinds import Choice, Count, Text, Tilt
from .option_set import OptionSet

CUBE_LAYOUTS = ("cross", "vertical-cross", "strip", "3x2")
LAYOUTS = ("equirect", "faces", *CUBE_LAYOUTS)
DEFAULT_MAX_PIXELS = 1_000_000_000  # a panorama of 44720 × 22360

_GROUP = "reading a sky"


@dataclass(frozen=True, eq=False, kw_only=True)
class ReadingOptions(OptionSet):
    layout: Annotated[str | None, Choice(_GROUP, "overrides what is detected", LAYOUTS)] = None
    face_order: Annotated[
        str | Sequence[str] | None,
        Text(_GROUP, "of a strip or a numbered set, as in pz,px,nz,nx,py,ny", metavar="LIST"),
    ] = None
    pose: Annotated[
        tuple[float, float] | None,
        Tilt(
            _GROUP, "the camera's tilt, to undo; 0,0 ignores a photo's tags", metavar="PITCH,ROLL"
        ),
    ] = None
    max_pixels: Annotated[
        int, Count(_GROUP, f"refuse a larger sky (default: {DEFAULT_MAX_PIXELS:,})", metavar="N")
    ] = DEFAULT_MAX_PIXELS
