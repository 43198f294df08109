"""The named scenes, and how a user's options combine with them."""

import math
from dataclasses import replace
from functools import cache
from typing import Any

from ..base.errors import SkyError
from ..base.spelling import spelled
from ..layouts.framing import filling_fov_deg
from ..materials import MATERIAL_OPTIONS, MATERIALS, OFFERED_MATERIALS
from ..options.picture import MODELS, PictureOptions
from ..reading.shader_files import built_in_shader_sky
from ..sky.metering import exposure_stops
from ..sky.model import Sky
from ..sky.shader_sky import DAY_S, through_the_day
from .mesh_files import get_mesh
from .projections import MAX_FOV_DEG
from .scene import Preset, Scene

PRESETS = {
    "tutorial": Preset(),
    "skybox": Preset(model="none"),
    "environment-map": Preset(no_sky=True, yaw=0.0, distance=4.0, orbit_rad_per_s=0.0),
    "panorama": Preset(model="none", distance=0.0, orbit_rad_per_s=0.0),
    "materials": Preset(
        setting="row", model="sphere", material="glass", radius=10.0,
        msaa=4, pitch=-12.0, distance=8.5, fov=45.0,
    ),
    "water": Preset(setting="pool", model="none", radius=10.0, msaa=4, pitch=-10.0, distance=7.5),
    "dynamic": Preset(
        setting="satellites", model="sphere", msaa=4, pitch=-10.0, distance=5.2, fov=45.0
    ),
    "day": Preset(pitch=8.0, orbit_rad_per_s=math.tau / DAY_S),  # the camera turns with the sun
}  # fmt: skip


def make_scene(sky: Sky, options: PictureOptions, aspect: float) -> Scene:
    """Build a scene, giving each option that the user left out a default that suits the rest."""
    preset = PRESETS[options.scene]
    chosen, given = options.over(preset), set(options.given)
    if options.scene == "day":
        sky = through_the_day(sky if sky.formula else _atmosphere())
    if options.scene == "panorama":
        preset = _facing(preset, sky, aspect)
        if given & {"yaw", "pitch"}:  # the photo's pitch and roll suit only its initial view
            preset = replace(preset, pitch=0.0, roll=0.0)
        if chosen.model != "none":
            preset = replace(preset, distance=PictureOptions.distance)
    if given & {"yaw", "pitch", "roll", "position"}:
        preset = replace(preset, orbit_rad_per_s=0.0)
    if sky.hdr:
        preset = replace(preset, tonemap=default_tonemap(sky))
    if chosen.technique != "triangle":
        preset = replace(preset, sky_order="first")
    if defaults := MATERIALS[chosen.material].defaults:
        preset = replace(preset, **defaults)
    chosen = options.over(_for_projection(preset, chosen.projection, aspect))

    if chosen.fov > (widest := MAX_FOV_DEG[chosen.projection]):
        raise SkyError(
            f"{spelled('fov')} is {chosen.fov:g}, but {chosen.projection} shows {widest:g} degrees "
            f"at most; lower it, or use {spelled('projection', 'fisheye')}"
        )
    if chosen.room and chosen.ground and chosen.ground >= chosen.room[1]:
        raise SkyError(
            f"{spelled('ground')} is {chosen.ground:g}, but the {spelled('room')} is only "
            f"{chosen.room[1]:g} high; the sky must have been shot from inside it"
        )
    values: dict[str, Any] = vars(chosen) | {"exposure": exposure_stops(sky, chosen.exposure)}
    is_unset = "exposure" not in given or chosen.exposure == "auto"
    values["follows_sky"] = is_unset and sky.opening_stops is not None
    return Scene(sky=sky, mesh=get_mesh(chosen.model, up=chosen.up), **values)


