"""The options for reading a sky. Most override something that would be detected."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from ..layouts.table import LAYOUTS
from .kinds import Choice, Count, Direction, Number, RangeAndPower, Seed, Text, Tilt
from .option_set import OptionSet

STEREO = ("over-under", "side-by-side", "none")
DEFAULT_MAX_PIXELS = 1_000_000_000  # a panorama of 44720 × 22360

_GROUP = "reading a sky"
_SHADER = "shader skies"


@dataclass(frozen=True, eq=False, kw_only=True)
class ReadingOptions(OptionSet):
    layout: Annotated[str | None, Choice(_GROUP, "overrides what is detected", (*LAYOUTS,))] = None
    face_order: Annotated[
        str | Sequence[str] | None,
        Text(_GROUP, "each picture's face and turn: px,nx,py:90,ny,pz,nz", metavar="LIST"),
    ] = None
    span: Annotated[
        float | None,
        Number(
            _GROUP, "the yaw that a sweep covers, or each fisheye's angle", 1, 360, metavar="DEG"
        ),
    ] = None
    horizon: Annotated[
        float | None,
        Number(
            _GROUP, "where it lies, as a fraction of the height from the top", -1, 2, metavar="F"
        ),
    ] = None
    stereo: Annotated[str | None, Choice(_GROUP, "the top or left eye is used", STEREO)] = None
    pose: Annotated[
        tuple[float, float] | None,
        Tilt(
            _GROUP, "the camera's tilt, to undo; 0,0 ignores a photo's tags", metavar="PITCH,ROLL"
        ),
    ] = None
    rgbm: Annotated[
        tuple[float, float] | None,
        RangeAndPower(
            _GROUP, "light is (rgb * alpha * RANGE) to POWER (default: 2)", metavar="RANGE[,POWER]"
        ),
    ] = None
    sun: Annotated[
        tuple[float, float] | None,
        Direction(_SHADER, "where it stands, in degrees (default: 35,25)", metavar="YAW,PITCH"),
    ] = None
    haze: Annotated[
        float | None, Number(_SHADER, "how thick the air is (default: 0.3)", 0, 1, metavar="0..1")
    ] = None
    clouds: Annotated[
        float | None, Number(_SHADER, "from clear to overcast (default: 0.4)", 0, 1, metavar="0..1")
    ] = None
    seed: Annotated[
        int | None, Seed(_SHADER, "other clouds, or another galaxy (default: 0)", metavar="N")
    ] = None
    max_pixels: Annotated[
        int, Count(_GROUP, f"refuse a larger sky (default: {DEFAULT_MAX_PIXELS:,})", metavar="N")
    ] = DEFAULT_MAX_PIXELS
