"""A window for adapters that cannot present, such as wgpu's OpenGL back end.

Each frame is drawn offscreen, read back, and shown through a plain OpenGL context.
"""

import ctypes
from typing import Any

import glfw
import numpy as np
from rendercanvas.glfw import GlfwRenderCanvas

from ..base.errors import NoWindowError

_INT, _FLOAT = ctypes.c_int, ctypes.c_float
_GL_RGBA, _GL_UNSIGNED_BYTE = _INT(0x1908), _INT(0x1401)


class BitmapWindow(GlfwRenderCanvas):  # type: ignore[misc]
    """rendercanvas makes its glfw window with no OpenGL context, and has no option for one.

    So the window is exchanged as it is stored, while it is still hidden and has no callbacks.
    """

    _opengl_window: Any = None

    @property
    def _window(self) -> Any:
        return self._opengl_window

    @_window.setter
    def _window(self, window: Any) -> None:
        self._opengl_window = _exchanged_for_opengl(window) if window else None

    def _rc_get_present_info(self, present_methods: list[str]) -> dict[str, Any]:
        return {"method": "bitmap", "formats": ["rgba-u8"]}

    def _rc_present_bitmap(self, *, data: Any, **_: Any) -> None:
        if self._window is None:
            return
        pixels = np.ascontiguousarray(data)
        height, width = pixels.shape[:2]
        glfw.make_context_current(self._window)
        _gl("glViewport", _INT(0), _INT(0), _INT(width), _INT(height))
        _gl("glRasterPos2f", _FLOAT(-1), _FLOAT(1))
        _gl("glPixelZoom", _FLOAT(1), _FLOAT(-1))  # OpenGL's rows run upwards
        address = ctypes.c_void_p(pixels.ctypes.data)
        _gl("glDrawPixels", _INT(width), _INT(height), _GL_RGBA, _GL_UNSIGNED_BYTE, address)
        glfw.swap_buffers(self._window)
        # wgpu needs this thread for its own context.
        glfw.make_context_current(None)  # type: ignore[arg-type]


def _exchanged_for_opengl(window: Any) -> Any:
    width, height = glfw.get_window_size(window)
    glfw.destroy_window(window)
    glfw.window_hint(glfw.CLIENT_API, glfw.OPENGL_API)  # rendercanvas's other hints still hold
    if opengl_window := glfw.create_window(width, height, "", None, None):
        return opengl_window
    raise NoWindowError(
        "No adapter can present to this display; install a Vulkan driver "
        "(on Debian and Ubuntu: sudo apt install mesa-vulkan-drivers)."
    )


def _gl(name: str, *arguments: Any) -> None:
    """Call an OpenGL function. Its signature is taken from the arguments' ctypes."""
    kind: Any = getattr(ctypes, "WINFUNCTYPE", ctypes.CFUNCTYPE)
    kind(None, *map(type, arguments))(glfw.get_proc_address(name))(*arguments)
