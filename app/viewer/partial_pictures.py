"""Keeping the view on a picture that does not cover the whole sphere."""

import math

from ..scene.camera import wrapped
from ..scene.scene import Scene

Angles = tuple[float, float]  # yaw and pitch, in degrees


def kept_on_picture(scene: Scene, aspect: float, now: Angles, wanted: Angles) -> Angles:
    """Return the angles nearest to `wanted` that keep the view's edges inside the picture."""
    extent = scene.sky.extent
    if extent is None or scene.projection != "perspective":
        return wanted
    half_y_deg = scene.fov / 2
    half_x_deg = math.degrees(math.atan(aspect * math.tan(math.radians(half_y_deg))))
    # Nothing lies beyond a pole, so the view may reach it.
    top = 90.0 if extent.top_deg >= 90 else extent.top_deg - half_y_deg
    bottom = -90.0 if extent.bottom_deg <= -90 else extent.bottom_deg + half_y_deg
    yaw, pitch = wanted[0], _within(bottom, top, now[1], wanted[1])
    if extent.width_deg < 360:
        centre, reach = extent.yaw_deg + scene.sky_rotation, extent.width_deg / 2 - half_x_deg
        offset = wrapped(now[0] - centre)
        yaw = centre + _within(-reach, reach, offset, offset + wanted[0] - now[0])
    return yaw, pitch


def _within(low: float, high: float, now: float, wanted: float) -> float:
    """Clamp `wanted` to the range, widened to include `now` so that the view never jumps."""
    if low > high:  # the view is larger than the picture
        low = high = (low + high) / 2
    return min(max(wanted, min(low, now)), max(high, now))
