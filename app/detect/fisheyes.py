"""How two fisheye lenses were mounted. Cameras lay their sensors on their sides to save room."""

import math
from dataclasses import replace

import numpy as np

from ..arrays import Floats
from ..directions import direction_from_panorama, texel_centres
from ..layouts.dual_fisheye import DualFisheye
from ..layouts.extent import canvas_from_world
from .seams import LEVEL
from .thumbnail import Thumbnail

_CLEARLY_BETTER = 0.7  # in `_uprightness`


def matched(thumbnail: Thumbnail, lens: DualFisheye) -> DualFisheye:
    """With the second circle upside down, if only then do the lenses agree where they overlap."""
    first, last = lens.circles
    upside_down = replace(last, radius_u=-last.radius_u, radius_v=-last.radius_v)
    other = replace(lens, circles=(first, upside_down))
    return other if _mismatch(thumbnail, other) + LEVEL < 0.7 * _mismatch(thumbnail, lens) else lens


def likely_roll_deg(thumbnail: Thumbnail, lens: DualFisheye) -> float:
    """0 for upright lenses, or ±90 for lenses on their sides.

    The overlap cannot tell, as both turn together. So the usual mounting for such a frame stands,
    unless the scene speaks clearly against it.
    """
    first, last = lens.circles
    has_band_below = first.v + first.radius_v < 0.95 and first.v < 0.48  # as a Ricoh Theta writes
    usual = [90.0 if has_band_below else 0.0]
    if last.radius_v < 0:  # one circle upside down is likelier to be both a quarter turned
        usual = [90.0, -90.0]
    return max(
        (0.0, 90.0, -90.0),
        key=lambda roll: _uprightness(thumbnail, lens, roll) + _CLEARLY_BETTER * (roll in usual),
    )


def _mismatch(thumbnail: Thumbnail, lens: DualFisheye) -> float:
    """Between the two lenses' pictures of the seam, in arcs long enough to hide parallax."""
    bearings = np.linspace(0, 2 * np.pi, 24 * 16, endpoint=False)
    seam = np.stack([np.cos(bearings), np.sin(bearings), 0 * bearings], axis=-1)
    first, last = (
        thumbnail.look(lens.uv_in_circle(index, seam + np.array([0, 0, inwards])))
        for index, inwards in enumerate((-0.03, 0.03))
    )
    difference = (first - last).reshape(24, 16, 3).mean(axis=1)
    return float(np.abs(difference - difference.mean(axis=0)).mean())  # exposures may differ


def _uprightness(thumbnail: Thumbnail, lens: DualFisheye, roll_deg: float) -> float:
    """How much the scene, so rolled, looks like one with an up and a down.

    The weights are rounded from a logistic fit to real panoramas, upright and on their sides.
    """
    uv = texel_centres(256, 128)[16:-16]  # the poles tell little
    world = direction_from_panorama(uv)
    shades = thumbnail.look(lens.uv_from_direction(world @ canvas_from_world((0, roll_deg)).T))
    height = world[..., 1]
    area = np.sqrt(1 - height**2)

    def mean(values: Floats, weights: Floats = area) -> float:
        return float(np.average(values, weights=weights))

    def from_above(values: Floats) -> float:
        return mean(values * height) / (math.sqrt(mean(values**2) * mean(height**2)) + LEVEL / 10)

    shades = shades - np.average(shades.mean(axis=1), axis=0, weights=area[:, 0])
    light, blueness = shades @ (0.2, 0.6, 0.2), shades @ (-1, 0, 1)
    of_rows = np.broadcast_to((shades.mean(axis=1) ** 2).sum(axis=-1, keepdims=True), area.shape)
    varies_by_pitch = mean(of_rows) / (mean((shades**2).sum(axis=-1)) + LEVEL**2)

    down, across = np.gradient(light)
    edges = area * np.hypot(down, across / area).clip(1e-6, 0.075)
    plumb_or_level = mean(np.cos(4 * np.arctan2(down, across / area)), edges)
    near_horizon = mean(np.abs(height)) - mean(np.abs(height), edges)
    return (
        from_above(light)
        + 2 * from_above(blueness)
        + 6 * varies_by_pitch
        + 10 * plumb_or_level
        + 25 * near_horizon
    )
