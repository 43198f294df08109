"""The directional light that matches a sky's sun, in the parts that every engine's code shares."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..color import from_linear
from ..directions import direction_from_panorama
from .engine import Sunlight

_SUN_DIAMETER_DEG = 0.53


@dataclass(frozen=True)
class Light:
    towards_sun: tuple[float, ...]  # a unit vector, in our axes
    # The way that the light travels, as a camera's angles. The pitch is negative for a sun above.
    yaw_deg: float
    pitch_deg: float
    diameter_deg: float
    color_linear: tuple[float, ...]  # its largest channel is 1
    irradiance: float  # of that channel, in the file's units
    is_measured: bool

    @classmethod
    def matching(cls, sun: Sunlight) -> "Light":
        towards = direction_from_panorama((0.5 + sun.yaw_deg / 360, 0.5 - sun.pitch_deg / 180))
        is_measured = sun.irradiance is not None
        # If the sun's strength is unknown, use π: a white surface that faces it is then just white.
        rgb = sun.irradiance or (math.pi,) * 3
        return cls(
            towards_sun=tuple(towards.tolist()),
            yaw_deg=sun.yaw_deg % 360 - 180,
            pitch_deg=-sun.pitch_deg,
            # The measured radius of a clipped sun is its glare's, so use the real sun's.
            diameter_deg=2 * sun.radius_deg if is_measured else _SUN_DIAMETER_DEG,
            color_linear=tuple(each / (max(rgb) or 1) for each in rgb),
            irradiance=max(rgb),
            is_measured=is_measured,
        )

    @property
    def color_hex(self) -> str:
        """The colour in sRGB, as RRGGBB."""
        srgb = from_linear(np.array([[self.color_linear]], np.float32), np.dtype(np.uint8))
        return srgb.tobytes().hex().upper()

    def note(self, prefix: str = "") -> str:
        """Return the lines that introduce the light, each starting with `prefix`."""
        lines = [
            "Optional: a light that matches the sun, to cast shadows.",
            "The sky already holds this light, so with both the sun counts twice.",
        ]
        if not self.is_measured:
            lines.append("The sun's strength and colour are unknown, so set them by eye.")
        return "\n".join(prefix + line for line in lines)


def number(value: float) -> str:
    """Return four significant digits, always with a point, which Rust needs for a float."""
    return np.format_float_positional(value + 0.0, precision=4, fractional=False, trim="0")


def numbers(values: Iterable[float]) -> str:
    """Return the parts of a vector or a colour, with commas between them."""
    return ", ".join(number(round(each, 4)) for each in values)
