"""Knowing the files that we wrote, which may be replaced without keeping a copy.

The mark is this program's name, in the field where a format names the program that wrote it.
An editor puts its own name there, and so takes the file over.
"""

import re
from contextlib import AbstractContextManager
from pathlib import Path

from ..base.errors import hushed
from ..base.output import whole_files
from ..base.version import SOFTWARE
from ..formats.identify import format_of
from ..layouts.table import GRIDS

_ANY_VERSION = re.compile(SOFTWARE.split()[0] + r" \d[\w.+]*")


def replacing(*paths: Path, force: bool) -> AbstractContextManager[list[Path]]:
    """Drafts of `paths`, as `whole_files` gives them. `force` keeps nobody's old file."""
    return whole_files(*paths, is_expendable=lambda path: force or is_ours(path))


def is_ours(path: Path) -> bool:
    try:
        with hushed():  # about odd EXIF data
            software, description = _software_and_description(path)
    except Exception:  # decoders raise all kinds; whatever cannot be read is worth keeping
        return False
    if software:
        return bool(_ANY_VERSION.fullmatch(software.strip("\0 ")))
    # The first release left only its note of the layout.
    return description in {grid.note for grid in GRIDS.values()}


def _software_and_description(path: Path) -> tuple[str, str]:
    with path.open("rb") as file:
        if file.read(12)[4:] == b"ftypisom":
            return _mp4_encoder(path), ""
    read = format_of(path).software
    return read(path) if read else ("", "")


def _mp4_encoder(path: Path) -> str:
    import av

    with path.open("rb") as file, av.open(file, "r", format="mp4") as video:
        return str(video.metadata.get("encoder", ""))
