"""File names as users give them, and as they can be shown."""

import os
from pathlib import Path


def user_path(given: str | os.PathLike[str]) -> Path:
    """Unlike `Path.expanduser`, this leaves a name such as `~draft.png` alone."""
    return Path(os.path.expanduser(given))


def showable(text: str) -> str:
    """A file's name may hold bytes that are not UTF-8, which C libraries are not given."""
    return text.encode(errors="replace").decode()


def printable(text: str) -> str:
    """Names and metadata are a stranger's text: keep its control characters from the terminal."""
    return "".join(character if character.isprintable() else "?" for character in text)
