"""The back ends of wgpu that the tests run on."""

import sys

# As `--adapter` takes each, and as wgpu-py spells it in WGPUPY_WGPU_ADAPTER_NAME.
ADAPTER_NAMES = {"vulkan": "Vulkan", "opengl": "OpenGL", "metal": "Metal", "d3d12": "D3D12"}

# This platform's. Without --all, tests run on the one that the product chooses.
BACK_ENDS = {"darwin": ["metal"], "win32": ["vulkan", "d3d12"]}.get(
    sys.platform, ["vulkan", "opengl"]
)


def back_end_of(adapter):
    """Return the adapter's back end, or the first of BACK_ENDS if it is none of them."""
    its_name = adapter.info["backend_type"]
    return next((each for each in BACK_ENDS if ADAPTER_NAMES[each] == its_name), BACK_ENDS[0])
