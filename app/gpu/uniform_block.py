"""Uniform blocks. One declaration gives both the WGSL struct and its bytes, so they agree."""

import re
from typing import Any, ClassVar

import numpy as np
import wgpu
from numpy.typing import ArrayLike

# Alignment in bytes and shape, from "Alignment and Size" in the WGSL specification.
_TYPES: dict[str, tuple[int, tuple[int, ...]]] = {
    "f32": (4, ()),
    "vec2f": (8, (2,)),
    "vec3f": (16, (3,)),
    "vec4f": (16, (4,)),
    "mat4x4f": (16, (4, 4)),
}


class UniformBlock:
    """A struct of uniforms. A shader gets its declaration with `// uses: <name>`."""

    made_so_far: ClassVar[dict[str, "UniformBlock"]] = {}  # for notebooks: see `ShaderFiles.join`

    def __init__(self, name: str, /, **wgsl_types: str) -> None:
        self.name = name
        self.wgsl_types = wgsl_types
        formats, offsets, end = [], [], 0
        for wgsl_type in wgsl_types.values():
            array = re.fullmatch(r"array<vec4f, (\d+)>", wgsl_type)
            alignment, shape = (16, (int(array[1]), 4)) if array else _TYPES[wgsl_type]
            formats.append(np.dtype((np.float32, shape)))
            offsets.append(round_up(end, alignment))
            end = offsets[-1] + formats[-1].itemsize
        self.size = round_up(end, 16)
        self.dtype = np.dtype(
            {"names": [*wgsl_types], "formats": formats, "offsets": offsets, "itemsize": self.size}
        )
        UniformBlock.made_so_far[name] = self

    @property
    def wgsl(self) -> str:
        members = "".join(f"    {name}: {kind},\n" for name, kind in self.wgsl_types.items())
        return f"struct {self.name} {{\n{members}}}\n"

    def pack(self, **values: ArrayLike) -> np.ndarray[Any, np.dtype[np.uint8]]:
        if values.keys() != self.wgsl_types.keys():
            raise TypeError(f"{self.name} takes {list(self.wgsl_types)}, not {list(values)}")
        record = np.zeros(1, self.dtype)
        for name, value in values.items():
            is_matrix = self.wgsl_types[name] == "mat4x4f"  # WGSL stores columns; numpy, rows
            record[name] = np.transpose(value) if is_matrix else value
        return record.view(np.uint8)


class UniformBuffer:
    """A GPU buffer that holds one block."""

    def __init__(self, device: wgpu.GPUDevice, block: UniformBlock) -> None:
        self._queue = device.queue
        self._block = block
        self.buffer = device.create_buffer(
            label=block.name,
            size=block.size,
            usage=wgpu.BufferUsage.UNIFORM | wgpu.BufferUsage.COPY_DST,
        )

    def write(self, **values: ArrayLike) -> None:
        self._queue.write_buffer(self.buffer, 0, self._block.pack(**values))


def structs(*blocks: UniformBlock) -> dict[str, str]:
    """Return each block's WGSL by its name, as `ShaderFiles.join` takes it."""
    return {block.name: block.wgsl for block in blocks}


def round_up(value: int, multiple: int) -> int:
    return -(-value // multiple) * multiple
