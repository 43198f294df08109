"""Blender runs the script that `convert` prints, and Cycles shows our view and our shadow."""

import os
import shutil
import subprocess

import numpy as np
import pytest
from engines.sunny import check_shadow, sunny_sky
from PIL import Image
from reference import formula_faces, formula_view, psnr

from wgpu_skybox import convert

pytestmark = pytest.mark.slow

VIEWS = [(0, 0), (100, 55), (-140, -55)]  # yaw and pitch
ODD_NAME = "it's é {a}" + ("" if os.name == "nt" else ' "\n') + ".png"
SKIES = {ODD_NAME: np.uint8, "a.hdr": np.float32, "b.exr": np.float32}
SETUP = """
import bpy
from math import radians

for each in list(bpy.data.objects):
    bpy.data.objects.remove(each)
scene = bpy.context.scene
scene.render.engine = "CYCLES"
scene.render.resolution_x = scene.render.resolution_y = 64
scene.cycles.samples, scene.cycles.use_denoising, scene.cycles.diffuse_bounces = 8, False, 0
scene.camera = camera = bpy.data.objects.new("camera", bpy.data.cameras.new("camera"))
scene.collection.objects.link(camera)
camera.data.angle = radians(80)

def shoot(path, yaw, pitch):
    camera.rotation_euler = radians(90 + pitch), 0, radians(-yaw)
    scene.view_settings.view_transform = "Standard"
    scene.render.filepath = path
    bpy.ops.render.render(write_still=True)
"""
# The scene that `check_shadow` expects.
FLOOR_AND_BALL = """
bpy.ops.mesh.primitive_uv_sphere_add(radius=0.3, location=(0, 0, 1))
bpy.ops.mesh.primitive_plane_add(size=8)
white = bpy.data.materials.new("white")
white.use_nodes = True
diffuse = white.node_tree.nodes.new("ShaderNodeBsdfDiffuse")
diffuse.inputs["Color"].default_value = 1, 1, 1, 1
white.node_tree.links.new(diffuse.outputs[0], white.node_tree.nodes["Material Output"].inputs[0])
bpy.context.object.data.materials.append(white)
camera.data.type, camera.data.ortho_scale, camera.location.z = "ORTHO", 4, 0.5
scene.cycles.samples = 32
"""


@pytest.fixture(scope="module")
def pictures(tmp_path_factory):
    """Every picture, by name, from one run of Blender."""
    blender = shutil.which("blender") or pytest.skip("needs Blender (on Debian: blender)")
    folder, lines = tmp_path_factory.mktemp("blender"), [SETUP]

    def shoot(name, yaw=0, pitch=-90):
        lines.append(f"shoot({str(folder / 'shots' / name)!r}, {yaw}, {pitch})")

    for name, dtype in SKIES.items():
        lines.append(convert(formula_faces(64, dtype), folder / name, engine="blender"))
        for yaw, pitch in VIEWS:
            shoot(f"{name[-3:]}{yaw}", yaw, pitch)
    sunny = convert(sunny_sky(), folder / "sunny.hdr", engine="blender")
    lines += [FLOOR_AND_BALL, sunny]
    shoot("sky")
    lines += [sunny.replace("add_sun = False", "add_sun = True"), "scene.world = None"]
    shoot("lamp")

    (folder / "look.py").write_text("\n".join(lines), encoding="utf-8")
    options = ["--background", "--factory-startup", "-noaudio", "--python-exit-code", "1"]
    # Blender finds its Python's library by PATH, where another Python may come first.
    path = os.pathsep.join([os.path.dirname(blender), os.defpath])
    environment = os.environ | {"PATH": path, "XDG_CONFIG_HOME": str(folder)}
    command = [blender, *options, "--python", folder / "look.py"]
    subprocess.run(command, env=environment, timeout=180, check=True)
    shots = (folder / "shots").iterdir()
    return {shot.stem: np.asarray(Image.open(shot).convert("RGB")) for shot in shots}


def test_blender_shows_our_view_with_no_turn(pictures):
    scores = {
        (name, yaw): psnr(
            pictures[f"{name[-3:]}{yaw}"], formula_view((64, 64), yaw=yaw, pitch=pitch, fov=80)
        )
        for name in SKIES
        for yaw, pitch in VIEWS
    }
    assert {view: score for view, score in scores.items() if score < 32} == {}


def test_the_lamp_casts_the_same_shadow_as_the_sky(pictures):
    check_shadow(pictures["lamp"])
    check_shadow(pictures["sky"])
