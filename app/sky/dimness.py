"""Noticing an HDR sky that is too dim for the default tone map.

Khronos PBR Neutral takes the grey out of dark colours. That deepens a picture's shadows, but a sky
that is dark all over is left with only its tints, and turns purple, blue or black.
"""

import numpy as np

from ..base.caching import kept_with_argument
from ..base.errors import warn
from ..base.spelling import spelled
from ..color import LUMINANCE
from ..options.kinds import Auto
from .formula import DRAFT_DETAIL
from .model import Cube, Panorama, Sky
from .shader_sky import in_less_detail

_DARK_LUMINANCE = 0.08  # where shaders/common/tonemap/neutral.wgsl's dark range ends
_HIGHLIGHT_SHARE = 0.01  # more than a sun covers, but less than a night's lamps and their glow
_SAMPLES_ACROSS = 256


def dimness_warning(sky: Sky, exposure: float | Auto, tonemap: str) -> str | None:
    """Return a warning if even the sky's highlights are in the tone map's dark range."""
    # A moving sky is left alone, as one dark frame says little about the rest.
    if tonemap != "neutral" or exposure == "auto" or not sky.hdr or sky.moves:
        return None
    if sky.opening_stops is not None:  # a built-in shader's night is meant to be dark
        return None
    gain = 2 ** max(exposure, 0)  # someone who darkens a bright sky means to
    if not 0 < gain * _highlight_luminance(sky.pixels) < _DARK_LUMINANCE:
        return None
    return (
        "the sky is so dim that tone mapping distorts its colours; "
        f"give {spelled('exposure', 'auto')} to brighten it"
    )


def warn_if_dim(sky: Sky, exposure: float | Auto, tonemap: str) -> None:
    if warning := dimness_warning(sky, exposure, tonemap):
        warn(f"{sky.name}: {warning}")


@kept_with_argument
def _highlight_luminance(pixels: Cube | Panorama) -> float:
    """Return the luminance that the brightest pixels reach, or `_DARK_LUMINANCE` if it is more.

    The limit lets it stop after the first few rows of most skies, rather than decode them all.
    """
    pixels = in_less_detail(pixels, DRAFT_DETAIL)
    step = pixels.width // _SAMPLES_ACROSS + 1
    row_count = pixels.height * (6 if isinstance(pixels, Cube) else 1)
    samples, bright_rows = [], 0.0
    for part in pixels.parts():
        luminance = part[::step, ::step, :3].astype(float) @ LUMINANCE
        bright_rows += len(part) * float(np.mean(luminance >= _DARK_LUMINANCE))
        if bright_rows > _HIGHLIGHT_SHARE * row_count:
            return _DARK_LUMINANCE
        samples.append(luminance.ravel())
    return min(float(np.quantile(np.concatenate(samples), 1 - _HIGHLIGHT_SHARE)), _DARK_LUMINANCE)
