"""Detecting how a 360° camera's two fisheye images are rotated.

Cameras often mount their sensors sideways to save room.
"""

import math
from dataclasses import replace

import numpy as np

from ..arrays import Floats
from ..directions import direction_from_panorama, texel_centres
from ..layouts.dual_fisheye import DualFisheye
from ..layouts.extent import canvas_from_world
from .seams import LEVEL
from .thumbnail import Thumbnail

_CLEARLY_BETTER = 0.7  # how much higher an unusual roll must score in `_uprightness`


def matched(thumbnail: Thumbnail, lens: DualFisheye) -> DualFisheye:
    """Return `lens`, with its second circle upside down if that clearly improves the seam."""
    first, last = lens.circles
    upside_down = replace(last, radius_u=-last.radius_u, radius_v=-last.radius_v)
    other = replace(lens, circles=(first, upside_down))
    return other if _mismatch(thumbnail, other) + LEVEL < 0.7 * _mismatch(thumbnail, lens) else lens


def likely_roll_deg(thumbnail: Thumbnail, lens: DualFisheye) -> float:
    """Return 0 for upright lenses, or ±90 for lenses on their sides.

    The seam cannot tell, because a roll turns both images together. So assume the usual mounting
    for this kind of frame, unless another roll makes the scene look clearly more upright.
    """
    first, last = lens.circles
    # A Ricoh Theta, whose lenses lie sideways, leaves a blank band below the circles.
    has_band_below = first.v + first.radius_v < 0.95 and first.v < 0.48
    usual = [90.0 if has_band_below else 0.0]
    # Circles that are 180° apart were probably each turned 90°, in opposite directions.
    if last.radius_v < 0:
        usual = [90.0, -90.0]
    return max(
        (0.0, 90.0, -90.0),
        key=lambda roll: _uprightness(thumbnail, lens, roll) + _CLEARLY_BETTER * (roll in usual),
    )


def _mismatch(thumbnail: Thumbnail, lens: DualFisheye) -> float:
    """Return how much the two lenses' images differ along the seam between them.

    Differences are averaged over 15° arcs, which are long enough to hide parallax.
    """
    bearings = np.linspace(0, 2 * np.pi, 24 * 16, endpoint=False)
    seam = np.stack([np.cos(bearings), np.sin(bearings), 0 * bearings], axis=-1)
    first, last = (
        thumbnail.look(lens.uv_in_circle(index, seam + np.array([0, 0, inwards])))
        for index, inwards in enumerate((-0.03, 0.03))
    )
    difference = (first - last).reshape(24, 16, 3).mean(axis=1)
    return float(np.abs(difference - difference.mean(axis=0)).mean())  # exposures may differ


def _uprightness(thumbnail: Thumbnail, lens: DualFisheye, roll_deg: float) -> float:
    """Score how upright the scene looks after a roll of `roll_deg`. Higher is more upright.

    An upright scene is brighter and bluer above, and its colour varies mainly with pitch. Its edges
    are mostly vertical or horizontal, and gather near the horizon. The weights of these five clues
    are rounded from a logistic fit to real panoramas, upright and on their sides.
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
