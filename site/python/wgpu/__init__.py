"""Stands in for wgpu-py, on the browser's own WebGPU.

Both follow one standard, so most calls pass straight through: see `objects.py`. This file has what
wgpu-py adds to that standard.
"""

from typing import Any

import js
import numpy as np
from pyodide.ffi import run_sync

from .errors import GPUError, GPUValidationError
from .objects import GPUObject, flags

__all__ = ["GPUError", "GPUValidationError", "gpu"]

_ROW_ALIGNMENT = 256
_COPY_ALIGNMENT = 4


class GPU:
    def request_adapter_sync(self, *, canvas: object = None, **_hints: object) -> "GPUAdapter":
        if not (adapter := run_sync(js.navigator.gpu.requestAdapter())):
            raise RuntimeError("the browser offers no GPU any more; reload the page")
        return GPUAdapter(adapter)


class GPUAdapter:
    def __init__(self, adapter: Any) -> None:
        self._adapter, info = adapter, adapter.info
        names = filter(None, (info.vendor, info.architecture, info.description))
        self.summary = f"{' '.join(names) or 'A GPU'} via this browser"

    def request_device_sync(self, *, label: str = "") -> "GPUDevice":
        return GPUDevice(run_sync(self._adapter.requestDevice(label=label)), self)


class GPUDevice(GPUObject):
    def __init__(self, device: Any, adapter: GPUAdapter) -> None:
        super().__init__(device, device)
        self.adapter, self.queue = adapter, GPUQueue(self)

    def create_buffer_with_data(self, *, data: Any, usage: str | int, label: str = "") -> Any:
        content = memoryview(data).tobytes()
        content += bytes(-len(content) % _COPY_ALIGNMENT)
        usage = flags(js.GPUBufferUsage, usage)
        buffer = self.create_buffer(
            label=label, size=len(content), usage=usage, mapped_at_creation=True
        )
        js.Uint8Array.new(buffer.in_browser.getMappedRange()).assign(content)
        buffer.unmap()
        return buffer


class GPUQueue(GPUObject):
    def __init__(self, device: GPUDevice) -> None:
        super().__init__(device.in_browser.queue, device.in_browser)
        self._device = device

    def read_buffer(self, buffer: Any, buffer_offset: int = 0, size: int | None = None) -> Any:
        size = buffer.size - buffer_offset if size is None else size
        copy, encoder = self._begin_read(size)
        encoder.copy_buffer_to_buffer(buffer, buffer_offset, copy, 0, size)
        return self._finish_read(copy, encoder)

    def read_texture(self, source: Any, data_layout: Any, size: Any) -> Any:
        """The rows are padded for the copy, as WebGPU demands, and come back without that."""
        _, height, layers = (*size, 1, 1)[:3]
        row_bytes = data_layout["bytes_per_row"]
        padded = row_bytes + -row_bytes % _ROW_ALIGNMENT
        copy, encoder = self._begin_read(padded * height * layers)
        destination = {"buffer": copy, "bytes_per_row": padded, "rows_per_image": height}
        encoder.copy_texture_to_buffer(source, destination, size)
        rows = np.frombuffer(self._finish_read(copy, encoder), np.uint8).reshape(-1, padded)
        return rows[:, :row_bytes].flatten().data

    def _begin_read(self, size: int) -> tuple[Any, Any]:
        copy = self._device.create_buffer(label="reading", size=size, usage="COPY_DST|MAP_READ")
        return copy, self._device.create_command_encoder()

    def _finish_read(self, copy: Any, encoder: Any) -> Any:
        self.submit([encoder.finish()])
        copy.map_for_reading()
        content = js.Uint8Array.new(copy.in_browser.getMappedRange()).to_memoryview()
        copy.destroy()
        return content


gpu = GPU()


def __getattr__(name: str) -> Any:
    if name.startswith("GPU") and hasattr(js, name):
        return GPUObject  # the lessons name such classes only in annotations
    if name in ("BufferUsage", "TextureUsage", "ShaderStage", "ColorWrite"):
        return getattr(js, f"GPU{name}")
    raise AttributeError(
        f"this page has only a part of wgpu, and lacks wgpu.{name}. For an enum, write its "
        'string, such as "rgba8unorm". For anything else, download the notebook.'
    )
