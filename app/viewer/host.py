"""What a viewer can ask of the place where it runs."""

from typing import Any

from ..base.errors import SkyError


class Host:
    """A host with only a canvas, as in a notebook. `Desktop` extends it for a window."""

    is_fullscreen = False
    names_keys_by_place = False  # a browser names a key by the character that it types

    def __init__(self, canvas: Any) -> None:
        self.canvas = canvas

    def close(self) -> None:
        self.canvas.close()

    def fail(self, error: Exception) -> None:
        raise error  # rendercanvas logs it, and a notebook shows the log

    def toggle_fullscreen(self) -> None:
        raise SkyError("only a window can fill the screen")

    def character_on(self, key: str) -> str:
        """Return the character that the user's keyboard layout has on this key."""
        return key

    def copy(self, text: str) -> bool:
        """Put text on the clipboard, and return whether that could be done."""
        return False
