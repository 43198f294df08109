"""File names as users give them, and as they can be shown."""

import os
from collections.abc import Sequence
from pathlib import Path


def user_path(given: str | os.PathLike[str]) -> Path:
    """Unlike `Path.expanduser`, this leaves a name such as `~draft.png` alone."""
    first, *_ = Path(given).parts or [""]
    # Windows makes up a home folder for any `~name`, whether or not there is such a user.
    is_a_home = first == "~" or os.path.isdir(os.path.expanduser(first))
    return Path(os.path.expanduser(given) if is_a_home else given)


def shared_name(files: Sequence[Path]) -> str:
    """day_px and day_nx are "day"; px and nx take their folder's name."""
    shared = os.path.commonprefix([file.stem for file in files])  # noqa: RUF071
    return shared.strip("_-. ") or Path(os.path.abspath(files[0])).parent.name.strip(". ")


def showable(text: str) -> str:
    """A file's name may hold bytes that are not UTF-8, which C libraries are not given."""
    return text.encode(errors="replace").decode()


def printable(text: str) -> str:
    """Names and metadata are a stranger's text: keep its control characters from the terminal."""
    return "".join(character if character.isprintable() else "?" for character in text)
