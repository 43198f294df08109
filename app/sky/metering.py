"""Automatic exposure. It is needed because HDR files have no standard unit of brightness."""

import math

import numpy as np

from ..arrays import Floats, Pixels
from ..base.caching import kept_with_argument
from ..color import LUMINANCE
from ..directions import texel_centres
from ..options.kinds import Auto
from .model import Cube, Panorama, Sky

_MIDDLE_GREY = 0.18
_STEPS_UV = np.array([(0, 0), (1e-5, 0), (0, 1e-5)])


def exposure_stops(sky: Sky, chosen: float | Auto) -> float:
    if chosen != "auto":
        return chosen
    # An SDR image or an Ultra HDR photo already has the exposure that its author chose.
    is_exposed = not sky.hdr or sky.base is not None
    return 0.0 if is_exposed else _metered_stops(sky.video.typical if sky.video else sky.pixels)


@kept_with_argument
def _metered_stops(pixels: Cube | Panorama) -> float:
    """Return the exposure, in stops, that brings the typical luminance to middle grey.

    The exposure is lowered if more than a tenth of the sky would be brighter than white.
    """
    luminance, weights = _samples(pixels)
    is_lit = (luminance > 0) & (weights > 0)  # ignore a black floor or border
    if not is_lit.any():
        return 0.0
    order = np.argsort(luminance[is_lit])
    stops, share = np.log2(luminance[is_lit][order]), np.cumsum(weights[is_lit][order])
    # The darkest and the brightest parts are left out, so that a sun does not darken the rest.
    typical = np.interp(np.linspace(0.25, 0.95, 32), share / share[-1], stops).mean()
    bright = np.interp(0.9, share / share[-1], stops)
    return round(float(min(math.log2(_MIDDLE_GREY) - typical, -bright)), 2)


def _samples(pixels: Cube | Panorama) -> tuple[Floats, Floats]:
    """Return luminance samples from all over the sky, and a weight for the area each covers."""
    if isinstance(pixels, Cube):
        luminance = np.concatenate([_across(face[:: len(face) // 64 + 1]) for face in pixels.faces])
        return luminance.ravel(), np.ones(luminance.size)
    step = pixels.height // 256 + 1
    luminance = np.concatenate([_across(strip[::step]) for strip in pixels.strips()])
    uv = texel_centres(*luminance.shape[::-1])
    here, across, down = (pixels.lens.direction_from_uv(uv + step) for step in _STEPS_UV)
    solid_angles = np.linalg.norm(np.cross(across - here, down - here), axis=-1)
    return luminance.ravel(), np.nan_to_num(solid_angles).ravel()  # NaN is outside a lens's circles


def _across(rows: Pixels) -> Floats:
    luminance: Floats = rows[:, :: rows.shape[1] // 256 + 1, :3].astype(float) @ LUMINANCE
    return luminance
