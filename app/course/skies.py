"""The built-in skies, in the forms that the lessons start from."""

from pathlib import Path

from .pixels import Array
from .sky_files import folder_of_faces, small_sunset


def sky_folder(name: str = "default") -> Path:
    """The folder with the six faces of the "default", the "room" or the "debug" sky."""
    if name not in ("default", "room", "debug"):
        raise ValueError(
            f'there is no folder of faces called {name!r}; use "default", "room" or "debug"'
        )
    return folder_of_faces(name)


def hdr_panorama() -> Array:
    """The sunset sky as linear light: float32, of shape (512, 1024, 3)."""
    return small_sunset().copy()
