"""A sky given by a WGSL function, and the values that the function may read."""

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from ..arrays import Floats
from ..directions import direction_from_panorama
from . import wgsl_text

# Detail is counted in samples around the horizon. At this, the real sun is six samples wide.
FULL_DETAIL = 4096
MOVING_DETAIL = 2048  # of a cube map that is made anew for every frame
MEASURING_DETAIL = 2048  # still catches the sun, and smoothing its edge gives its strength
DRAFT_DETAIL = 512

# Each reading option, and the member of the shader's `sky` that it sets.
SETTINGS = {"sun": "to_sun", "haze": "haze", "clouds": "clouds", "seed": "seed"}

# The exposure in stops at which `atmosphere` looks right, by the sun's pitch in degrees.
_ATMOSPHERE_STOPS = {-6: 5.3, -3: 4.4, 0: 3.0, 2: 2.0, 5: 1.2, 15: 0.4, 30: 0.0}


@dataclass(frozen=True)
class Formula:
    path: Path
    code: str
    built_in: str | None = None  # its name, if it is one of ours
    adapter: str | None = None  # runs it, where no device is at hand
    sun: tuple[float, float] = (35.0, 25.0)  # yaw and pitch, in degrees
    haze: float = 0.3
    clouds: float = 0.4
    seed: int = 0
    time_s: float = 0.0
    detail: int = FULL_DETAIL

    @property
    def to_sun(self) -> Floats:
        yaw_deg, pitch_deg = self.sun
        return direction_from_panorama((0.5 + yaw_deg / 360, 0.5 - pitch_deg / 180))

    @property
    def reads(self) -> frozenset[str]:
        """The members of `sky` that the code reads."""
        return _members_read(self.code)

    @property
    def is_draft(self) -> bool:
        return self.detail < MOVING_DETAIL

    @property
    def opening_stops(self) -> float | None:
        """The exposure that suits a built-in sky on a screen. None for a user's own."""
        if self.built_in != "atmosphere":
            return 0.0 if self.built_in else None
        stops = np.interp(self.sun[1], list(_ATMOSPHERE_STOPS), list(_ATMOSPHERE_STOPS.values()))
        return round(float(stops), 3)


@lru_cache(maxsize=16)
def _members_read(code: str) -> frozenset[str]:
    bare = wgsl_text.without_comments(code)
    has_its_own_sky = "sky" in wgsl_text.declared_names(bare)
    return frozenset(() if has_its_own_sky else wgsl_text.members_read(bare, "sky"))
