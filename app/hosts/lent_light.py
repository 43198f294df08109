"""The sky's light for someone else's shader: the code and the textures of our own materials."""

from dataclasses import dataclass

import wgpu

from ..bake.sky_textures import SkyTextures
from ..bind_groups import SAMPLER, Layout, create_group, gpu_layout, texture, uniform
from ..effects.lighting import LIGHT, irradiance_view, light_buffer, split_sum
from ..gpu.passes import load_shader
from ..gpu.textures import cube_view, linear_sampler
from ..gpu.uniform_block import UniformBlock, structs
from ..gpu.wgsl_snippet import snippet
from ..pipelines import Output

PASS_SETTINGS = UniformBlock("PassSettings", sky_from_world="mat4x4f", exposure="f32")

_OFFERED = ("sky_diffuse", "sky_specular", "sky_display")
_PREFIX = "sky_inner_"  # plain `sky_` would clash with a user's own sky_texture or sky_sampler
# `sky_diffuse` takes no derivatives, so a vertex shader may call it, and must see what it reads.
_BOTH_STAGES = {"visibility": wgpu.ShaderStage.VERTEX | wgpu.ShaderStage.FRAGMENT}
# By the name that each has in the shaders.
_ENTRIES = {
    "settings": uniform(PASS_SETTINGS),
    "light": uniform(LIGHT),
    "sky_texture": texture("cube"),
    "irradiance_map": texture("cube") | _BOTH_STAGES,
    "prefiltered": texture("cube"),
    "split_sum": texture("2d"),
    "sky_sampler": SAMPLER | _BOTH_STAGES,
}
_LAYOUT = Layout("the sky's light", list(_ENTRIES.values()))


@dataclass(frozen=True, eq=False)
class Lighting:
    """What `SkyboxPass.lighting` returns."""

    wgsl: str
    layout: wgpu.GPUBindGroupLayout
    bind_group: wgpu.GPUBindGroup


def lend(sky: SkyTextures, settings: wgpu.GPUBuffer, output: Output, group: int) -> Lighting:
    """`settings` holds `PASS_SETTINGS`. This prefilters the sky, unless that has been done."""
    device = sky.device
    shader = load_shader(
        device,
        "materials/lent",
        structs(*_LAYOUT.blocks),
        surroundings="none",
        tonemap=output.tonemap,
        encoding=output.encoding,
    )
    resources = {
        "settings": settings,
        "light": light_buffer(sky),
        "sky_texture": cube_view(sky.cube),
        "irradiance_map": irradiance_view(sky),
        "prefiltered": cube_view(sky.prefiltered),
        "split_sum": split_sum(device),
        "sky_sampler": linear_sampler(device),
    }
    return Lighting(
        snippet(shader.code, _OFFERED, _PREFIX, group, list(_ENTRIES)),
        gpu_layout(device, _LAYOUT),
        create_group(device, _LAYOUT, *(resources[name] for name in _ENTRIES)),
    )
