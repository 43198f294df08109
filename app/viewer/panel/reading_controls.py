"""Saying what a file holds, when the guess was wrong or the file was refused."""

from imgui_bundle import imgui

from ...layouts.table import LAYOUTS
from ...options.reading import STEREO
from ..actions import Actions
from ..opener import Opener
from .labels import AUTOMATIC, Label
from .style import WARNING, file_label, text, tip
from .widgets import LABEL_WIDTH, choice, labelled

_LAYOUT = Label("layout", "How the file lays out the sky, if the guess is wrong.")
_STEREO = Label("stereo", "How the file holds two eyes. The top or left one is used.")
_SPAN = Label("span", "In degrees: the yaw that a sweep covers, or each fisheye's angle.")


class ReadingControls:
    def __init__(self, actions: Actions, opener: Opener) -> None:
        self._actions, self._opener = actions, opener
        self._typed_span: str | None = None  # while it is being typed

    def for_a_refusal(self) -> None:
        if not (refusal := self._opener.refusal):
            return
        remedy = "Mend it, and save it." if refusal.is_shader else "Say what it holds:"
        text(f"{file_label(refusal.source)} was not opened. {remedy}", WARNING)
        if refusal.is_shader:
            text(refusal.reason)
        else:
            tip(refusal.reason)
            self._controls()
        imgui.set_cursor_pos_x(LABEL_WIDTH)
        if imgui.button("Leave it", (-1, 0)):
            self._opener.forget_refusal()
        imgui.separator()

    def for_the_sky(self) -> None:
        if not self._opener.refusal:
            imgui.separator_text("Read the file as")
            self._controls()

    def _controls(self) -> None:
        reading = self._opener.reading
        for label, values in ((_LAYOUT, LAYOUTS), (_STEREO, STEREO)):
            current = getattr(reading, label.name) or AUTOMATIC
            if (chosen := choice(label, current, [AUTOMATIC, *values])) is not None:
                self._actions.reread(**{label.name: chosen or None})

        # Typed rather than dragged, as each new value reads the file again.
        span = self._typed_span
        if span is None:
            span = f"{reading.span:g}" if reading.span else ""
        flags = imgui.InputTextFlags_.chars_decimal | imgui.InputTextFlags_.auto_select_all
        _, span = imgui.input_text_with_hint(labelled(_SPAN), "Automatic", span, flags)
        self._typed_span = span if imgui.is_item_active() else None
        if imgui.is_item_deactivated_after_edit():
            self._actions.reread(span=span or None)
        tip(_SPAN.tip)
