"""Choosing the initial view for a picture that covers only part of the sphere."""

import math
from functools import lru_cache

import numpy as np

from ..directions import direction_from_panorama, panorama_from_direction
from .band import Band
from .extent import Pose, canvas_from_world, covers
from .layout import Lens

_NARROWEST_DEG = 5.0


def facing_deg(lens: Lens, pose_deg: Pose) -> tuple[float, float]:
    """Return the yaw and pitch at which to look first: the middle of the picture.

    The pitch is 0 instead if the picture extends far enough above and below the horizon.
    """
    if lens.is_whole:
        return 0.0, 0.0
    if not isinstance(lens, Band):
        yaw_deg, pitch_deg = lens.first_view_deg
        seen = direction_from_panorama((0.5 + yaw_deg / 360, 0.5 - pitch_deg / 180))
        u, v = panorama_from_direction(seen @ canvas_from_world(pose_deg))
        return round(float(u - 0.5) * 360, 6) + 0.0, round(float(0.5 - v) * 180, 6) + 0.0
    top_deg, bottom_deg = lens.pitches_deg
    middle = (lens.left + lens.width / 2, 0.5 - (top_deg + bottom_deg) / 360)
    u, v = panorama_from_direction(direction_from_panorama(middle) @ canvas_from_world(pose_deg))
    yaw_deg, pitch_deg = float(u - 0.5) * 360, float(0.5 - v) * 180
    half_height_deg = (top_deg - bottom_deg) / 2
    at_horizon = abs(pitch_deg) < max(half_height_deg / 4, half_height_deg - 45)
    return 0.0 if lens.width >= 1 else yaw_deg, 0.0 if at_horizon else pitch_deg


@lru_cache(maxsize=16)
def filling_fov_deg(
    lens: Lens, pose_deg: Pose, yaw_deg: float, pitch_deg: float, aspect: float, widest_deg: float
) -> float:
    """Return the widest vertical field of view, up to `widest_deg`, that the picture fills."""
    if lens.is_whole:
        return widest_deg
    u, v = 0.5 + yaw_deg / 360, 0.5 - pitch_deg / 180
    forward, up, right = direction_from_panorama([(u, v), (u, v - 0.5), (u + 0.25, 0.5)])
    x, y = np.meshgrid(*[np.linspace(-1, 1, 17)] * 2)
    frame = aspect * x[..., None] * right + y[..., None] * up

    def is_filled(fov_deg: float) -> bool:
        rays = forward + math.tan(math.radians(fov_deg) / 2) * frame
        return bool(covers(lens, pose_deg, rays).all())

    if is_filled(widest_deg) or not is_filled(_NARROWEST_DEG):  # zooming in would not help
        return widest_deg
    filled_deg, unfilled_deg = _NARROWEST_DEG, widest_deg
    while unfilled_deg - filled_deg > 0.05:
        between_deg = (filled_deg + unfilled_deg) / 2
        if is_filled(between_deg):
            filled_deg = between_deg
        else:
            unfilled_deg = between_deg
    return round(0.98 * filled_deg, 1)  # leave a margin, as the outermost pixels fade out
