"""Where a viewer runs: in a glfw window, or in a notebook."""

import contextlib
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import wgpu

from ..base.live_canvas import ensure_jpeg_encoder
from ..base.packages import require
from ..options.commands import ShowOptions
from ..sky.model import Sky
from .host import Host
from .session import Session
from .viewer import Viewer
from .window import open_window

_NOTEBOOK_SIZE = (720, 405)
_WATCH_S = 0.25


def show_in_notebook_or_window(device: wgpu.GPUDevice, sky: Sky, options: ShowOptions) -> Any:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if hasattr(shell, "kernel"):
        return show_in_notebook(device, sky, options)
    show_in_window(sky, options)
    return None


def show_in_notebook(device: wgpu.GPUDevice, sky: Sky, options: ShowOptions) -> Any:
    require("anywidget", "a live canvas")
    from rendercanvas.anywidget import RenderCanvas

    ensure_jpeg_encoder()
    session = Session(
        sky, options if "size" in options.given else options.changed(size=_NOTEBOOK_SIZE)
    )
    canvas = RenderCanvas(size=session.size)
    Viewer(Host(canvas), device, session)
    return canvas


def show_in_window(sky: Sky, options: ShowOptions, playlist: Sequence[Path] = ()) -> None:
    """Return when the window closes. Raise what the viewer raised, or NoWindowError."""
    session = Session(sky, options)
    canvas, device = open_window(options.adapter, session.size)
    import glfw
    from rendercanvas.glfw import loop

    from .desktop import Desktop

    # As it closes, rendercanvas may give glfw a slightly negative timeout, which is harmless.
    warnings.filterwarnings("ignore", r"\(65540\) b'Invalid time")
    desktop = Desktop(canvas)

    def watch() -> None:
        viewer.notice_saved_shaders()
        if viewer.panel and viewer.notices.fades_within(_WATCH_S):
            canvas.request_draw()
        loop.call_later(_WATCH_S, viewer.guarded(watch))

    try:
        viewer = Viewer(desktop, device, session, playlist)
        with contextlib.suppress(ImportError):
            viewer.add_panel()
        on_drop = viewer.guarded(lambda _, paths: viewer.actions.open(paths))
        glfw.set_drop_callback(canvas._window, on_drop)  # rendercanvas has no event for it
        watch()
        loop.call_soon(_close_on_signals, desktop.close)
        if options.fullscreen:
            desktop.toggle_fullscreen()
        loop.run()
    finally:
        canvas.close()
    if desktop.failures:
        raise desktop.failures[0]


def _close_on_signals(close: Callable[[], None]) -> None:
    """Make SIGINT and SIGTERM call `close`.

    rendercanvas's own handlers would destroy the window in the middle of a frame. It restores the
    original handlers when its loop ends, so these need no undoing.
    """
    if threading.current_thread() is threading.main_thread():
        for number in (signal.SIGINT, signal.SIGTERM):
            if callable(signal.getsignal(number)):
                signal.signal(number, lambda *_: close())
