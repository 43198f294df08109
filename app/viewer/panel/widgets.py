"""The panel's sliders and lists, each with its label to the left."""

from collections.abc import Iterable
from typing import Any

from imgui_bundle import imgui

from .labels import Label, choice_label
from .style import file_label, tip

LABEL_WIDTH = 92
_BAR_HEIGHT = 3


def labelled(label: Label) -> str:
    """Write the label to the left of the next control, and return that control's identifier."""
    imgui.align_text_to_frame_padding()
    imgui.text_unformatted(label.text)
    tip(label.tip)
    return beside(label)


def beside(label: Label) -> str:
    """Put the next control to the right of what was just drawn, and return its identifier."""
    imgui.same_line(LABEL_WIDTH)
    imgui.set_next_item_width(-1)
    return f"##{label.text}"


def slider(
    identifier: str, value: float, low: float, high: float, number: str, is_clamped: bool = False
) -> tuple[bool, float]:
    """Draw a slider, with a bar along its foot in place of a handle that would cover the number."""
    flags = imgui.SliderFlags_.always_clamp if is_clamped else 0
    imgui.push_style_color(imgui.Col_.slider_grab, 0)
    imgui.push_style_color(imgui.Col_.slider_grab_active, 0)
    changed, value = imgui.slider_float(identifier, value, low, high, number, flags)
    imgui.pop_style_color(2)

    start, end = imgui.get_item_rect_min(), imgui.get_item_rect_max()
    fraction = min(max((value - low) / (high - low), 0), 1)
    right = start.x + _BAR_HEIGHT + fraction * (end.x - start.x - _BAR_HEIGHT)
    color = imgui.get_color_u32(imgui.Col_.check_mark)
    imgui.get_window_draw_list().add_rect_filled(
        (start.x, end.y - _BAR_HEIGHT), (right, end.y), color, rounding=_BAR_HEIGHT / 2
    )
    return changed, value


def choice(label: Label, current: object, values: Iterable[Any]) -> Any:
    """Draw a labelled list of an option's values. Return the value just chosen, or None."""
    chosen = combo(labelled(label), current, [(value, choice_label(value)) for value in values])
    tip(label.tip)
    return chosen


def combo(identifier: str, current: object, choices: Iterable[tuple[Any, str]]) -> Any:
    """Draw a drop-down list of (value, label) pairs. Return the value just chosen, or None."""
    labels, chosen = dict(choices), None
    preview = labels.get(current) or file_label(str(current))
    if imgui.begin_combo(identifier, preview, imgui.ComboFlags_.height_large):
        for index, (value, label) in enumerate(labels.items()):
            if imgui.selectable(f"{label}##{index}", value == current)[0]:
                chosen = value
            if value == current:
                imgui.set_item_default_focus()
        imgui.end_combo()
    return chosen
