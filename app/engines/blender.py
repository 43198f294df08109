"""Blender. It is right-handed with +Z up, and our forward is its +Y."""

import math
import os

from ..layouts.equirect import EQUIRECT
from .engine import IMAGES, Engine, Form, Written
from .lights import Light, number, numbers


def _code(sky: Written) -> str:
    view = '"Standard"'
    if sky.needs_tonemap:
        view = '"Khronos PBR Neutral" if bpy.app.version >= (4, 2) else "Filmic"'
    # The path is absolute because Blender's current folder is seldom the user's.
    return f"""\
# Blender 3.4 to 5: run this in the Scripting workspace, or with blender --python.
import bpy

scene = bpy.context.scene
scene.world = bpy.data.worlds.new("Sky")
if bpy.app.version < (5, 0):
    scene.world.use_nodes = True
tree = scene.world.node_tree
tree.nodes.clear()
sky = tree.nodes.new("ShaderNodeTexEnvironment")
sky.image = bpy.data.images.load({os.path.abspath(sky.on_disk)!r})
background = tree.nodes.new("ShaderNodeBackground")
output = tree.nodes.new("ShaderNodeOutputWorld")
sky.location.x, output.location.x = -300, 200
tree.links.new(sky.outputs[0], background.inputs[0])
tree.links.new(background.outputs[0], output.inputs[0])
scene.view_settings.view_transform = {view}{_sun(sky)}"""


def _sun(sky: Written) -> str:
    if not sky.sun:
        return ""
    light = Light.matching(sky.sun)
    x, y, z = light.towards_sun
    # Cycles casts shadows from a measured sun by itself, so the lamp is off unless it is wanted.
    return f"""

{light.note("# ")}
add_sun = False
if add_sun:
    from mathutils import Vector

    sun = bpy.data.objects.new("Sun", bpy.data.lights.new("Sun", "SUN"))
    sun.rotation_euler = Vector(({numbers((x, -z, y))})).to_track_quat("Z", "Y").to_euler()
    sun.data.color = ({numbers(light.color_linear)})
    sun.data.energy = {number(light.irradiance)}
    sun.data.angle = {number(math.radians(light.diameter_deg))}
    scene.collection.objects.link(sun)"""


# .hdr comes before .exr, which is written as float16 and so can clip the sun.
_FORMS = (Form(EQUIRECT, (*IMAGES, ".hdr", ".exr"), _code, turn_deg=-90),)

DECLARES = [Engine("blender", _FORMS)]
