"""Joining a user's sky function to our shader, with its mistakes traced to its own lines."""

import logging
from functools import lru_cache

import wgpu

from ..base.errors import ShaderError, SkyShaderError
from ..gpu.passes import load_shader
from ..gpu.resampling import RESAMPLING
from ..gpu.uniform_block import UniformBlock, structs
from ..gpu.wgsl import Shader
from ..layouts.layout import SkyLayout
from . import wgsl_text
from .formula import Formula

SKY_INPUTS = UniformBlock(
    "SkyInputs", time="f32", to_sun="vec3f", haze="f32", clouds="f32", seed="f32"
)
SAMPLING = UniformBlock("Sampling", area_size="vec2f", least_edge="f32", edge_samples="f32")
CELL_FORMAT = "rgba32uint"  # holds the bits of floats, as OpenGL cannot draw into 32-bit floats

_PREFIX = "user_"  # for each of the file's own names, so that it is free to use any
_SIGNATURE = "fn sky_color(direction: vec3f) -> vec3f"


def sampling_pipeline(
    device: wgpu.GPUDevice, formula: Formula, layout: SkyLayout
) -> wgpu.GPURenderPipeline:
    """Return shaders/bake/sample_formula.wgsl for this layout. Raises SkyShaderError."""
    return _pipeline(device, str(formula.path), formula.code, _our_half(device, layout.shader))


def renamed(code: str) -> str:
    """Return the code with a prefix on its own names, and with every line in its place."""
    bare = wgsl_text.without_comments(code)
    return wgsl_text.with_prefix(bare, wgsl_text.declared_names(bare), _PREFIX) + "\n"


def target_wgsl(layout: str) -> str:
    """Return the WGSL through which our shader calls this file of shaders/layouts/."""
    return f"""\
// uses: layouts/{layout}
fn target_direction(uv: vec2f) -> vec3f {{ return {layout}_direction(uv); }}
"""


def _our_half(device: wgpu.GPUDevice, layout: str) -> Shader:
    generated = structs(RESAMPLING, SKY_INPUTS, SAMPLING) | {"Target": target_wgsl(layout)}
    return load_shader(device, "bake/sample_formula", generated)


@lru_cache(maxsize=16)  # every save of the file makes another
def _pipeline(device: wgpu.GPUDevice, name: str, code: str, ours: Shader) -> wgpu.GPURenderPipeline:
    _check_alone(device, name, code)
    shader = Shader(ours.name, ((name, renamed(code)), *ours.parts))  # directives must come first
    try:
        module = shader.compile(device)
    except ShaderError as error:  # each half is sound, so they do not fit
        line = wgsl_text.declared_names(wgsl_text.without_comments(code))["sky_color"]
        raise SkyShaderError(f"{name}:{line}: declare it as {_SIGNATURE}") from error
    try:
        with shader.located_errors():
            return device.create_render_pipeline(
                label=shader.name,
                layout="auto",
                vertex={"module": module, "entry_point": "vs_image"},
                fragment={
                    "module": module,
                    "entry_point": "fs_sample",
                    "targets": [{"format": CELL_FORMAT}],
                },
            )
    except ShaderError as error:
        cause = str(error).partition(".wgsl")[2].partition(": ")[2]
        raise SkyShaderError(f"{name}: {cause}") from error


def _check_alone(device: wgpu.GPUDevice, name: str, code: str) -> None:
    """Compile the file as it was written, so that a message has the user's own names in it."""
    parts = [(name, code + "\n")]
    if "sky" not in wgsl_text.declared_names(wgsl_text.without_comments(code)):
        members = SKY_INPUTS.wgsl.partition("{")[2]
        sky = f"struct wgpu_skybox_Sky {{{members}var<private> sky: wgpu_skybox_Sky;\n"
        parts.append(("", sky))
    log = logging.getLogger("wgpu")
    log.addFilter(_drop)  # naga logs some mistakes too, in words that are of no use to a user
    try:
        Shader("", tuple(parts)).compile(device)
    except ShaderError as error:
        message = str(error)
        if not message.startswith(f"{name}:"):  # the compiler ran off the end of the file
            last_line = code.rstrip().count("\n") + 1
            message = f"{name}:{last_line}: {message.partition(': ')[2]}; is a bracket left open?"
        raise SkyShaderError(message) from error
    finally:
        log.removeFilter(_drop)


def _drop(record: logging.LogRecord) -> bool:
    return False
