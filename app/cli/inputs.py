"""Turning arguments into a list of skies: patterns, folders, and the faces of one cube."""

import glob
import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from ..assets import BUILT_IN_SKIES, SHADER_SKIES, is_shader_name
from ..base.errors import SkyError
from ..base.file_names import user_path
from ..base.output import is_backup
from ..reading.listing import cubes_in, is_folder_of_faces, natural_order, skies_in


@dataclass(frozen=True)
class Input:
    source: str | Path  # A str is exactly what the user typed, and may name a built-in sky
    faces: tuple[Path, ...] = ()  # all six files, if the source is one face of a cube

    @property
    def path(self) -> Path:
        if is_shader_name(self.source):
            return SHADER_SKIES[str(self.source)]
        is_built_in = isinstance(self.source, str) and self.source in BUILT_IN_SKIES
        return BUILT_IN_SKIES[str(self.source)] if is_built_in else user_path(self.source)


def expanded(words: Iterable[str]) -> list[str | Path]:
    """Expand patterns such as `*.jpg`, which Windows' shells leave to the program.

    A pattern that matches nothing stays as it is.
    """
    return [source for word in words for source in _matches(word) or [word]]


def skies_named(
    sources: Iterable[str | Path], layout: str | None, browsing: bool = False
) -> list[Input]:
    """Return each sky once, in the order given. Bad files are reported later, when opened.

    A folder that holds one cube's faces counts as that cube. With `browsing`, a folder that also
    holds many other pictures is listed picture by picture instead.
    """
    if layout != "faces":
        sources = [sky for source in sources for sky in _within(source, browsing)]
    inputs = [Input(source) for source in sources]
    if len(inputs) > 1 and layout in (None, "faces"):
        cubes = cache(_cubes_by_face)
        inputs = [Input(each.source, cubes(each.path.parent).get(each.path, ())) for each in inputs]
    distinct: dict[str, Input] = {}
    for each in inputs:
        distinct.setdefault(os.path.realpath(each.faces[0] if each.faces else each.path), each)
    return list(distinct.values())


def _matches(word: str) -> list[str | Path]:
    pattern = str(user_path(word)) if word.startswith("~") else word
    if not re.search(r"[*?[]", word) or os.path.lexists(pattern):
        return []
    # A bracket is more often part of a name, as in "trip [2024]/*.jpg", than a set of letters.
    for attempt in (pattern.replace("[", "[[]"), pattern):
        paths: Iterable[Path] = map(Path, glob.glob(attempt, recursive=True))
        if not word.lower().endswith(".wgsl"):  # a shader is code, so it runs only if asked for
            paths = (path for path in paths if path.suffix.lower() != ".wgsl")
        if found := [path for path in paths if not is_backup(path) or is_backup(Path(word))]:
            return [*sorted(found, key=natural_order)]
    return []


def _within(source: str | Path, browsing: bool) -> Sequence[str | Path]:
    """Return the skies in a folder, or just `source` if it is a single sky."""
    path = Input(source).path
    if not source or not os.path.isdir(path) or is_folder_of_faces(path):
        return [source]
    if not browsing and len(_cubes_by_face(path)) in (5, 6):
        return [source]
    try:
        # A video among photos would make thousands of pictures, so it must be asked for by name.
        return skies_in(path, with_videos=browsing) or skies_in(path) or [source]
    except SkyError:
        return [source]


def _cubes_by_face(folder: Path) -> dict[Path, tuple[Path, ...]]:
    try:
        whole = [tuple(faces.files) for faces in cubes_in(folder) if faces.is_whole]
    except SkyError:
        return {}
    return {path: files for files in whole for path in files}
