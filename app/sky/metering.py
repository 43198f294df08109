"""Automatic exposure. It is needed because HDR files have no standard unit of brightness."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..arrays import Floats, Pixels
from ..base.caching import kept_with_argument
from ..color import LUMINANCE
from ..directions import direction_from_face, texel_centres
from ..layouts.extent import canvas_from_world
from ..options.kinds import Auto
from .formula import DRAFT_DETAIL
from .model import Cube, Panorama, Sky
from .shader_sky import in_less_detail

_MIDDLE_GREY = 0.18
_DARKEST_LAND = 0.105  # sunlit land meters at about this, or above
_MOST_LIFT_STOPS = 1.0
_STEPS_UV = np.array([(0, 0), (1e-5, 0), (0, 1e-5)])


def exposure_stops(sky: Sky, chosen: float | Auto) -> float:
    if chosen != "auto":
        return chosen
    if sky.opening_stops is not None:
        return sky.opening_stops
    # An SDR image or an Ultra HDR photo already has the exposure that its author chose.
    is_exposed = not sky.hdr or sky.base is not None
    return 0.0 if is_exposed else _metered_stops(sky.typical().pixels)


@kept_with_argument
def _metered_stops(pixels: Cube | Panorama) -> float:
    """Return the exposure, in stops, that brings the typical luminance to middle grey.

    The exposure is raised if the land would be dark, as it is under a low sun. It is then lowered
    if more than a tenth of the sky would be brighter than white.
    """
    luminance, weights, directions = _samples(in_less_detail(pixels, DRAFT_DETAIL))
    is_lit = (luminance > 0) & (weights > 0)  # ignore a black floor or border
    if not is_lit.any():
        return 0.0

    def stops_at(shares: ArrayLike, chosen: NDArray[np.bool_]) -> float:
        """Return the mean, in stops, of these quantiles of the chosen samples."""
        order = np.argsort(luminance[chosen])
        stops, share = np.log2(luminance[chosen][order]), np.cumsum(weights[chosen][order])
        return float(np.mean(np.interp(np.asarray(shares), share / share[-1], stops)))

    # The darkest and the brightest parts are left out, so that a sun does not darken the rest.
    exposure = math.log2(_MIDDLE_GREY) - stops_at(np.linspace(0.25, 0.95, 32), is_lit)
    is_land = is_lit & (directions @ canvas_from_world(pixels.pose_deg)[:, 1] < 0)
    if is_land.any():
        for_land = math.log2(_DARKEST_LAND) - stops_at(0.5, is_land)
        exposure = min(max(for_land, exposure), exposure + _MOST_LIFT_STOPS)
    return round(min(exposure, -stops_at(0.9, is_lit)), 2)


def _samples(pixels: Cube | Panorama) -> tuple[Floats, Floats, Floats]:
    """Return luminance samples from all over the sky, the area each covers, and its direction."""
    if isinstance(pixels, Cube):
        luminance = np.concatenate([_across(face[:: len(face) // 64 + 1]) for face in pixels.faces])
        uv = texel_centres(luminance.shape[1], len(luminance) // 6)
        directions = np.concatenate([direction_from_face(face, uv) for face in range(6)])
        return luminance.ravel(), np.ones(luminance.size), directions.reshape(-1, 3)
    step = pixels.height // 256 + 1
    luminance = np.concatenate([_across(strip[::step]) for strip in pixels.strips()])
    uv = texel_centres(*luminance.shape[::-1])
    here, across, down = (pixels.lens.direction_from_uv(uv + step) for step in _STEPS_UV)
    solid_angles = np.linalg.norm(np.cross(across - here, down - here), axis=-1)
    weights = np.nan_to_num(solid_angles)  # NaN is outside a lens's circles
    return luminance.ravel(), weights.ravel(), here.reshape(-1, 3)


def _across(rows: Pixels) -> Floats:
    luminance: Floats = rows[:, :: rows.shape[1] // 256 + 1, :3].astype(float) @ LUMINANCE
    return luminance
