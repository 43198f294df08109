"""The panel's font and colours, and the few ways in which it shows text."""

from pathlib import Path

import imgui_bundle
from imgui_bundle import imgui

from ...base.file_names import showable

MARGIN = 8
WARNING = imgui.ImVec4(1.0, 0.78, 0.35, 1.0)
FLAGS = imgui.WindowFlags_
FIXED = FLAGS.no_move | FLAGS.no_saved_settings | FLAGS.no_nav | FLAGS.no_title_bar
FIXED |= FLAGS.no_resize
_FONT = Path(imgui_bundle.__file__).parent / "assets/fonts/Roboto/Roboto-Regular.ttf"


def apply_style() -> None:
    imgui.get_io().fonts.add_font_from_file_ttf(str(_FONT), 15)
    style = imgui.get_style()
    style.window_rounding = style.popup_rounding = 7
    style.frame_rounding = style.grab_rounding = 4
    style.window_border_size = 0
    style.window_padding, style.frame_padding = imgui.ImVec2(9, 8), imgui.ImVec2(6, 3)
    style.item_spacing = imgui.ImVec2(5, 5)
    style.window_min_size = imgui.ImVec2(8, 8)
    colors = imgui.Col_
    for names, color in (
        ((colors.window_bg,), (0.07, 0.08, 0.10, 0.985)),  # blended in linear light, so near 1
        ((colors.popup_bg,), (0.11, 0.12, 0.15, 1.0)),
        ((colors.header, colors.frame_bg, colors.button), (0.20, 0.23, 0.28, 1.0)),
        ((colors.slider_grab, colors.plot_histogram), (0.25, 0.45, 0.72, 1.0)),
        ((colors.text_disabled,), (0.66, 0.70, 0.76, 1.0)),
        ((colors.modal_window_dim_bg,), (0.0, 0.0, 0.0, 0.6)),
    ):
        for name in names:
            style.set_color_(name, imgui.ImVec4(*color))


def text(words: str, color: imgui.ImVec4 | None = None, wrap_at: float = 0.0) -> None:
    """Draw wrapped text, never as a format string, since a file's name may contain %."""
    imgui.push_style_color(imgui.Col_.text, color or imgui.get_style().color_(imgui.Col_.text))
    imgui.push_text_wrap_pos(wrap_at)
    imgui.text_unformatted(showable(words))
    imgui.pop_text_wrap_pos()
    imgui.pop_style_color()


def quiet_text(words: str, wrap_at: float = 0.0) -> None:
    text(words, imgui.get_style().color_(imgui.Col_.text_disabled), wrap_at)


def tip(words: str) -> None:
    """Show a tooltip while the pointer rests on the last item drawn."""
    is_hovered = imgui.is_item_hovered(imgui.HoveredFlags_.delay_normal)
    if is_hovered and not imgui.is_item_active() and imgui.begin_tooltip():
        text(words, wrap_at=280)
        imgui.end_tooltip()


def file_label(path: str | Path) -> str:
    """Return a file's name without anything that ImGui would take for an ID or fail to encode."""
    return showable(Path(path).name or str(path)).replace("##", "# #")
