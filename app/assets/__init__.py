"""Where the shaders, the built-in skies and the course's live figures are."""

import os
from pathlib import Path, PosixPath, WindowsPath

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel holds them inside the package; a checkout keeps them beside it.
_ROOT = _PACKAGE if (_PACKAGE / "shaders").is_dir() else _PACKAGE.parent

SHADER_FOLDER = _ROOT / "shaders"
FIGURE_FOLDER = _ROOT / ("figures" if _ROOT == _PACKAGE else "site/figures")
BUILT_IN_SKIES = {
    "default": _ROOT / "textures" / "default",
    "sunset": _ROOT / "textures" / "sunset.exr",
    "room": _ROOT / "textures" / "room",
    "debug": _ROOT / "textures" / "debug",
}
SHADER_SKIES = {
    name: SHADER_FOLDER / "skies" / "built_in" / f"{name}.wgsl" for name in ("atmosphere", "space")
}


def is_shader_name(source: object) -> bool:
    """Tell whether this names a built-in shader sky. A file or a folder of that name wins."""
    return isinstance(source, str) and source in SHADER_SKIES and not os.path.lexists(source)


class _SearchingFolder(WindowsPath if os.name == "nt" else PosixPath):  # type: ignore[misc]
    def __truediv__(self, name: str) -> Path:
        path, folder = Path(self, name), Path(self)
        found = [] if path.exists() else [*folder.rglob(name)] or [*folder.rglob(path.name)]
        # Where a later shader has the same name, it lies deeper.
        return min(found, key=lambda each: (len(each.parts), each), default=path)


# Readers' copies of the first notebooks list shaders by paths that have no subject's folder.
SHADERS: Path = _SearchingFolder(SHADER_FOLDER)
