"""A window as a viewer's host: closing, the full screen and the clipboard."""

from typing import Any

import glfw
from rendercanvas.glfw import loop

from ..base.errors import GpuLostError, hushed
from ..base.file_names import showable
from .host import Host
from .window import abandon_surface


class Desktop(Host):
    names_keys_by_place = True

    def __init__(self, canvas: Any) -> None:
        super().__init__(canvas)
        self.failures: list[Exception] = []
        self._windowed = (0, 0, 0, 0)  # x, y, width and height

    def close(self) -> None:
        """Close the window after the current frame, which still needs it."""
        loop.call_soon_threadsafe(self.canvas.close)

    def fail(self, error: Exception) -> None:
        self.failures.append(error)
        if isinstance(error, GpuLostError):
            abandon_surface(self.canvas)
        self.close()

    def toggle_fullscreen(self) -> None:
        self.is_fullscreen = not self.is_fullscreen
        loop.call_soon(self._fill_screen if self.is_fullscreen else self._leave_screen)

    def character_on(self, key: str) -> str:
        # glfw's code for a printable key is the ASCII capital on that key of a US keyboard.
        return str((key.isascii() and glfw.get_key_name(ord(key.upper()), 0)) or key).lower()

    def copy(self, text: str) -> bool:
        can_copy = showable(text) == text  # a clipboard takes only UTF-8
        if can_copy:
            glfw.set_clipboard_string(self.canvas._window, text)
        return can_copy

    def _fill_screen(self) -> None:
        if not (window := self.canvas._window):
            return
        with hushed():  # Wayland does not tell positions
            x, y = glfw.get_window_pos(window)
            width, height = glfw.get_window_size(window)
            self._windowed = (x, y, width, height)
            if monitor := _monitor_at(x + width // 2, y + height // 2):
                mode = glfw.get_video_mode(monitor)
                glfw.set_window_attrib(window, glfw.AUTO_ICONIFY, False)  # for a second monitor
                glfw.set_window_monitor(window, monitor, 0, 0, *mode.size, mode.refresh_rate)

    def _leave_screen(self) -> None:
        no_monitor: Any = None
        if window := self.canvas._window:
            with hushed():
                glfw.set_window_monitor(window, no_monitor, *self._windowed, glfw.DONT_CARE)


def _monitor_at(x: int, y: int) -> Any:
    for monitor in glfw.get_monitors():
        (left, top), size = glfw.get_monitor_pos(monitor), glfw.get_video_mode(monitor).size
        if 0 <= x - left < size.width and 0 <= y - top < size.height:
            return monitor
    return glfw.get_primary_monitor()
