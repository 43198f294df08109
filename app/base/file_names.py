"""File names as users give them, and as they can be shown."""

import os
from collections.abc import Sequence
from pathlib import Path


def user_path(given: str | os.PathLike[str]) -> Path:
    """Expand `~` in a path. Unlike `Path.expanduser`, leave a name such as `~draft.png` alone."""
    first, *_ = Path(given).parts or [""]
    # Windows makes up a home folder for any `~name`, whether or not there is such a user.
    is_a_home = first == "~" or os.path.isdir(os.path.expanduser(first))
    return Path(os.path.expanduser(given) if is_a_home else given)


def shared_name(files: Sequence[Path]) -> str:
    """Return the start that the files' names share, or else the name of their folder.

    For day_px.png and day_nx.png, that is "day".
    """
    shared = os.path.commonprefix([file.stem for file in files])  # noqa: RUF071
    return shared.strip("_-. ") or Path(os.path.abspath(files[0])).parent.name.strip(". ")


def showable(text: str) -> str:
    """Replace the bytes of a file name that are not UTF-8, so that C libraries accept it."""
    return text.encode(errors="replace").decode()


def printable(text: str) -> str:
    """Replace control characters, so that a file's name or tags cannot control the terminal."""
    return "".join(character if character.isprintable() else "?" for character in text)
