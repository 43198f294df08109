"""Noticing that a file in shaders/ was saved."""

from pathlib import Path

from ..assets import SHADER_FOLDER


class ShaderWatch:
    def __init__(self, folder: Path = SHADER_FOLDER) -> None:
        self._folder = folder
        self._seen = self._versions()

    def has_changed(self) -> bool:
        """Tell whether any shader file has changed since the last call."""
        try:
            before, self._seen = self._seen, self._versions()
        except OSError:  # an editor is replacing a file just now; look again next time
            return False
        return before != self._seen

    def _versions(self) -> dict[Path, tuple[int, int]]:
        stats = {path: path.stat() for path in self._folder.rglob("[!.]*.wgsl")}
        return {path: (stat.st_mtime_ns, stat.st_size) for path, stat in stats.items()}
