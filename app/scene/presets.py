"""The named scenes, and how a user's options combine with them."""

import math
from collections.abc import Mapping
from typing import Any

from ..base.errors import SkyError
from ..options.picture import Options, flag_of
from ..sky.model import Sky
from .mesh_files import get_mesh
from .projections import MAX_FOV_DEG
from .scene import Scene

PRESETS: dict[str, dict[str, Any]] = {
    "tutorial": {},
    "skybox": {"model": "none"},
    "environment-map": {"no_sky": True, "yaw": 0.0, "distance": 4.0, "orbit_rad_per_s": 0.0},
    "panorama": {"model": "none", "distance": 0.0, "orbit_rad_per_s": 0.0},
    "materials": {
        **{"setting": "row", "model": "sphere", "material": "glass", "radius": 10.0},
        **{"msaa": 4, "pitch": -12.0, "distance": 8.5, "fov": 45.0},
    },
    "water": {
        **{"setting": "pool", "model": "none", "radius": 10.0},
        **{"msaa": 4, "pitch": -10.0, "distance": 7.5},
    },
    "dynamic": {
        **{"setting": "satellites", "model": "sphere"},
        **{"msaa": 4, "pitch": -10.0, "distance": 5.2, "fov": 45.0},
    },
}

_MATERIAL_OPTIONS = {
    "color": ("metal", "paint", "glass"),
    "roughness": ("metal", "paint"),
    **dict.fromkeys(["ior", "surfaces", "dispersion"], ("glass",)),
}
_MATERIAL_DEFAULTS: dict[str, dict[str, Any]] = {
    "paint": {"color": (0.70, 0.04, 0.07), "roughness": 0.0}
}


def make_scene(sky: Sky, given: Mapping[str, Any], aspect: float) -> Scene:
    """`given` holds parsed options. Each one left out takes the value that suits the others."""
    name = given.get("scene", Options.scene)
    values = dict(PRESETS[name])

    def chosen(option: str) -> Any:
        return given.get(option, values.get(option, getattr(Options, option)))

    if name == "panorama":
        values |= _first_view(sky, aspect)
        if given.keys() & {"yaw", "pitch"}:
            values |= {"pitch": 0.0, "roll": 0.0}  # the photo's tilt belongs to its own view
        if chosen("model") != "none":
            values["distance"] = Options.distance
    if given.keys() & {"yaw", "pitch", "roll", "position"}:
        values["orbit_rad_per_s"] = 0.0
    values["tonemap"] = default_tonemap(sky)
    if chosen("technique") != "triangle":
        values["sky_order"] = "first"
    values |= _MATERIAL_DEFAULTS.get(chosen("material"), {})
    values |= _lens_defaults(chosen("projection"), aspect)

    widest = MAX_FOV_DEG[chosen("projection")]
    if chosen("fov") > widest:
        raise SkyError(
            f"--fov is {chosen('fov'):g}, but {chosen('projection')} shows {widest:g} degrees at "
            "most; lower it, or use --projection fisheye"
        )
    return Scene(sky=sky, mesh=get_mesh(chosen("model")), **{**values, **given})


def idle_options(scene: Scene, given: Mapping[str, Any]) -> list[str]:
    """A line for each option that was given but cannot change this scene's picture."""
    reasons = {
        name: f"it is for --material {' or '.join(materials)}"
        for name, materials in _MATERIAL_OPTIONS.items()
        if scene.material not in materials
    }
    if scene.mesh is None:
        reasons = dict.fromkeys([*_MATERIAL_OPTIONS, "material"], "add a --model")
    if scene.projection != "perspective" and scene.technique != "triangle" and not scene.wireframe:
        reasons["technique"] = f"{scene.projection} always draws the sky with the triangle"
    if scene.sky_blur and scene.sampling == "equirect":
        reasons["sampling"] = "--sky-blur always reads the prefiltered cube map"
    return [
        f"{flag_of(name)} does nothing here; {reasons[name]}" for name in given if name in reasons
    ]


def default_tonemap(sky: Sky) -> str:
    return "neutral" if sky.hdr else "none"


def _first_view(sky: Sky, aspect: float) -> dict[str, float]:
    view = sky.initial_view
    angles = {"yaw": view.yaw_deg, "pitch": view.pitch_deg, "roll": view.roll_deg}
    if view.fov_x_deg:
        half_width = math.tan(math.radians(min(view.fov_x_deg, 170.0)) / 2)
        angles["fov"] = min(math.degrees(2 * math.atan(half_width / aspect)), 170.0)
    return angles


def _lens_defaults(projection: str, aspect: float) -> dict[str, float]:
    if projection == "fisheye":
        return {"fov": 170.0}
    if projection == "little-planet":
        return {"fov": 250.0, "pitch": -90.0, "roll": 0.0}
    if projection == "equirect":
        whole_turn = min(max(180.0, 360.0 / aspect), 360.0)
        return {"fov": whole_turn, "pitch": 0.0, "roll": 0.0}
    return {}
