"""Whether a shader sky's cube map is sharp enough for a view."""

import math

from ..layouts.layout import Size
from ..sky.shader_sky import cube_detail
from .scene import Scene

_MOST_MAGNIFIED = 1.3  # pixels for each texel, at the centre of a face
_WIDEST_HALF_ANGLE_RAD = math.radians(50)  # of another projection, that a flat picture can cover
_MARGIN = 1.05


def needs_closeup(scene: Scene, size: Size) -> bool:
    """Tell whether to sample the sky's function for this view: see effects/closeup.py."""
    is_seen_plainly = not (scene.no_sky or scene.sky_blur or scene.has_ground)
    if scene.sky.formula is None or scene.is_hurried or not is_seen_plainly:
        return False
    if scene.projection != "perspective" and _to_corner_rad(scene, size) > _WIDEST_HALF_ANGLE_RAD:
        return False
    pixel_rad = 2 * closeup_plane(scene, size)[1] / size[1]
    texel_rad = 2 / (cube_detail(scene.sky) // 4)
    return texel_rad > _MOST_MAGNIFIED * pixel_rad


def closeup_plane(scene: Scene, size: Size) -> tuple[float, float]:
    """Return the half width and half height of a flat picture that covers the view, 1 away."""
    if scene.projection == "perspective":
        half_height = math.tan(math.radians(scene.fov) / 2)
    else:
        to_corner = _MARGIN * math.tan(_to_corner_rad(scene, size))
        half_height = to_corner * size[1] / math.hypot(*size)
    return half_height * size[0] / size[1], half_height


def _to_corner_rad(scene: Scene, size: Size) -> float:
    return math.radians(scene.fov) / 2 * math.hypot(*size) / size[1]
