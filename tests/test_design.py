"""What docs/architecture.md promises of the code's shape."""

import os
import subprocess
import sys

import pytest
from desktop import ROOT
from setuptools import find_namespace_packages

from wgpu_skybox.assets import SHADER_FOLDER
from wgpu_skybox.layouts.table import LAYOUTS
from wgpu_skybox.materials import OFFERED_MATERIALS, Material

TUTORIAL = ("loop", "renderer", "pipelines", "bind_groups", "uniforms", "stage")


def test_the_tutorial_loads_only_the_foundations():
    imports = ", ".join(f"app.{name}" for name in TUTORIAL)
    script = f"import sys, {imports}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).split()
    ours = {name.removeprefix("app.") for name in loaded if name.startswith("app.")}
    others = {name for name in ours if name.partition(".")[0] not in ("gpu", "base", *TUTORIAL)}
    scene = {"scene", "scene.camera", "scene.matrices", "scene.meshes"}
    assert others <= {"arrays", "assets", "color", "directions", *scene}


@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
def test_a_layout_has_its_twin_in_wgsl(layout):
    code = (SHADER_FOLDER / f"layouts/{layout.shader}.wgsl").read_text(encoding="utf-8")
    assert f"fn {layout.spot_function}(" in code
    assert f"fn {layout.shader}_direction(" in code


@pytest.mark.parametrize("name", OFFERED_MATERIALS)
def test_a_material_has_its_two_shaders(name):
    assert (SHADER_FOLDER / f"materials/{name}.wgsl").exists()
    assert (SHADER_FOLDER / f"trace/scatter/{Material(name).as_traced().name}.wgsl").exists()


def test_the_generator_of_the_skies_is_not_installed():
    assert sorted(find_namespace_packages(os.fspath(ROOT / "textures"))) == [
        "debug",
        "default",
        "hdr",
        "room",
    ]
