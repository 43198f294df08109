"""Where a sky is to be covered: its holes, and the cap below the camera."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from ...arrays import Floats
from ...directions import direction_from_panorama, texel_centres
from ...layouts.extent import covers
from ...sky.model import Sky
from .fill import GRID_HEIGHT, GRID_WIDTH

Mask = NDArray[np.bool_]

# Holes are found in a survey: a small, level panorama of the sky, in linear light.
SURVEY_WIDTH = 2 * GRID_WIDTH
FAR_DEG = 180.0

_BLACK_IN_8_BITS = 0.001  # 3 of 255, as JPEG does not keep black exactly
# A survey's texel is black only if all that it blends is, so a hole is this much larger than found.
_UNSEEN_RIM_DEG = 0.75


def holes_in(sky: Sky, survey: Floats) -> Mask:
    """Return what the picture does not cover, and any black that joins that or a pole.

    A stitcher leaves such black where it had no photo. Black elsewhere is part of the scene.
    """
    black_level = _BLACK_IN_8_BITS if sky.pixels.dtype == np.uint8 else 0
    is_black = survey[..., :3].max(axis=-1) <= black_level
    holes: Mask = np.zeros_like(is_black)
    if sky.lens and not sky.lens.is_whole:
        holes = ~covers(sky.lens, sky.pose_deg, _directions(SURVEY_WIDTH))
    holes[[0, -1]] |= is_black[[0, -1]]
    while (joining := _grown(holes) & is_black & ~holes).any():
        holes |= joining
    return holes


def distance_from_holes_deg(holes: Mask) -> Floats:
    """Return how far each cell of the fill's grid is from the nearest hole. Inside, it is < 0."""
    rim = _directions(SURVEY_WIDTH)[holes & _grown(~holes)]
    if not len(rim):
        return np.full((GRID_HEIGHT, GRID_WIDTH), -FAR_DEG if holes.any() else FAR_DEG)
    cosines = np.array([(row @ rim.T).max(axis=1) for row in _directions(GRID_WIDTH)])
    from_rim_deg = np.degrees(np.arccos(cosines.clip(-1, 1)))
    signed_deg: Floats = np.where(holes[::2, ::2], -from_rim_deg, from_rim_deg)
    return signed_deg - _UNSEEN_RIM_DEG


def distance_from_cap_deg(radius_deg: float) -> Floats:
    """As `distance_from_holes_deg`, for a cap around the nadir."""
    from_nadir_deg: Floats = np.degrees(np.arccos(-_directions(GRID_WIDTH)[..., 1]))
    return from_nadir_deg - radius_deg


def _grown(mask: Mask) -> Mask:
    """Return the mask grown by one cell each way. The left edge joins the right."""
    grown = mask | np.roll(mask, 1, axis=1) | np.roll(mask, -1, axis=1)
    grown[1:] |= mask[:-1]
    grown[:-1] |= mask[1:]
    return grown


@cache
def _directions(width: int) -> Floats:
    return direction_from_panorama(texel_centres(width, width // 2)).astype(np.float32)
