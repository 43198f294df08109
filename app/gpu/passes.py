"""Helpers that most passes need: shaders, pipelines, bind groups and attachments."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, TypeAlias

import wgpu

from .commands import TAPS_PER_PIXEL, Area, Commands, overlap
from .device import is_opengl
from .textures import layer_view
from .wgsl import Shader, ShaderFiles

Resource: TypeAlias = wgpu.GPUBuffer | wgpu.GPUTextureView | wgpu.GPUSampler


def bind(
    device: wgpu.GPUDevice, label: str, layout: wgpu.GPUBindGroupLayout, *resources: Resource
) -> wgpu.GPUBindGroup:
    """Return a bind group with `resources` at bindings 0, 1, 2 and so on."""
    entries = [{"binding": i, "resource": resource} for i, resource in enumerate(resources)]
    return device.create_bind_group(label=label, layout=layout, entries=entries)


def cleared(view: wgpu.GPUTextureView, color: Sequence[float] = (0, 0, 0, 1)) -> dict[str, Any]:
    """Return a colour attachment that is cleared to `color`."""
    return {"view": view, "clear_value": color, "load_op": "clear", "store_op": "store"}


def cube_filter_variant(device: wgpu.GPUDevice) -> str:
    """Name the file in shaders/common/cube_filter/ that gives seamless cube maps on this device."""
    return "by_hand" if is_opengl(device) else "hardware"


shader_files = cache(ShaderFiles)  # the window clears this cache when a shader is edited


def load_shader(
    device: wgpu.GPUDevice, name: str, generated: Mapping[str, str] | None = None, **variants: str
) -> Shader:
    variants = {"cube_filter": cube_filter_variant(device), **variants}
    return shader_files().join(name, variants, generated or {})


@cache
def image_pipeline(
    device: wgpu.GPUDevice, shader: Shader, target_format: str
) -> wgpu.GPURenderPipeline:
    """Return a pipeline that runs its fragment shader once for each texel of the target."""
    module = shader.compile(device)
    with shader.located_errors():
        return device.create_render_pipeline(
            label=shader.name,
            layout="auto",
            vertex={"module": module},
            fragment={"module": module, "targets": [{"format": target_format}]},
        )


@cache
def compute_pipeline(device: wgpu.GPUDevice, shader: Shader) -> wgpu.GPUComputePipeline:
    module = shader.compile(device)
    with shader.located_errors():
        return device.create_compute_pipeline(
            label=shader.name, layout="auto", compute={"module": module}
        )


class Image:
    """One face of one mip level of a texture, to be filled."""

    def __init__(self, texture: wgpu.GPUTexture, face: int = 0, level: int = 0) -> None:
        self.view = layer_view(texture, face if texture.depth_or_array_layers > 1 else 0, level)
        self.size = (max(texture.width >> level, 1), max(texture.height >> level, 1))
        self.face = face


def fill_image(
    commands: Commands,
    pipeline: wgpu.GPURenderPipeline,
    group: wgpu.GPUBindGroup,
    image: Image,
    *,
    taps_per_pixel: int = TAPS_PER_PIXEL,
    area: Area | None = None,
) -> None:
    """Run an `image_pipeline`. The shader learns the cube face from its vertex index."""
    for render_pass, band in commands.render_passes(
        pipeline.label, image.size, cleared(image.view), taps_per_pixel=taps_per_pixel
    ):
        if area:
            render_pass.set_scissor_rect(*overlap(area, band))
        render_pass.set_pipeline(pipeline)
        render_pass.set_bind_group(0, group)
        render_pass.draw(3, first_vertex=3 * image.face)
