"""Views that an earlier run left in a folder. One `views.json` can describe only one set."""

import itertools
import json
import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from ..base.errors import SkyError, warn
from .ownership import is_our_name

VIEWS_FILE = "views.json"


def our_views_in(path: Path) -> Any:
    """Return the cameras in a `views.json` that this program wrote, or else None."""
    try:
        found = json.loads(path.read_bytes()) if path.is_file() else {}
        return found["views"] if is_our_name(found["software"]) else None
    except (OSError, ValueError, TypeError, KeyError):
        return None


@contextmanager
def other_views_set_aside(
    folder: Path,
    cameras: list[dict[str, Any]],
    inputs: Sequence[Path],
    protect_inputs: Callable[..., None],
) -> Iterator[None]:
    """Move away any views that other cameras took. Put them back if the block fails."""
    if our_views_in(folder / VIEWS_FILE) in (None, cameras):
        yield
        return
    views = [each for each in sorted(folder.iterdir()) if re.fullmatch(r"view_\d+", each.name)]
    for source, view in itertools.product(inputs, views):
        if source.resolve().is_relative_to(view.resolve()):
            raise SkyError(f"{source}: is among the views in {folder}; choose another folder")
    protect_inputs(*(path for view in views for path in view.glob("*") if path.is_file()))

    backup, moved = _backup_folder(folder), []
    try:
        backup.mkdir()
        for path in [*views, folder / VIEWS_FILE]:
            path.rename(backup / path.name)
            moved.append(path)
        yield
    except BaseException:
        with suppress(OSError):
            for path in moved:
                (backup / path.name).rename(path)
            backup.rmdir()
        if backup.exists():
            warn(f"{folder}: some of its earlier views could not be put back from {backup}")
        raise
    warn(f"{folder}: held views from other cameras, which are moved to {backup}")


def _backup_folder(folder: Path) -> Path:
    """Return `NAME.bak`, or `NAME.2.bak` and so on.

    It is beside the folder if it can be, as COLMAP reads every picture under the one it is given.
    """
    whole = folder.resolve()
    has_room_beside = os.access(whole.parent, os.W_OK) and not os.path.ismount(whole)
    if has_room_beside and not Path.cwd().is_relative_to(whole):
        named = whole if folder.is_symlink() else folder
        parent, stem = named.parent, named.name
    else:
        parent, stem = folder, "views"
    stems = itertools.chain([stem], (f"{stem}.{number}" for number in itertools.count(2)))
    return next(path for each in stems if not os.path.lexists(path := parent / f"{each}.bak"))
