"""Blurring a sky as rough surfaces reflect it, one roughness to each mip level."""

import math
from collections.abc import Sequence

import numpy as np
import wgpu

from ..arrays import Floats
from ..color import to_linear
from ..gpu.commands import Commands
from ..gpu.passes import Image, bind, fill_image, image_pipeline, load_shader
from ..gpu.textures import (
    HALF,
    create_texture,
    cube_view,
    full_mip_count,
    linear_sampler,
)
from ..gpu.uniform_block import UniformBlock, UniformBuffer, structs
from ..scene.daylight import Daylight
from ..scene.ggx import lobe_taps
from .mips import read_cube

# The face size, and each mip level's roughness, of the prefiltered sky that scenes are drawn with.
# Each level's texels are a few times narrower than its reflection lobe. `prefiltered_level` in
# shaders/skies/prefiltered.wgsl maps a roughness back to its level.
VIEWING_SIZE = 192
VIEWING_ROUGHNESS = [((level + 1) / 6) ** 1.25 for level in range(6)]

SUN_PATCH = UniformBlock(
    "SunPatch", direction="vec3f", least_cosine="f32", background="vec3f", is_first_level="f32"
)


def prefilter(
    device: wgpu.GPUDevice, cube: wgpu.GPUTexture, size: int, roughnesses: Sequence[float]
) -> wgpu.GPUTexture:
    """Return a cube map with one mip level for each roughness. `cube` needs its full mip chain."""
    commands = Commands(device, "prefilter")
    result = record_prefilter(device, commands, cube, size, roughnesses)
    commands.submit()
    return result


def record_prefilter(
    device: wgpu.GPUDevice,
    commands: Commands,
    cube: wgpu.GPUTexture,
    size: int,
    roughnesses: Sequence[float],
    daylight: Daylight | None = None,
) -> wgpu.GPUTexture:
    """Record the passes of `prefilter` into `commands`, and return the texture they will fill.

    If `daylight` is given, alpha holds the luminance that came from its sun.
    """
    result = create_texture(device, "prefiltered sky", (size, size, 6), HALF, len(roughnesses))
    pipeline = image_pipeline(device, load_shader(device, "bake/prefilter"), HALF)
    pyramid = _smooth_pyramid(device, commands, cube, 2 * size, daylight)
    source = (cube_view(pyramid), linear_sampler(device))
    for level, roughness in enumerate(roughnesses):
        # Larger levels have narrower lobes, which need fewer taps (samples) in each ring.
        around = min(max(1600 // (size >> level), 12), 96)
        taps = lobe_taps(roughness, pyramid.width, around)
        taps = np.pad(taps, ((0, 0), (0, 3)))  # WGSL pads each one to a multiple of 16 bytes
        buffer = device.create_buffer_with_data(
            label="lobe taps", data=taps.astype(np.float32), usage="STORAGE"
        )
        group = bind(device, "prefilter", pipeline.get_bind_group_layout(0), *source, buffer)
        for face in range(6):
            image = Image(result, face, level)
            fill_image(commands, pipeline, group, image, taps_per_pixel=2 * len(taps))
    return result


def _smooth_pyramid(
    device: wgpu.GPUDevice,
    commands: Commands,
    cube: wgpu.GPUTexture,
    largest: int,
    daylight: Daylight | None,
) -> wgpu.GPUTexture:
    """Return a mip chain that keeps a sun in its place: see shaders/bake/cube_smooth_mip.wgsl."""
    count = full_mip_count(min(cube.width, largest))
    size = 2 ** (count - 1)
    pyramid = create_texture(device, "smooth mips", (size, size, 6), HALF, count)
    source = cube_view(cube, cube.mip_level_count - count)
    shader = load_shader(device, "bake/cube_smooth_mip", structs(SUN_PATCH))
    sampler = linear_sampler(device)
    pipeline = image_pipeline(device, shader, HALF)
    for level in range(count):
        sun = UniformBuffer(device, SUN_PATCH)
        if daylight and level == 0:
            sun.write(
                direction=daylight.to_sun,
                least_cosine=math.cos(math.radians(daylight.patch_deg)),
                background=daylight.background,
                is_first_level=True,
            )
        layout = pipeline.get_bind_group_layout(0)
        group = bind(device, "mip source", layout, source, sampler, sun.buffer)
        for face in range(6):
            fill_image(commands, pipeline, group, Image(pyramid, face, level))
        source = cube_view(pyramid, level)
    return pyramid


def small_faces(device: wgpu.GPUDevice, cube: wgpu.GPUTexture, size: int = 64) -> Floats:
    """Return the first mip level that is no larger than `size`, as linear light."""
    level = next(level for level in range(cube.mip_level_count) if cube.width >> level <= size)
    return to_linear(np.stack(read_cube(device, cube, level))).astype(float)
