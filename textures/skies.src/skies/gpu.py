"""Just enough wgpu to run passes whose WGSL declares its inputs by name."""

import re
from collections.abc import Mapping, Sequence
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
import wgpu
from numpy.typing import ArrayLike

from .mesh import VERTEX_FLOATS, Floats

SHADERS = Path(__file__).parent / "shaders"
HALF, FULL, DEPTH = "rgba16float", "rgba32float", "depth32float"
# A shader's inputs are written `@binding(0) var name`, and renumbered when files are joined.
INPUT = re.compile(r"@binding\(0\) (var(?:<uniform>)? (\w+))")
ADD = {"src_factor": "one", "dst_factor": "one"}
VERTICES = {
    "array_stride": 4 * VERTEX_FLOATS,
    "attributes": [
        {"format": f"float32x{floats}", "offset": 12 * location, "shader_location": location}
        for location, floats in enumerate((3, 3, 4))
    ],
}

Texture = Any
Buffer = Any


class Gpu:
    def __init__(self) -> None:
        adapter = wgpu.gpu.request_adapter_sync(power_preference="high-performance")
        self.device: Any = adapter.request_device_sync()
        self.inputs: dict[str, Any] = {}

    def texture(self, shape: Sequence[int], texel: str = HALF) -> Texture:
        """An empty texture of numpy's shape: (height, width) or (depth, height, width)."""
        flat = len(shape) == 2
        return self.device.create_texture(
            size=(*reversed(shape), 1)[:3],
            dimension="2d" if flat else "3d",
            format=texel,
            usage="TEXTURE_BINDING|COPY_DST" + ("|COPY_SRC|RENDER_ATTACHMENT" if flat else ""),
        )

    def upload(self, values: Floats, texel: str = HALF) -> Texture:
        """A texture from an array whose last axis holds up to four channels."""
        texture = self.texture(values.shape[:-1], texel)
        texels = np.zeros((*values.shape[:-1], 4), np.float16 if texel == HALF else np.float32)
        texels[..., : values.shape[-1]] = values
        layout = {"bytes_per_row": texels.strides[-3], "rows_per_image": texture.height}
        self.device.queue.write_texture({"texture": texture}, texels, layout, texture.size)
        return texture

    def download(self, texture: Texture) -> Floats:
        """The rgb of a half-float texture."""
        layout = {"bytes_per_row": 8 * texture.width}
        data = self.device.queue.read_texture({"texture": texture}, layout, texture.size)
        texels = np.frombuffer(data, np.float16).reshape(texture.height, texture.width, 4)
        return texels[..., :3].astype(np.float32)

    def buffer(self, values: ArrayLike, usage: str) -> Buffer:
        data = np.ascontiguousarray(values, np.float32)
        return self.device.create_buffer_with_data(data=data, usage=usage)


class Pass:
    """One shader, joined from files. Its inputs are looked up in `gpu.inputs` at each draw."""

    def __init__(self, gpu: Gpu, constants: Mapping[str, ArrayLike], *files: str) -> None:
        self._gpu, self._label = gpu, files[-1]
        code = "".join(_declare(name, value) for name, value in constants.items())
        code += "".join((SHADERS / f"{name}.wgsl").read_text("utf-8") for name in files)
        self._input_names = [name for _, name in INPUT.findall(code)]
        slots = count()
        code = INPUT.sub(lambda match: f"@binding({next(slots)}) {match[1]}", code)
        self._module = gpu.device.create_shader_module(label=self._label, code=code)
        self._pipeline: Any = None

    def draw(self, *targets: Texture, mesh: Buffer | None = None, add: bool = False) -> None:
        """Draw a mesh with a depth test, or else cover the targets; replace them or add to them."""
        device = self._gpu.device
        inputs = [self._gpu.inputs[name] for name in self._input_names]
        if self._pipeline is None:
            self._pipeline = self._create_pipeline(inputs, targets, mesh is not None, add)
        entries = [{"binding": i, "resource": _resource(item)} for i, item in enumerate(inputs)]
        group = device.create_bind_group(
            layout=self._pipeline.get_bind_group_layout(0), entries=entries
        )
        operations = {"load_op": "load" if add else "clear", "store_op": "store"}
        colors = [{"view": target.create_view(), **operations} for target in targets]
        depth = None
        if mesh is not None:
            depths = self._gpu.texture((targets[0].height, targets[0].width), DEPTH)
            depth = {
                "view": depths.create_view(),
                "depth_clear_value": 0.0,
                "depth_load_op": "clear",
                "depth_store_op": "store",
            }
        encoder = device.create_command_encoder()
        commands = encoder.begin_render_pass(
            label=self._label, color_attachments=colors, depth_stencil_attachment=depth
        )
        commands.set_pipeline(self._pipeline)
        commands.set_bind_group(0, group)
        if mesh is not None:
            commands.set_vertex_buffer(0, mesh)
        commands.draw(3 if mesh is None else mesh.size // (4 * VERTEX_FLOATS))
        commands.end()
        device.queue.submit([encoder.finish()])

    def _create_pipeline(
        self, inputs: Sequence[Any], targets: Sequence[Texture], has_mesh: bool, add: bool
    ) -> Any:
        device = self._gpu.device
        entries = [
            {"binding": i, "visibility": "VERTEX|FRAGMENT", **_binding_type(item)}
            for i, item in enumerate(inputs)
        ]
        group_layout = device.create_bind_group_layout(entries=entries)
        blend = {"color": ADD, "alpha": ADD} if add else None
        depth = {"format": DEPTH, "depth_write_enabled": True, "depth_compare": "greater"}
        return device.create_render_pipeline(
            label=self._label,
            layout=device.create_pipeline_layout(bind_group_layouts=[group_layout]),
            vertex={
                "module": self._module,
                "entry_point": "vs_mesh" if has_mesh else "vs_cover",
                "buffers": [VERTICES] if has_mesh else [],
            },
            fragment={
                "module": self._module,
                "entry_point": f"fs_{self._label}",
                "targets": [{"format": target.format, "blend": blend} for target in targets],
            },
            depth_stencil=depth if has_mesh else None,
        )


def _declare(name: str, value: ArrayLike) -> str:
    numbers = np.asarray(value, float)
    kind = f"vec{numbers.size}f" if numbers.ndim else "f32"
    return f"const {name} = {kind}({', '.join(map(str, numbers.ravel()))});\n"


def _resource(item: Any) -> Any:
    if isinstance(item, wgpu.GPUTexture):
        return item.create_view()
    return {"buffer": item} if isinstance(item, wgpu.GPUBuffer) else item


def _binding_type(item: Any) -> dict[str, dict[str, str]]:
    if isinstance(item, wgpu.GPUTexture):
        sample_type = "float" if item.format == HALF else "unfilterable-float"
        return {"texture": {"sample_type": sample_type, "view_dimension": item.dimension}}
    if isinstance(item, wgpu.GPUBuffer):
        return {"buffer": {"type": "uniform"}}
    return {"sampler": {"type": "filtering"}}
