"""Noticing that a shader was saved."""

from collections.abc import Iterable
from pathlib import Path

from ..assets import SHADER_FOLDER, SHADER_SKIES


class ShaderWatch:
    def __init__(self) -> None:
        self._seen: dict[Path, tuple[int, int]] = {}

    def has_changed(self, paths: Iterable[Path]) -> bool:
        """Tell whether any of these files has changed since the last call that listed it."""
        try:
            stats = {path: path.stat() for path in paths}
        except OSError:  # an editor is replacing a file just now; look again next time
            return False
        before = self._seen
        self._seen = {path: (stat.st_mtime_ns, stat.st_size) for path, stat in stats.items()}
        return any(before.get(path, now) != now for path, now in self._seen.items())


def our_shaders() -> Iterable[Path]:
    """Yield the files in shaders/, but for the skies, which are watched while they are shown."""
    return (path for path in SHADER_FOLDER.rglob("[!.]*.wgsl") if path not in SHADER_SKIES.values())
