"""Converting between points on the screen and directions in the world, for every projection.

A screen point is a uv: (0, 0) at the top left, (1, 1) at the bottom right. The files in
`shaders/skies/projection/` hold the same formulas.
"""

import math

import numpy as np

from ..arrays import Floats
from ..directions import direction_from_panorama, normalized, panorama_from_direction
from .camera import Camera

MAX_FOV_DEG = {"perspective": 179.0, "fisheye": 360.0, "little-planet": 350.0, "equirect": 360.0}


def half_height(camera: Camera) -> float:
    """Return the distance from the screen's centre to its top, on the projection's image plane."""
    return _radius(camera.projection, math.radians(camera.fov_y_deg) / 2)


def ray_from_screen(camera: Camera, u: float, v: float) -> Floats | None:
    """Return the unit direction seen at a point, or None where the projection shows nothing."""
    x = (2 * u - 1) * camera.aspect * half_height(camera)
    y = (1 - 2 * v) * half_height(camera)
    if camera.projection == "equirect":
        if abs(y) > math.pi / 2:
            return None
        in_view = direction_from_panorama((0.5 + x / math.tau, 0.5 - y / math.pi))
    else:
        off_axis = _angle(camera.projection, math.hypot(x, y))
        if off_axis > math.pi:
            return None
        around, ring = math.atan2(y, x), math.sin(off_axis)
        in_view = np.array([ring * math.cos(around), ring * math.sin(around), -math.cos(off_axis)])
    return normalized(camera.world_from_view[:3, :3] @ in_view)


def screen_from_direction(camera: Camera, direction: Floats) -> tuple[float, float] | None:
    """Return a direction's uv, which may be off the screen, or None if it is behind the camera."""
    in_view = camera.world_from_view[:3, :3].T @ direction
    if camera.projection == "equirect":
        u, v = panorama_from_direction(in_view)
        x, y = (u - 0.5) * math.tau, (0.5 - v) * math.pi
    else:
        off_axis = math.atan2(math.hypot(in_view[0], in_view[1]), -in_view[2])
        if off_axis >= (math.pi / 2 if camera.projection == "perspective" else math.pi) - 1e-9:
            return None
        around, radius = math.atan2(in_view[1], in_view[0]), _radius(camera.projection, off_axis)
        x, y = radius * math.cos(around), radius * math.sin(around)
    return 0.5 + x / (2 * camera.aspect * half_height(camera)), 0.5 - y / (2 * half_height(camera))


def _radius(projection: str, off_axis_rad: float) -> float:
    if projection == "perspective":
        return math.tan(off_axis_rad)
    if projection == "little-planet":  # stereographic: it keeps small shapes true
        return 2 * math.tan(off_axis_rad / 2)
    return off_axis_rad


def _angle(projection: str, radius: float) -> float:
    if projection == "perspective":
        return math.atan(radius)
    if projection == "little-planet":
        return 2 * math.atan(radius / 2)
    return radius
