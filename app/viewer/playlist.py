"""The skies and models that the viewer offers, and where among them it is."""

import contextlib
from collections.abc import Sequence
from pathlib import Path

from ..assets import BUILT_IN_SKIES, SHADER_SKIES
from ..base.errors import SkyError
from ..reading.listing import skies_in
from ..sky.model import Sky


class Playlist:
    def __init__(self, first: Sky, files: Sequence[Path] = ()) -> None:
        self.current = sky_argument(first) or first.name
        self.files = [str(path.absolute()) for path in files] or neighbours(first)
        self.is_given = bool(files)  # rather than found beside the first
        self.models: list[str] = []

    @property
    def place(self) -> str:
        """The current sky's position in the list, such as "3 of 7", or ""."""
        if len(self.files) < 2 or self.current not in self.files:
            return ""
        return f"{self.files.index(self.current) + 1} of {len(self.files)}"

    @property
    def skies(self) -> list[str]:
        return [*self.files, *BUILT_IN_SKIES, *SHADER_SKIES]

    def after(self, source: str, step: int) -> list[str]:
        """Return the other skies in browsing order, forwards or backwards as `step` is 1 or −1.

        Built-in skies are left out while browsing a list of several files.
        """
        ring = self.files if source in self.files and len(self.files) > 1 else self.skies
        ring = ring[::step]
        index = ring.index(source) if source in ring else -1
        return ring[index + 1 :] + ring[: max(index, 0)]

    def add_model(self, path: str) -> None:
        if path not in self.models:
            self.models.append(path)


def neighbours(sky: Sky) -> list[str]:
    """Return the paths of the skies in this sky's folder, itself included, or [] if it has none."""
    source = sky_argument(sky)
    if source is None or source in BUILT_IN_SKIES or source in SHADER_SKIES:
        return []
    with contextlib.suppress(SkyError):  # the folder may be unreadable
        if source in (others := [str(path) for path in skies_in(Path(source).parent)]):
            return others
    return [source]


def sky_argument(sky: Sky) -> str | None:
    """Return the name or path that opens this sky again, or None if it came from memory."""
    if not sky.files:
        return None
    if sky.formula and sky.formula.built_in:
        return sky.formula.built_in
    is_built_in = sky.name in BUILT_IN_SKIES and sky.files[0].is_relative_to(
        BUILT_IN_SKIES[sky.name]
    )
    return sky.name if is_built_in else str(Path(sky.name).absolute())
