"""The back ends of wgpu that the tests run on."""

import sys

# As `--adapter` takes each, and as wgpu-py spells it in WGPUPY_WGPU_ADAPTER_NAME.
ADAPTER_NAMES = {"vulkan": "Vulkan", "opengl": "OpenGL", "metal": "Metal", "d3d12": "D3D12"}

# This platform's, the usual one first.
BACK_ENDS = {"darwin": ["metal"], "win32": ["d3d12", "vulkan"]}.get(
    sys.platform, ["vulkan", "opengl"]
)
