"""Skyboxes, cube maps and 360° panoramas in WebGPU. Only the names in `__all__` are public."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .base.version import VERSION

if TYPE_CHECKING:
    from .api import convert, info, render, show, to_array
    from .base.errors import SkyError
    from .hosts.skybox_pass import SkyboxPass
    from .reading.load import load_sky

__all__ = ["SkyError", "SkyboxPass", "convert", "info", "load_sky", "render", "show", "to_array"]
__version__ = VERSION

_HOMES = {"SkyError": "base.errors", "SkyboxPass": "hosts.skybox_pass", "load_sky": "reading.load"}


def __getattr__(name: str) -> Any:
    """Import each name when it is first used, so that reading a sky does not start wgpu."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES.get(name, 'api')}", __name__), name)


def __dir__() -> list[str]:
    return __all__
