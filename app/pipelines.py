"""Render pipelines: a shader, and the fixed state that it draws with."""

from dataclasses import dataclass
from typing import Any

import wgpu

from . import bind_groups
from .bind_groups import Layout, gpu_layout
from .gpu.passes import cube_filter_variant
from .gpu.uniform_block import structs
from .gpu.wgsl import ShaderFiles

DEPTH_FORMAT = "depth24plus"


@dataclass(frozen=True)
class Recipe:
    """How one kind of thing is drawn."""

    shader: str
    groups: tuple[Layout, ...]
    attributes: int = 0  # vertex buffers, each of vec3f: positions, then normals
    depth_compare: str = "always"
    depth_write: bool = False
    cull: str = "none"
    blend: tuple[str, str] | None = None  # the factors of source and destination
    variants: tuple[tuple[str, str], ...] = ()  # see gpu/wgsl.py


MIRROR = Recipe(
    "mirror",
    groups=(bind_groups.VIEW, bind_groups.SKY, bind_groups.MODEL),
    attributes=2,
    depth_compare="less",
    depth_write=True,
    cull="back",
)

# The sky lies at depth 1, exactly what the buffer was cleared to, so "less" would reject it all.
SKY = Recipe("skybox", groups=(bind_groups.VIEW, bind_groups.SKY), depth_compare="less-equal")


@dataclass(frozen=True)
class Output:
    """What is drawn into. A pipeline fits one kind of target only."""

    color_format: str
    depth_format: str | None = DEPTH_FORMAT
    samples: int = 1
    tonemap: str = "none"
    encoding: str = "linear"


class Pipelines:
    """Builds each pipeline when it is first asked for."""

    def __init__(self, device: wgpu.GPUDevice) -> None:
        self._device = device
        self._files = ShaderFiles()
        self._built: dict[tuple[Recipe, Output], wgpu.GPURenderPipeline] = {}

    def get(self, recipe: Recipe, output: Output) -> wgpu.GPURenderPipeline:
        if (recipe, output) not in self._built:
            self._built[recipe, output] = self._build(recipe, output)
        return self._built[recipe, output]

    def _build(self, recipe: Recipe, output: Output) -> wgpu.GPURenderPipeline:
        device = self._device
        variants = {
            "cube_filter": cube_filter_variant(device),
            "tonemap": output.tonemap,
            "encoding": output.encoding,
        }
        blocks = [block for group in recipe.groups for block in group.blocks]
        shader = self._files.join(recipe.shader, variants | dict(recipe.variants), structs(*blocks))
        module = shader.compile(device)
        layout = device.create_pipeline_layout(
            label=recipe.shader,
            bind_group_layouts=[gpu_layout(device, group) for group in recipe.groups],
        )
        depth = {
            "format": output.depth_format,
            "depth_compare": recipe.depth_compare,
            "depth_write_enabled": recipe.depth_write,
        }
        with shader.located_errors():
            return device.create_render_pipeline(
                label=recipe.shader,
                layout=layout,
                vertex={"module": module, "buffers": _vertex_buffers(recipe.attributes)},
                primitive={"topology": "triangle-list", "cull_mode": recipe.cull},
                depth_stencil=depth if output.depth_format else None,
                multisample={"count": output.samples},
                fragment={
                    "module": module,
                    "targets": [{"format": output.color_format, "blend": _blend(recipe.blend)}],
                },
            )


def _vertex_buffers(count: int) -> list[dict[str, Any]]:
    return [
        {
            "array_stride": 12,
            "attributes": [{"format": "float32x3", "offset": 0, "shader_location": location}],
        }
        for location in range(count)
    ]


def _blend(factors: tuple[str, str] | None) -> dict[str, Any] | None:
    if factors is None:
        return None
    component = {"src_factor": factors[0], "dst_factor": factors[1], "operation": "add"}
    return {"color": component, "alpha": component}
