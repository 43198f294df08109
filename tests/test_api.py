"""The public functions show their options, and keep every promise of the first release."""

import ast
import importlib
import inspect
import subprocess
import sys

import pytest
from desktop import ROOT

import wgpu_skybox
from wgpu_skybox import SkyError, convert, load_sky, render, show
from wgpu_skybox.assets import SHADERS
from wgpu_skybox.cli import main
from wgpu_skybox.gpu.wgsl import ShaderFiles
from wgpu_skybox.options.commands import ConvertOptions, RenderOptions, ShowOptions
from wgpu_skybox.options.reading import ReadingOptions
from wgpu_skybox.scene.presets import PRESETS

FUNCTIONS = {
    render: RenderOptions,
    show: ShowOptions,
    convert: ConvertOptions,
    load_sky: ReadingOptions,
}


@pytest.mark.parametrize(("function", "kind"), FUNCTIONS.items())
def test_a_signature_has_each_declared_option_and_its_true_default(function, kind):
    parameters = inspect.signature(function).parameters.values()
    defaults = {p.name: p.default for p in parameters if p.kind == p.KEYWORD_ONLY}
    assert defaults.keys() == kind.declared().keys()
    for name, default in defaults.items():
        assert f"    {name}: " in function.__doc__
        if default is not None:  # then it must be the same in every scene
            owners = [kind, *(PRESETS.values() if name != "scene" else ())]
            assert {getattr(each, name, default) for each in owners} == {default}


def test_a_mistyped_keyword_gets_the_nearest():
    with pytest.raises(TypeError, match="did you mean 'roughness'"):
        render(roughnes=0.2)


def test_python_is_told_keywords_and_the_command_line_flags(tmp_path, capsys):
    with pytest.raises(SkyError, match=r"^`width` .* give `face_size`, or to='equirect'$"):
        convert("debug", tmp_path / "faces", width=8)
    assert main(["convert", "debug", str(tmp_path / "faces"), "--width", "8"]) == 2
    assert capsys.readouterr().err.endswith("give --face-size, or --to equirect\n")
    with pytest.raises(SkyError, match=r"^--layout equirect\.jpg: no such file"):
        load_sky("--layout equirect.jpg")


def test_no_message_outside_the_command_line_spells_a_flag_itself():
    flags = {
        "--" + name.replace("_", "-") for kind in FUNCTIONS.values() for name in kind.declared()
    }
    found = []
    for path in (ROOT / "app").rglob("*.py"):
        if {"cli", "course"}.isdisjoint(path.relative_to(ROOT).parts) and path.stem != "session":
            nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
            docstrings = [node.value for node in nodes if isinstance(node, ast.Expr)]
            texts = [n.value for n in nodes if isinstance(n, ast.Constant) and n not in docstrings]
            found += [text for text in map(str, texts) if any(flag in text for flag in flags)]
    assert found == []


def test_a_warning_points_at_the_callers_line(sky):
    with pytest.warns(UserWarning, match="does nothing") as caught:
        render(sky, ior=2, size=(8, 8))
    assert caught[0].filename == __file__


def test_reading_a_sky_does_not_start_wgpu():
    script = "import sys, wgpu_skybox; wgpu_skybox.load_sky('debug'); print('wgpu' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False"


# What the first release's notebooks and their helper files import. Readers keep edited copies.
RELEASED = {
    "": "SkyboxPass bind_groups directions load_sky render show uniforms",
    "arrays": "Floats Pixels",
    "assets": "SHADERS",
    "bake.mips": "generate_mips read_cube",
    "bake.prefilter": "VIEWING_ROUGHNESS",
    "bake.resample": "Resampler TILE_SIZE",
    "bake.sky_textures": "sky_textures",
    "bake.sources": "demand",
    "bake.tiles": "Shape Tile",
    "color": "from_linear",
    "directions": "FACE_AXES FACE_LABELS face_from_direction normalized panorama_from_direction",
    "effects.backdrop": "PANORAMA",
    "effects.capture": "face_cameras",
    "gpu.device": "get_device",
    "gpu.passes": "Resource bind cleared cube_filter_variant",
    "gpu.readback": "Readback",
    "gpu.textures": "SRGB8 create_texture cube_view layer_view linear_sampler",
    "gpu.uniform_block": "UniformBlock",
    "gpu.wgsl": "ShaderFiles",
    "pipelines": "DEPTH_FORMAT",
    "scene": "matrices meshes",
    "scene.camera": "Camera angles_from_direction orbit_pose",
    "scene.meshes": "Mesh",
    "sky.edges": "report_edges",
    "sky.model": "Panorama Sky",
    "stage": "MeshBuffers",
}
RELEASED_LISTINGS = {
    "bake/prefilter": "fs_prefilter",
    "cube_filter/by_hand": "sample_cube",
    "directions": "cube_from_world direction_from_panorama panorama_from_direction",
    "display": "display",
    "fresnel": "fresnel",
    "ground/waves": "waves",
    "material/paint": "fs_paint",
    "mirror": "fs_mirror",
    "model": "vs_model",
    "sky_lookup/equirect": "sky_color",
    "skybox": "vs_sky",
    "solid/sphere": "next_wall",
    "surroundings/neighbours": "with_neighbours",
    "technique/far_mesh": "vs_far_mesh",
}


@pytest.mark.parametrize(("module", "names"), RELEASED.items())
def test_released_imports_still_work(module, names):
    home = f"wgpu_skybox.{module}".rstrip(".")
    for name in names.split():
        assert hasattr(importlib.import_module(home), name) or importlib.import_module(
            f"{home}.{name}"
        )
    assert {"SkyError", "SkyboxPass", "convert", "load_sky", "render", "show"} <= {
        *wgpu_skybox.__all__
    }


def test_released_notebooks_still_find_their_shaders():
    for name, functions in RELEASED_LISTINGS.items():
        text = (SHADERS / f"{name}.wgsl").read_text(encoding="utf-8")
        assert all(f"fn {function}(" in text for function in functions.split())
    files = ShaderFiles()
    files.texts["mine"] = "// uses: sky_lookup, technique/sky_mesh, ground/waves, fresnel\n"
    importlib.import_module("wgpu_skybox.uniforms")
    code = files.join(
        "mine",
        {
            "cube_filter": "hardware",
            "sky_lookup": "equirect",
            "tonemap": "none",
            "encoding": "linear",
        },
    ).code
    assert "panorama_from_direction(" in code
