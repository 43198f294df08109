"""Godot 3 and 4."""

import os

from ..layouts.equirect import EQUIRECT
from .engine import HDR_IMAGES, IMAGES, Engine, Form, Written, quoted


def _code(sky: Written) -> str:
    path = sky.from_root(lambda folder: os.path.isfile(folder / "project.godot"))
    panorama = f"load({quoted('res://' + path)})"
    return f"""\
# Godot 4, in the script of a WorldEnvironment
environment = Environment.new()
environment.background_mode = Environment.BG_SKY
environment.sky = Sky.new()
environment.sky.sky_material = PanoramaSkyMaterial.new()
environment.sky.sky_material.panorama = {panorama}

# Godot 3
environment = Environment.new()
environment.background_mode = Environment.BG_SKY
environment.background_sky = PanoramaSky.new()
environment.background_sky.panorama = {panorama}"""


_FORMS = (Form(EQUIRECT, (*IMAGES, *HDR_IMAGES), _code, turn_deg=180),)

DECLARES = [Engine("godot", _FORMS)]
