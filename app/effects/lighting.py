"""Group 3 of the lit materials. A sky is prefiltered only when `rough_group` is asked for."""

from functools import cache

import numpy as np
import wgpu

from ..bake.sky_textures import SkyTextures
from ..base.caching import kept_with_argument
from ..bind_groups import Layout, create_group, texture, uniform
from ..gpu.textures import HALF, create_texture, cube_view, upload
from ..gpu.uniform_block import UniformBlock, UniformBuffer
from ..scene.ggx import split_sum_table

LIGHT = UniformBlock(
    "Light", harmonics="array<vec4f, 9>", to_sun="vec3f", sun="vec3f", added_sun="vec3f"
)

POLISHED = Layout("light", [uniform(LIGHT)])
ROUGH = Layout("light and prefiltered sky", [uniform(LIGHT), texture("cube"), texture("2d")])


@kept_with_argument
def polished_group(sky: SkyTextures) -> wgpu.GPUBindGroup:
    return create_group(sky.device, POLISHED, _light_buffer(sky))


@kept_with_argument
def rough_group(sky: SkyTextures) -> wgpu.GPUBindGroup:
    resources = (_light_buffer(sky), cube_view(sky.prefiltered), _split_sum(sky.device))
    return create_group(sky.device, ROUGH, *resources)


def _light_buffer(sky: SkyTextures) -> wgpu.GPUBuffer:
    daylight = sky.daylight
    light = UniformBuffer(sky.device, LIGHT)
    light.write(
        harmonics=np.pad(daylight.polynomial, ((0, 0), (0, 1))),
        to_sun=daylight.to_sun,
        sun=daylight.sun,
        added_sun=daylight.added_sun,
    )
    return light.buffer


@cache
def _split_sum(device: wgpu.GPUDevice) -> wgpu.GPUTextureView:
    table = split_sum_table()
    result = create_texture(device, "split-sum table", (len(table), len(table), 1), HALF)
    upload(device, result, np.pad(table, ((0, 0), (0, 0), (0, 1))))
    return result.create_view(label=result.label)
