"""Where the window puts its camera, so that a model, a scene or a ground looks its best."""

import math
from dataclasses import replace

from ..options.picture import MODELS, PictureOptions
from ..scene.objects import ROW_HALF_LENGTH
from ..scene.presets import PRESETS
from ..scene.scene import GROUND_Y, Scene

_MARGIN = 1.08  # around the sphere that holds the model
_FROM_THE_FRONT = {"yaw": -25.0, "pitch": -10.0}  # a little to one side, and from a little above
_SWAY_DEG = 12.0  # any farther, and the balls at the row's far end would overlap

GROUND_HEIGHT = 5.5  # what the Ground box starts with
# A model stands right below the place of the shot, so a camera that sees it must stand elsewhere.
# From there, upright things bend where the ground blends into the sky. This view ends below that.
_DOWN_ON_THE_MODEL = {"pitch": -34.0, "fov": 52.0, "distance": 6.0, "position": None}


def framed(scene: Scene, aspect: float) -> Scene:
    """Return the scene as the window shows it. What the user chose for the camera stays."""
    if scene.setting == "row":
        return _whole_row(scene, aspect)
    if scene.setting == "pool":  # an orbit would slide it across the ground that the sky shows
        return replace(scene, sway_deg=_SWAY_DEG)
    if scene.mesh is None or scene.model in MODELS or scene.setting != "alone" or scene.has_ground:
        return scene
    if scene.projection != "perspective":
        return replace(scene, is_upright=True)
    # Fit the default field of view, so that changing it still zooms.
    camera = {"distance": _distance_to_fit(scene.mesh.radius, PictureOptions.fov, min(aspect, 1))}
    if not {"yaw", "pitch", "roll", "position"} & {*scene.given}:
        camera |= _FROM_THE_FRONT
    if "distance" in scene.given:
        del camera["distance"]
    return replace(scene, is_upright=True, **camera)  # type: ignore[arg-type]


def ground_view(scene: Scene, height: float) -> dict[str, object]:
    """Return the camera's options for a first look at a ground that was shot from `height`."""
    if scene.mesh is None:  # from the place of the shot, nothing is distorted
        return {"position": (0.0, GROUND_Y + height, 0.0)}
    return dict(_DOWN_ON_THE_MODEL) if scene.projection == "perspective" else {}


def _whole_row(scene: Scene, aspect: float) -> Scene:
    """Sway in front of the row, as an orbit would pass its end, and stand back to see all of it."""
    distance = scene.distance
    if "distance" not in scene.given and scene.projection == "perspective":
        fitting = _distance_to_fit(ROW_HALF_LENGTH, PRESETS[scene.scene].fov, aspect)
        distance = max(distance, fitting)
    return replace(scene, sway_deg=_SWAY_DEG, distance=distance)


def _distance_to_fit(radius: float, fov_y_deg: float, aspect: float) -> float:
    """Return the distance from which a sphere fits across the view's width."""
    half_angle_rad = math.atan(math.tan(math.radians(fov_y_deg) / 2) * aspect)
    return _MARGIN * radius / math.sin(half_angle_rad)
