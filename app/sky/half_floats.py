"""Warning when a sky is too bright for 16-bit floats."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..arrays import Pixels
from ..base.errors import warn
from ..color import FLOAT16_MAX
from .model import Cube, Panorama


def warning_past_float16(name: str, pixels: Cube | Panorama) -> Cube | Panorama:
    """Return the same pixels, and warn once if any value is too large for float16.

    A cube is checked at once. A panorama is checked later, as its strips are read.
    """
    is_quiet = pixels.dtype != np.float32

    def check(part: Pixels) -> Pixels:
        nonlocal is_quiet
        if not is_quiet and part.max() > FLOAT16_MAX:
            is_quiet = True
            warn(
                f"{name}: has values above 65504, the most that float16 holds, so they were "
                "clamped; converting to .exr, .hdr or .tif keeps them"
            )
        return part

    if is_quiet:
        return pixels
    if isinstance(pixels, Cube):
        return replace(pixels, faces=tuple(map(check, pixels.faces)))

    def strips() -> Iterator[Pixels]:
        return map(check, pixels.strips())

    return replace(pixels, strips=strips)
