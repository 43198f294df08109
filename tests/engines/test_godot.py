"""Godot 3 reads what `convert` writes, runs the lines that it prints, and shows our view."""

import os
import shutil
import subprocess
import textwrap

import numpy as np
import pytest
from PIL import Image
from reference import formula_faces, formula_view, psnr

from wgpu_skybox import convert

VIEWS = [(0, 0), (100, 55), (-140, -55)]  # yaw and pitch
PROJECT = """\
config_version=4
[display]
window/size/width=64
window/size/height=64
[rendering]
; Its own prefiltering is slow in software, and no part of the view.
quality/reflections/texture_array_reflections=false
quality/reflections/high_quality_ggx=false
quality/reflections/irradiance_max_size=32
"""
SCRIPT = """\
extends SceneTree
# `load` wants a file that the editor has imported, which takes it too long.
func unimported(path):
    var image = Image.new()
    image.load(path)
    var texture = ImageTexture.new()
    texture.create_from_image(image)
    return texture
func _initialize():
    var camera = Camera.new()
    camera.fov = 80
    root.add_child(camera)
    var environment
{}
    quit()
"""
PICTURE = """
camera.environment = environment
camera.rotation_degrees = Vector3({pitch}, -({yaw}), 0)
for frame in 2:
    yield(VisualServer, "frame_post_draw")
root.get_texture().get_data().save_png("res://{name}")
"""


@pytest.mark.slow
def test_godot_shows_our_view_with_no_turn(tmp_path):
    if not (shutil.which("godot3") and shutil.which("xvfb-run")):
        pytest.skip("needs Godot 3 and Xvfb (on Debian: godot3, xvfb, xauth)")
    project, steps, expected = tmp_path / "game", "", {}
    for name, dtype in [("8 bit's.png", np.uint8), ("a.hdr", np.float32), ("b.exr", np.float32)]:
        code = convert(formula_faces(64, dtype), project / name, engine="godot")
        steps += code.partition("# Godot 3, in the same place")[2].replace("load(", "unimported(")
        for yaw, pitch in VIEWS:
            shot = f"{name}{yaw}.shot"
            steps += PICTURE.format(yaw=yaw, pitch=pitch, name=shot)
            expected[shot] = formula_view((64, 64), yaw=yaw, pitch=pitch, fov=80)
    (project / "project.godot").write_text(PROJECT)
    (project / "look.gd").write_text(SCRIPT.format(textwrap.indent(steps, "    ")))

    home = {f"XDG_{kind}_HOME": str(tmp_path / kind) for kind in ("CONFIG", "DATA", "CACHE")}
    godot = ["xvfb-run", "-a", "godot3", "--audio-driver", "Dummy", "--path", project]
    subprocess.run([*godot, "--script", "look.gd"], env=os.environ | home, timeout=180, check=True)
    scores = {
        shot: psnr(np.asarray(Image.open(project / shot).convert("RGB"))[::-1], view)
        for shot, view in expected.items()
    }
    assert {shot: score for shot, score in scores.items() if score < 32} == {}
