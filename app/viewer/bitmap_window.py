"""A window for adapters that cannot present, such as wgpu's OpenGL back end.

Each frame is drawn offscreen, read back, and shown through a plain OpenGL context.
"""

import ctypes
from typing import Any
from unittest import mock

import glfw
import numpy as np
from rendercanvas.glfw import GlfwRenderCanvas

from ..base.errors import NoWindowError

_GL_RGBA, _GL_UNSIGNED_BYTE = 0x1908, 0x1401
_INT, _FLOAT = ctypes.c_int, ctypes.c_float


class BitmapWindow(GlfwRenderCanvas):  # type: ignore[misc]
    def __init__(self, **options: Any) -> None:
        create_window = glfw.create_window

        def create_with_opengl(*arguments: Any) -> Any:
            glfw.window_hint(glfw.CLIENT_API, glfw.OPENGL_API)
            if window := create_window(*arguments):
                return window
            raise NoWindowError(
                "No adapter can present to this display; install a Vulkan driver "
                "(on Debian and Ubuntu: sudo apt install mesa-vulkan-drivers)."
            )

        # rendercanvas always asks for a window with no context, and offers no way to change that.
        with mock.patch.object(glfw, "create_window", create_with_opengl):
            super().__init__(**options)

    def _rc_get_present_info(self, present_methods: list[str]) -> dict[str, Any]:
        return {"method": "bitmap", "formats": ["rgba-u8"]}

    def _rc_present_bitmap(self, *, data: Any, **_: Any) -> None:
        if self._window is None:
            return
        pixels = np.ascontiguousarray(data)
        height, width = pixels.shape[:2]
        glfw.make_context_current(self._window)
        _gl("glViewport", *map(_INT, (0, 0, width, height)))
        _gl("glRasterPos2f", _FLOAT(-1), _FLOAT(1))
        _gl("glPixelZoom", _FLOAT(1), _FLOAT(-1))  # OpenGL's rows run upwards
        form = map(_INT, (width, height, _GL_RGBA, _GL_UNSIGNED_BYTE))
        _gl("glDrawPixels", *form, ctypes.c_void_p(pixels.ctypes.data))
        glfw.swap_buffers(self._window)
        # wgpu needs this thread for its own context.
        glfw.make_context_current(None)  # type: ignore[arg-type]


def _gl(name: str, *arguments: Any) -> None:
    kind: Any = getattr(ctypes, "WINFUNCTYPE", ctypes.CFUNCTYPE)
    kind(None, *map(type, arguments))(glfw.get_proc_address(name))(*arguments)