def idle_reasons(scene: Scene) -> dict[str, str]:
    """Return the options that cannot change this scene's picture, each with the reason."""
    reasons = {
        name: f"it is for {_materials_with(name)}"
        for name in MATERIAL_OPTIONS
        if name not in MATERIALS[scene.material].options
    }
    if scene.mesh is None:
        reasons = dict.fromkeys([*MATERIAL_OPTIONS, "material"], f"add a {spelled('model')}")
    if scene.model in MODELS:
        reasons["up"] = f"it is for a {spelled('model')} from a file"
    if scene.projection != "perspective" and scene.technique != "triangle" and not scene.wireframe:
        reasons["technique"] = f"{scene.projection} always draws the sky with the triangle"
    if scene.sky_blur and scene.sampling == "equirect":
        reasons["sampling"] = f"{spelled('sky_blur')} always reads the prefiltered cube map"
    if scene.sky_blur:
        reasons |= dict.fromkeys(["filter", "checkerboard"], f"{spelled('sky_blur')} blurs the sky")
    if not scene.sky.read_alpha:
        reasons["checkerboard"] = "the sky has no alpha"
    return reasons | _idle_for_light(scene)


def _materials_with(option: str) -> str:
    names = (name for name in OFFERED_MATERIALS if option in MATERIALS[name].options)
    return " or ".join(spelled("material", name) for name in names)


def _idle_for_light(scene: Scene) -> dict[str, str]:
    """Return the `idle_reasons` that involve `trace` and `ground`.

    Either may have no effect in this scene, or may leave other options without one.
    """
    if scene.setting != "alone":
        reason = (
            f"the {scene.scene} scene has objects of its own; choose another {spelled('scene')}"
        )
        return dict.fromkeys(["trace", "ground", "room"], reason)
    reasons = {}
    if scene.mesh is None:
        reasons["trace"] = f"only a model is traced; add a {spelled('model')}"
    if scene.mesh is None and scene.no_sky:
        reasons["ground"] = f"the ground is part of the sky, which {spelled('no_sky')} hides"
        reasons["room"] = f"the room is made of the sky, which {spelled('no_sky')} hides"
    if scene.has_ground and (scene.room or not scene.wireframe):
        option = spelled("room" if scene.room else "ground")
        reasons["technique"] = f"{option} always draws the sky with the triangle"
    if scene.is_traced:
        reasons["msaa"] = f"{spelled('trace')} spreads its own samples over each pixel"
        reasons["surfaces"] = f"{spelled('trace')} follows a ray through every surface"
        reasons |= dict.fromkeys(["overdraw", "sky_order"], f"{spelled('trace')} has no depth test")
    return reasons


def idle_options(scene: Scene) -> list[str]:
    """Return a warning for each option that the user gave but that has no effect here."""
    reasons = idle_reasons(scene) if scene.given else {}
    idle = (name for name in scene.given if name in reasons)
    return [f"{spelled(name)} does nothing here; {reasons[name]}" for name in idle]


def default_tonemap(sky: Sky) -> str:
    return "neutral" if sky.hdr and sky.base is None else "none"


@cache
def _atmosphere() -> Sky:
    return built_in_shader_sky("atmosphere")


def _facing(preset: Preset, sky: Sky, aspect: float) -> Preset:
    view, fov_y_deg = sky.initial_view, preset.fov
    if view.fov_x_deg:
        half_width = math.tan(math.radians(min(view.fov_x_deg, 170.0)) / 2)
        fov_y_deg = min(math.degrees(2 * math.atan(half_width / aspect)), 170.0)
    elif sky.lens:
        angles_deg = view.yaw_deg, view.pitch_deg
        fov_y_deg = filling_fov_deg(sky.lens, sky.pose_deg, *angles_deg, aspect, fov_y_deg)
    return replace(
        preset, yaw=view.yaw_deg, pitch=view.pitch_deg, roll=view.roll_deg, fov=fov_y_deg
    )


def _for_projection(preset: Preset, projection: str, aspect: float) -> Preset:
    if projection == "fisheye":
        return replace(preset, fov=170.0)
    if projection == "little-planet":
        return replace(preset, fov=250.0, pitch=-90.0, roll=0.0)
    if projection == "equirect":
        whole_turn = min(max(180.0, 360.0 / aspect), 360.0)
        return replace(preset, fov=whole_turn, pitch=0.0, roll=0.0)
    return preset
