"""Export…: choosing what to write, and watching it being written."""

from dataclasses import replace
from functools import partial

from imgui_bundle import imgui

from ...base.errors import SkyError
from ...base.file_names import showable
from ...engines.table import ENGINES
from ...layouts.table import LAYOUTS
from ..actions import Actions
from ..exporting.command import Command, Wishes, command_for, suggested_out
from ..exporting.running import Running
from ..session import Session
from .labels import Label, choice_label
from .style import FIXED, FLAGS, MARGIN, WARNING, quiet_text, text, tip
from .widgets import LABEL_WIDTH, combo, labelled, slider

_TITLE, _WIDTH = "Export the sky", 480
_TO = Label("to", "The layout to write.")
_ENGINE = Label("engine", "Writes what this engine loads, and gives the code that does.")
_SIZES = {
    "width": Label("width", "Of the picture, in pixels. Automatic keeps the detail."),
    "face_size": Label("face_size", "Of each face, in pixels. Automatic keeps the detail."),
}
_REPAIR = Label("repair", "Repairs show in the result, and not in the window.")
_NADIR = Label("repair", "Covers a tripod, out to this angle.", "%.0f° around", caption="Nadir")
_SWITCHES = {
    "holes": Label("repair", "Fills the parts that the photo missed.", caption="Holes"),
    "seam": Label("repair", "Blends the left edge into the right.", caption="Seam"),
}
_OUT = Label("output", "A folder, or a file, whose suffix gives its format.")
_FIRST_NADIR_DEG = 15.0
_MOST_LINES = 10  # of an engine's code, before it scrolls


class ExportDialog:
    def __init__(self, actions: Actions, session: Session) -> None:
        self._actions, self._session = actions, session
        self._wishes, self._size_option = Wishes(), "width"
        self._is_out_typed = False  # until then, the name follows the layout
        self._running: Running | None = None
        self._command: Command | None = None

    @property
    def is_busy(self) -> bool:
        return self._running is not None and not self._running.is_done

    def open(self) -> None:
        self._session.clock.is_paused |= self._session.scene.sky.moves  # hold the frame to write
        self._is_out_typed = False
        if not self.is_busy:
            self._running = None
            self._wish()
        imgui.open_popup(_TITLE)

    def close(self) -> None:
        if self._running:
            self._running.cancel()

    def draw(self) -> None:
        """Call this every frame."""
        screen = imgui.get_io().display_size
        width, height = min(_WIDTH, screen.x - 2 * MARGIN), screen.y - 2 * MARGIN
        imgui.set_next_window_pos((screen.x / 2, max(screen.y / 2 - 200, MARGIN)), pivot=(0.5, 0))
        imgui.set_next_window_size_constraints((width, 0), (width, height))
        if self.is_busy and not imgui.is_popup_open(_TITLE):  # Esc closed it
            self.close()
        if not imgui.begin_popup_modal(_TITLE, None, FIXED | FLAGS.always_auto_resize)[0]:
            return
        text(_TITLE)
        if not self._running:
            self._choices()
            self._start()
        elif self._running.is_done:
            self._outcome(self._running)
        else:
            self._progress(self._running)
        imgui.end_popup()

    def _wish(self, **changes: object) -> None:
        self._wishes = replace(self._wishes, **changes)  # type: ignore[arg-type]
        if not self._is_out_typed:
            self._wishes = replace(self._wishes, out=suggested_out(self._session, self._wishes))

    def _choices(self) -> None:
        quiet_text("It keeps the window's pose, sky rotation, exposure and tonemap.")
        wishes = self._wishes
        layouts = [(name, choice_label(name)) for name in LAYOUTS]
        if chosen := combo(labelled(_TO), wishes.to or "As the engine needs", layouts):
            self._wish(to=chosen, engine=None)
        tip(_TO.tip)
        engines = [(name, choice_label(name)) for name in ("none", *ENGINES)]
        if chosen := combo(labelled(_ENGINE), wishes.engine or "none", engines):
            if chosen == "none":
                self._wish(engine=None, to=wishes.to or Wishes.to)
            else:
                self._wish(engine=chosen, to=None)
        tip(_ENGINE.tip)

        label, flags = _SIZES[self._size_option], imgui.InputTextFlags_.chars_decimal
        size = str(wishes.size or "")
        changed, size = imgui.input_text_with_hint(labelled(label), "Automatic", size, flags)
        if changed:
            self._wish(size=int(size) if size.isdecimal() else None)
        tip(label.tip)
        self._repairs()
        changed, out = imgui.input_text(labelled(_OUT), showable(self._wishes.out))
        if changed:
            self._is_out_typed = True
            self._wish(out=out)
        tip(_OUT.tip)

    def _repairs(self) -> None:
        repairs = self._wishes.repair
        labelled(_REPAIR)
        for name, label in _SWITCHES.items():
            if imgui.checkbox(label.text, getattr(repairs, name))[0]:
                repairs = replace(repairs, **{name: not getattr(repairs, name)})
            tip(label.tip)
            imgui.same_line()
        if imgui.checkbox(_NADIR.text, repairs.nadir_deg > 0)[0]:
            repairs = replace(repairs, nadir_deg=0 if repairs.nadir_deg else _FIRST_NADIR_DEG)
        tip(_NADIR.tip)
        if repairs.nadir_deg:
            imgui.same_line()
            imgui.set_next_item_width(-1)
            _, angle_deg = slider("##cap", repairs.nadir_deg, 1, 90, _NADIR.number, is_clamped=True)
            repairs = replace(repairs, nadir_deg=angle_deg)
        self._wishes = replace(self._wishes, repair=repairs)

    def _start(self) -> None:
        imgui.separator()
        try:
            command = self._command = command_for(self._session, self._wishes)
            self._size_option = command.size_option
            quiet_text(command.line)
        except (SkyError, OSError) as error:
            command = None
            text(str(error), WARNING)
        imgui.begin_disabled(command is None)
        if imgui.button("Export", (LABEL_WIDTH, 0)) and command:
            self._actions.attempt(partial(self._run, command))
        imgui.same_line()
        if imgui.button("Copy the command") and command:
            self._actions.copy_text(command.line, "The command")
        imgui.end_disabled()
        imgui.same_line()
        if imgui.button("Close"):
            imgui.close_current_popup()

    def _run(self, command: Command) -> None:
        self._running = Running(command.words)

    def _progress(self, running: Running) -> None:
        if self._command:
            quiet_text(self._command.line)
        fraction = running.fraction
        words = "Cancelling" if running.is_cancelled else "" if fraction is None else None
        imgui.progress_bar(-imgui.get_time() if fraction is None else fraction, (-1, 0), words)
        if imgui.button("Cancel", (LABEL_WIDTH, 0)):
            running.cancel()

    def _outcome(self, running: Running) -> None:
        if not (running.has_written and self._command):
            text(running.failure or "Cancelled.", WARNING)
        else:
            text(f"Wrote {self._command.out}")
            for message in running.messages:
                if message.startswith("warning: "):  # and not a driver's own remarks
                    text(message, WARNING)
        if code := running.loading_code:
            height = min(code.count("\n") + 2, _MOST_LINES) * imgui.get_text_line_height()
            flags = imgui.InputTextFlags_.read_only
            imgui.input_text_multiline("##code", code, imgui.ImVec2(-1, height), flags)
            if imgui.button("Copy the code"):
                self._actions.copy_text(code, "The code")
            imgui.same_line()
        if imgui.button("Back"):
            self._running = None
            self._wish()
        imgui.same_line()
        if imgui.button("Done"):
            imgui.close_current_popup()
