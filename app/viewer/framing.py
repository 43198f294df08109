"""How the window presents a model from a file: upright, and large enough to fill the view."""

import math
from dataclasses import replace

from ..options.picture import MODELS, PictureOptions
from ..scene.scene import Scene

_MARGIN = 1.08  # around the sphere that holds the model
_FROM_THE_FRONT = {"yaw": -25.0, "pitch": -10.0}  # a little to one side, and from a little above


def framed(scene: Scene, aspect: float) -> Scene:
    """Return the scene as the window shows it. What the user chose for the camera stays."""
    if scene.mesh is None or scene.model in MODELS or scene.setting != "alone" or scene.has_ground:
        return scene
    if scene.projection != "perspective":
        return replace(scene, is_upright=True)
    # Fit the default field of view, so that changing it still zooms.
    half_height = math.tan(math.radians(PictureOptions.fov) / 2)
    half_angle_rad = math.atan(half_height * min(aspect, 1))
    camera = {"distance": _MARGIN * scene.mesh.radius / math.sin(half_angle_rad)}
    if not {"yaw", "pitch", "roll", "position"} & {*scene.given}:
        camera |= _FROM_THE_FRONT
    if "distance" in scene.given:
        del camera["distance"]
    return replace(scene, is_upright=True, **camera)  # type: ignore[arg-type]
