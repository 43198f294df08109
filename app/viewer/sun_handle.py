"""A shader sky's sun on the screen, where it can be dragged."""

from ..arrays import Floats
from ..layouts.extent import canvas_from_world
from ..scene.camera import Camera, angles_from_direction
from ..scene.projections import ray_from_screen, screen_from_direction
from ..scene.scene import Scene

REACH = 22  # pixels from the sun's centre, within which it can be taken


def sun_direction(scene: Scene) -> Floats | None:
    """Return the world direction of the sun that the sky's shader reads, if it reads one."""
    formula = scene.sky.formula
    if not formula or "to_sun" not in formula.reads:
        return None
    return _sky_from_world(scene).T @ formula.to_sun


def sun_on_screen(scene: Scene, camera: Camera) -> tuple[float, float] | None:
    """Return the uv of a sun that can be dragged. In the day scene, the time moves it instead."""
    direction = sun_direction(scene)
    if direction is None or scene.scene == "day" or scene.no_sky:
        return None
    return screen_from_direction(camera, direction)


def sun_at(scene: Scene, camera: Camera, uv: tuple[float, float]) -> tuple[float, float] | None:
    """Return the `sun` option that puts the sun at this place on the screen."""
    ray = ray_from_screen(camera, *uv)
    if ray is None:
        return None
    yaw_deg, pitch_deg = angles_from_direction(_sky_from_world(scene) @ ray)
    return round(yaw_deg, 2), round(pitch_deg, 2)


def _sky_from_world(scene: Scene) -> Floats:
    return canvas_from_world(scene.sky.pose_deg) @ scene.turn[:3, :3]
