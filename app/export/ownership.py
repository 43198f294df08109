"""Recognising files that this program wrote, which may be replaced without a backup.

They have this program's name in the format's software field. An image editor writes its own name
there, so an edited file no longer counts as ours.
"""

import re
from contextlib import AbstractContextManager
from pathlib import Path

from ..base.errors import hushed
from ..base.output import whole_files
from ..base.version import SOFTWARE
from ..formats.identify import format_of
from ..layouts.table import GRIDS

_ANY_VERSION = re.compile(SOFTWARE.split()[0] + r" \d[\w.+]*(, prefilter \w+)?")


def replacing(*paths: Path, force: bool) -> AbstractContextManager[list[Path]]:
    """Return a context that yields temporary files, then renames them to `paths`.

    An existing file is backed up, unless this program wrote it or `force` is set.
    """
    return whole_files(*paths, is_expendable=lambda path: force or is_ours(path))


def is_ours(path: Path) -> bool:
    try:
        with hushed():  # about odd EXIF data
            software, description = _software_and_description(path)
    except Exception:  # decoders raise many types; an unreadable file gets a backup
        return False
    if software:
        return is_our_name(software.strip("\0 "))
    # Files from the first release have no software name, only the layout's description.
    return description in {grid.note for grid in GRIDS.values()}


def is_our_name(software: str) -> bool:
    return bool(_ANY_VERSION.fullmatch(software))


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
