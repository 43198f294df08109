"""What the shaders can reach, grouped by how often it changes: the view, the sky, the model."""

from dataclasses import dataclass
from functools import cache
from typing import Any, Protocol

import wgpu

from . import uniforms
from .base.caching import kept_with_argument
from .gpu.passes import Resource, bind
from .gpu.textures import cube_view, linear_sampler
from .gpu.uniform_block import UniformBlock, UniformBuffer


@dataclass(frozen=True, eq=False)
class Layout:
    """What a group holds at bindings 0, 1, 2 and so on."""

    label: str
    entries: list[dict[str, Any]]

    @property
    def blocks(self) -> list[UniformBlock]:
        return [entry.block for entry in self.entries if isinstance(entry, UniformEntry)]


class UniformEntry(dict[str, Any]):
    """A layout's entry for a uniform buffer. It keeps the block, whose struct the shader needs."""

    block: UniformBlock


def uniform(block: UniformBlock) -> UniformEntry:
    entry = UniformEntry(
        visibility=wgpu.ShaderStage.VERTEX | wgpu.ShaderStage.FRAGMENT,
        buffer={"type": "uniform", "min_binding_size": block.size},
    )
    entry.block = block
    return entry


def texture(dimension: str) -> dict[str, Any]:
    return {
        "visibility": wgpu.ShaderStage.FRAGMENT,
        "texture": {"sample_type": "float", "view_dimension": dimension},
    }


SAMPLER = {"visibility": wgpu.ShaderStage.FRAGMENT, "sampler": {"type": "filtering"}}

VIEW = Layout("view", [uniform(uniforms.VIEW)])  # @group(0)
SKY = Layout("sky", [texture("cube"), SAMPLER])  # @group(1)
MODEL = Layout("model", [uniform(uniforms.MODEL)])  # @group(2)


@cache
def gpu_layout(device: wgpu.GPUDevice, layout: Layout) -> wgpu.GPUBindGroupLayout:
    entries = [{"binding": index, **entry} for index, entry in enumerate(layout.entries)]
    return device.create_bind_group_layout(label=layout.label, entries=entries)


def create_group(device: wgpu.GPUDevice, layout: Layout, *resources: Resource) -> wgpu.GPUBindGroup:
    return bind(device, layout.label, gpu_layout(device, layout), *resources)


class UniformGroup(UniformBuffer):
    """A uniform buffer, and a bind group that starts with it."""

    def __init__(
        self, device: wgpu.GPUDevice, layout: Layout, block: UniformBlock, *others: Resource
    ) -> None:
        super().__init__(device, block)
        self.group = create_group(device, layout, self.buffer, *others)


class SkyOnGpu(Protocol):
    """Anything that has a cube map, such as `bake.sky_textures.SkyTextures`."""

    device: wgpu.GPUDevice

    @property
    def cube(self) -> wgpu.GPUTexture: ...


@kept_with_argument
def sky_group(sky: SkyOnGpu) -> wgpu.GPUBindGroup:
    return create_group(sky.device, SKY, cube_view(sky.cube), linear_sampler(sky.device))
