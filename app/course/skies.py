"""The built-in skies, in the forms that the lessons start from."""

from pathlib import Path

from .pixels import Array
from .sky_files import folder_named, small_sunset

FOLDER_NAMES = ("default", "room", "debug", "hdr")


def sky_folder(name: str = "default") -> Path:
    """The folder with the six faces of the "default", the "room" or the "debug" sky.

    The folder "hdr" holds one panorama, sunset.hdr.
    """
    if name not in FOLDER_NAMES:
        raise ValueError(f"there is no folder called {name!r}; try {', '.join(FOLDER_NAMES)}")
    return folder_named(name)


def hdr_panorama() -> Array:
    """The sunset sky as linear light: float32, of shape (512, 1024, 3)."""
    return small_sunset().copy()
