"""Godot 3 and 4. Its axes are ours."""

import math
import os

from ..layouts.equirect import EQUIRECT
from .engine import HDR_IMAGES, IMAGES, Engine, Form, Written, quoted
from .lights import Light, number


def _code(sky: Written) -> str:
    path = sky.from_root(lambda folder: os.path.isfile(folder / "project.godot"))
    panorama = f"load({quoted('res://' + path)})"
    return f"""\
# Godot 4, in the _ready() of a WorldEnvironment's script
environment = Environment.new()
environment.background_mode = Environment.BG_SKY
environment.sky = Sky.new()
environment.sky.sky_material = PanoramaSkyMaterial.new()
environment.sky.sky_material.panorama = {panorama}{_sun(sky, "DirectionalLight3D")}

# Godot 3, in the same place
environment = Environment.new()
environment.background_mode = Environment.BG_SKY
environment.background_sky = PanoramaSky.new()
environment.background_sky.panorama = {panorama}{_sun(sky, "DirectionalLight")}"""


def _sun(sky: Written, node: str) -> str:
    if not sky.sun:
        return ""
    light = Light.matching(sky.sun)
    # Godot's positive Y rotation turns left, and it multiplies a light's energy by π.
    return f"""
{light.note("# ")}
var sun = {node}.new()
sun.rotation_degrees = Vector3({light.pitch_deg:.1f}, {-light.yaw_deg:.1f}, 0)
sun.light_color = Color("#{light.color_hex}")
sun.light_energy = {number(light.irradiance / math.pi)}
sun.shadow_enabled = true
add_child(sun)"""


_FORMS = (Form(EQUIRECT, (*IMAGES, *HDR_IMAGES), _code, turn_deg=180),)

DECLARES = [Engine("godot", _FORMS)]
