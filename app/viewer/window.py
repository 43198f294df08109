"""Opening a glfw window without ever aborting the process."""

import contextlib
import ctypes
import importlib.util
import os
import sys
from pathlib import Path
from typing import Any

import wgpu

from ..base.errors import NoWindowError, SkyError, hushed
from ..base.spelling import spelled
from ..gpu.commands import is_software
from ..gpu.device import adapters_best_first, device_on, get_device
from ..gpu.textures import max_texture_size


def open_window(adapter_name: str | None, size: tuple[int, int]) -> tuple[Any, wgpu.GPUDevice]:
    """Return a window of `size` logical pixels, and the best device that can draw into it."""
    best, adapters = get_device(adapter_name), adapters_best_first(adapter_name)
    with hushed():  # glfw reports failure as a warning too
        glfw = _start_glfw()
        monitors = [glfw.get_monitor_content_scale(each)[0] for each in glfw.get_monitors()]
        _refuse_too_large(size, max(monitors, default=1.0), best)
        canvas, device = _open(best, adapters, size)
        # Resizing a window past the largest texture would abort the process.
        largest = int(max_texture_size(device) * _screen_units_per_pixel(glfw, canvas._window))
        glfw.set_window_size_limits(canvas._window, 1, 1, largest, largest)
    return canvas, device


def _open(
    best: wgpu.GPUDevice, adapters: list[wgpu.GPUAdapter], size: tuple[int, int]
) -> tuple[Any, wgpu.GPUDevice]:
    from rendercanvas.glfw import RenderCanvas

    from .bitmap_window import BitmapWindow

    # Never fall back from hardware to software: a real GPU is faster even through a BitmapWindow.
    candidates = [
        adapter
        for adapter in adapters
        if is_software(adapter) == is_software(best.adapter)
        and adapter.info["backend_type"] != "OpenGL"
    ]
    if candidates:
        canvas = RenderCanvas(size=size, max_fps=60)
        for adapter in candidates:
            if can_present(adapter, canvas) and (device := device_on(adapter)):
                return canvas, device
        canvas.close()
    return BitmapWindow(size=size, max_fps=60), best


def can_present(adapter: wgpu.GPUAdapter, canvas: Any) -> bool:
    """Tell whether the adapter can present to this canvas.

    Configuring a surface for one that cannot aborts the process. wgpu-py reports made-up formats
    for such an adapter, so ask wgpu-native directly.
    """
    from wgpu.backends.wgpu_native._ffi import ffi, lib

    surface = canvas.get_context("wgpu")._wgpu_context._surface_id
    capabilities = ffi.new("WGPUSurfaceCapabilities *")
    lib.wgpuSurfaceGetCapabilities(surface, adapter._internal, capabilities)
    format_count = capabilities.formatCount
    lib.wgpuSurfaceCapabilitiesFreeMembers(capabilities[0])
    return bool(format_count)


def abandon_surface(canvas: Any) -> None:
    """Make wgpu-py forget the surface and its texture, without releasing them.

    Once the device is lost, releasing either would abort the process.
    """
    if surface := getattr(canvas.get_context("wgpu"), "_wgpu_context", None):
        surface._surface_id = None
        if surface._texture:
            surface._texture._internal = None


def _refuse_too_large(size: tuple[int, int], scale: float, device: wgpu.GPUDevice) -> None:
    largest = int(max_texture_size(device) / max(scale, 1.0))
    if max(size) > largest:
        raise SkyError(
            f"{spelled('size')} is {size[0]}x{size[1]}, but a window here can be {largest} "
            "pixels a side at most; choose a smaller size"
        )


def _screen_units_per_pixel(glfw: Any, window: Any) -> float:
    return float(glfw.get_window_size(window)[0] / max(glfw.get_framebuffer_size(window)[0], 1))


def _start_glfw() -> Any:
    if _has_only_wayland() and (library := _wayland_glfw()):
        os.environ.setdefault("PYGLFW_LIBRARY", str(library))  # imgui-bundle's knows only X11
    with contextlib.suppress(ImportError):
        # It brings its own glfw library, which must be the one that is loaded first.
        import imgui_bundle  # noqa: F401
    try:
        import glfw
    except ImportError as error:
        raise NoWindowError(f"glfw cannot be loaded ({error}); reinstall it.") from error
    if not glfw.init():  # going on without a display would abort the process
        raise NoWindowError(
            "No display was found; run this on a desktop, set DISPLAY, or use --screenshot."
        )
    return glfw


def _has_only_wayland() -> bool:
    is_wayland = os.getenv("WAYLAND_DISPLAY") or os.getenv("XDG_SESSION_TYPE") == "wayland"
    if sys.platform != "linux" or not is_wayland:
        return False
    try:  # DISPLAY may be set although no XWayland answers
        x11 = ctypes.CDLL("libX11.so.6")
    except OSError:
        return True
    x11.XOpenDisplay.restype = ctypes.c_void_p
    if display := x11.XOpenDisplay(None):
        x11.XCloseDisplay(ctypes.c_void_p(display))
    return not display


def _wayland_glfw() -> Path | None:
    package = importlib.util.find_spec("glfw")
    library = Path(package.origin or "").parent / "wayland" / "libglfw.so" if package else None
    return library if library and library.exists() else None
