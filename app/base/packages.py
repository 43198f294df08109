"""Importing the packages that only some features need.

The window and a screenshot need only wgpu, rendercanvas, glfw, numpy and Pillow. Every other
package is imported through this module when a feature first uses it, so that a missing one is
reported by name.
"""

from importlib import import_module
from typing import Any

from .errors import SetupError

# What to give to `pip install`, for each module that we import.
PIP_NAMES = {
    "anywidget": "anywidget",
    "astc_encoder": "astc-encoder-py",
    "av": "av",
    "defusedxml": "defusedxml",
    "DracoPy": "dracopy",
    "imgui_bundle": "imgui-bundle",
    "ispc_texcomp": "ispc-texcomp",
    "mapbox_earcut": "mapbox-earcut",
    "opengl_basisu": '"opengl-basisu>=0.1.0a2"',  # pip passes over a pre-release unless asked
    "OpenImageIO": "openimageio",
    "pillow_heif": "pillow-heif",
    "platformdirs": "platformdirs",
    "psutil": "psutil",
    "texture2ddecoder": "texture2ddecoder",
    "tqdm": "tqdm",
    "zstandard": "zstandard",
}


def optional(module: str) -> Any:
    """Import a module, or return None if it is missing, for a feature that can do without it."""
    try:
        return import_module(module)
    except ImportError:
        return None


def require(
    module: str, feature: str, *, otherwise: str = "", error: type[Exception] = SetupError
) -> Any:
    """Import a module, or raise `error` saying that `feature` needs it and how to install it.

    `otherwise` is what the user can do instead, such as "export it as JPEG".
    """
    try:
        return import_module(module)
    except ImportError as cause:
        message = missing(module, feature)
        raise error(f"{message}, or {otherwise}" if otherwise else message) from cause


def missing(module: str, feature: str) -> str:
    """Return the message that `feature` needs a module, with the command that installs it."""
    package = module.partition(".")[0]
    return f"{feature} needs the {package} package; run `pip install {PIP_NAMES[package]}`"
