"""Asking for a file: with the desktop's own dialog, or with a plain list where it has none."""

import os
import shutil
import sys
from pathlib import Path

from imgui_bundle import imgui
from imgui_bundle import portable_file_dialogs as dialogs

from ...base.file_names import showable, user_path
from ...formats.table import IMAGE_SUFFIXES
from ...formats.video import VIDEO_SUFFIXES
from ...reading.listing import natural_order
from ...scene.mesh_files import SUFFIXES as MESH_SUFFIXES
from .style import FIXED, WARNING, file_label, text

_TITLE = "Open a sky or a model"
_SUFFIXES = sorted({*IMAGE_SUFFIXES, *VIDEO_SUFFIXES, *MESH_SUFFIXES, ".wgsl", ".zip"})
_LINUX_DIALOGS = ("zenity", "matedialog", "qarma", "kdialog")


class FileDialog:
    def __init__(self) -> None:
        self._native: dialogs.open_file | None = None
        self._typed, self._problem = "", ""
        self._folder = Path()
        self._entries: list[tuple[Path, str]] = []

    @property
    def is_waiting(self) -> bool:
        """Whether the desktop's dialog is open, and so has to be polled."""
        return self._native is not None

    def open(self, folder: Path) -> None:
        if sys.platform == "linux" and not any(map(shutil.which, _LINUX_DIALOGS)):
            self._enter(folder)
            imgui.open_popup(_TITLE)
        elif not self._native:
            patterns = " ".join(f"*{suffix} *{suffix.upper()}" for suffix in _SUFFIXES)
            filters = ["Skies and models", patterns, "All files", "*"]
            # On macOS the library pastes the folder's name into a script, where it could run.
            start = "" if sys.platform == "darwin" else showable(f"{folder}{os.sep}")
            self._native = dialogs.open_file(_TITLE, start, filters, dialogs.opt.multiselect)

    def close(self) -> None:
        if self._native:  # otherwise its destructor waits until the user closes it
            self._native.kill()

    def chosen(self) -> list[str]:
        """Return the paths just chosen, or []. Call this every frame, as it also draws the list."""
        if self._native and self._native.ready(0):
            paths, self._native = self._native.result(), None
            return paths
        screen = imgui.get_io().display_size
        imgui.set_next_window_pos((screen.x / 2, screen.y / 2), pivot=(0.5, 0.5))
        imgui.set_next_window_size((min(520, screen.x - 16), min(400, screen.y - 16)))
        if not imgui.begin_popup_modal(_TITLE, None, FIXED)[0]:
            return []
        path = self._browse()
        if path:
            imgui.close_current_popup()
        imgui.end_popup()
        return [str(path)] if path else []

    def _browse(self) -> Path | None:
        text(_TITLE)
        if imgui.is_window_appearing():
            imgui.set_keyboard_focus_here()
        imgui.set_next_item_width(-1)
        flags = imgui.InputTextFlags_.enter_returns_true | imgui.InputTextFlags_.auto_select_all
        is_entered, self._typed = imgui.input_text("##path", self._typed, flags)
        picked = self._folder / user_path(self._typed) if is_entered else None

        imgui.begin_child("files", (0, -imgui.get_frame_height_with_spacing()))
        if self._problem:
            text(self._problem, WARNING)
        for index, (path, label) in enumerate(self._entries):
            if imgui.selectable(f"{label}##{index}", False)[0]:
                picked = path
        imgui.end_child()

        if imgui.button("Open this whole folder"):
            return self._folder
        imgui.same_line()
        if imgui.button("Cancel"):
            imgui.close_current_popup()
        return picked if picked and not self._enter(picked) else None

    def _enter(self, path: Path) -> bool:
        """List `path` if it is a folder, and tell whether it is one."""
        try:
            if not path.is_dir():
                return False
            visible = sorted(path.glob("[!.]*"), key=natural_order)
            folders = [(each, f"{file_label(each)}/") for each in visible if each.is_dir()]
        except OSError as error:
            self._problem = f"{path}: {error.strerror}"
            return True
        files = [(each, file_label(each)) for each in visible if each.suffix.lower() in _SUFFIXES]
        self._entries = [(path.parent, "Up one folder"), *folders, *files]
        self._folder, self._typed, self._problem = path, showable(str(path)), ""
        return True
