"""The GPU objects that last from frame to frame: pipelines, meshes and attachments."""

from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import wgpu

from .gpu.passes import cleared
from .pipelines import DEPTH_FORMAT, Pipelines
from .scene.meshes import Mesh


class MeshBuffers:
    def __init__(self, device: wgpu.GPUDevice, mesh: Mesh) -> None:
        def buffer(part: str, data: Any, dtype: str, usage: str) -> wgpu.GPUBuffer:
            return device.create_buffer_with_data(
                label=f"{mesh.name} {part}", data=np.ascontiguousarray(data, dtype), usage=usage
            )

        self._index_format = "uint16" if len(mesh.positions) < 2**16 else "uint32"
        self._index_count = mesh.triangles.size
        self._positions = buffer("positions", mesh.positions, "float32", "VERTEX")
        self._normals = buffer("normals", mesh.normals, "float32", "VERTEX")
        self._indices = buffer("indices", mesh.triangles, self._index_format, "INDEX")

    def draw(
        self, render_pass: wgpu.GPURenderPassEncoder, instances: int = 1, first: int = 0
    ) -> None:
        render_pass.set_vertex_buffer(0, self._positions)
        render_pass.set_vertex_buffer(1, self._normals)
        render_pass.set_index_buffer(self._indices, self._index_format)
        render_pass.draw_indexed(self._index_count, instances, first_instance=first)


class Stage:
    def __init__(self, device: wgpu.GPUDevice) -> None:
        self.device = device
        self.pipelines = Pipelines(device)
        self._meshes: WeakKeyDictionary[Mesh, MeshBuffers] = WeakKeyDictionary()
        self._attachments: dict[tuple[str, str, int], wgpu.GPUTextureView] = {}

    def buffers(self, mesh: Mesh) -> MeshBuffers:
        if mesh not in self._meshes:
            self._meshes[mesh] = MeshBuffers(self.device, mesh)
        return self._meshes[mesh]

    def attachment(
        self,
        label: str,
        size: tuple[int, int],
        texture_format: str,
        samples: int = 1,
        usage: str = "RENDER_ATTACHMENT",
    ) -> wgpu.GPUTextureView:
        """A texture to draw into. It is made again only when its size changes."""
        key = (label, texture_format, samples)
        if key not in self._attachments or self._attachments[key].size[:2] != size:
            self._attachments[key] = self.device.create_texture(
                label=label,
                size=(*size, 1),
                format=texture_format,
                sample_count=samples,
                usage=usage,
            ).create_view(label=label)
        return self._attachments[key]

    def cleared_color(
        self, target: wgpu.GPUTextureView, samples: int = 1, label: str = "frame"
    ) -> dict[str, Any]:
        """Draw into `target`, or into several samples a pixel that are then averaged into it."""
        if samples == 1:
            return cleared(target)
        view = self.attachment(f"{label} samples", target.size[:2], target.texture.format, samples)
        return cleared(view) | {"resolve_target": target, "store_op": "discard"}

    def cleared_depth(
        self, size: tuple[int, int], samples: int = 1, label: str = "frame"
    ) -> dict[str, Any]:
        return {
            "view": self.attachment(f"{label} depth", size, DEPTH_FORMAT, samples),
            "depth_clear_value": 1.0,
            "depth_load_op": "clear",
            "depth_store_op": "discard",
        }
