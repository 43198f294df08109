"""Bind group 3 of the lit materials. A sky is prefiltered only when `rough_group` is called."""

from functools import cache

import numpy as np
import wgpu

from ..bake.sky_textures import SkyTextures
from ..base.caching import kept_with_argument
from ..bind_groups import Layout, create_group, texture, uniform
from ..color import LUMINANCE
from ..gpu.textures import HALF, create_texture, cube_view, upload
from ..gpu.uniform_block import UniformBlock, UniformBuffer
from ..scene.ggx import split_sum_table

LIGHT = UniformBlock(
    "Light",
    to_sun="vec3f",
    sun_radius="f32",
    sun="vec3f",
    sun_spread="f32",
    added_sun="vec3f",
    sun_tint="vec3f",  # the colour of the sun in the image, scaled to a luminance of 1
)

POLISHED = Layout("light", [uniform(LIGHT), texture("cube")])
ROUGH = Layout("light and prefiltered sky", [*POLISHED.entries, texture("cube"), texture("2d")])


@kept_with_argument
def polished_group(sky: SkyTextures) -> wgpu.GPUBindGroup:
    return create_group(sky.device, POLISHED, light_buffer(sky), irradiance_view(sky))


@kept_with_argument
def rough_group(sky: SkyTextures) -> wgpu.GPUBindGroup:
    return create_group(
        sky.device,
        ROUGH,
        light_buffer(sky),
        irradiance_view(sky),
        cube_view(sky.prefiltered),
        split_sum(sky.device),
    )


def irradiance_view(sky: SkyTextures) -> wgpu.GPUTextureView:
    faces = sky.daylight.irradiance_map.astype(np.float16)
    size = faces.shape[1]
    cube = create_texture(sky.device, "irradiance", (size, size, 6), HALF)
    for index, face in enumerate(faces):
        upload(sky.device, cube, face, (0, 0, index))
    return cube_view(cube)


def light_buffer(sky: SkyTextures) -> wgpu.GPUBuffer:
    daylight = sky.daylight
    pictured = daylight.sun - daylight.added_sun
    light = UniformBuffer(sky.device, LIGHT)
    light.write(
        to_sun=daylight.to_sun,
        sun=daylight.sun,
        added_sun=daylight.added_sun,
        sun_spread=daylight.sun_spread_rad,
        sun_radius=daylight.sun_radius_rad,
        sun_tint=pictured / max(pictured @ LUMINANCE, 1e-20),
    )
    return light.buffer


@cache
def split_sum(device: wgpu.GPUDevice) -> wgpu.GPUTextureView:
    table = split_sum_table()
    result = create_texture(device, "split-sum table", (len(table), len(table), 1), HALF)
    texels = table.astype(np.float16)
    device.queue.write_texture(
        {"texture": result}, texels, {"bytes_per_row": texels[0].nbytes}, result.size
    )
    return result.create_view(label=result.label)
