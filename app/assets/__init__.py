"""Where the shaders and the built-in skies are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel holds them inside the package; a checkout keeps them beside it.
_ROOT = _PACKAGE if (_PACKAGE / "shaders").is_dir() else _PACKAGE.parent

SHADERS = _ROOT / "shaders"
BUILT_IN_SKIES = {
    "default": _ROOT / "textures" / "default",
    "sunset": _ROOT / "textures" / "sunset.exr",
    "debug": _ROOT / "textures" / "debug",
}
