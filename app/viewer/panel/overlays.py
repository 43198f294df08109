"""What floats over the picture: notices, progress, key help, and the sky under the pointer."""

import math
from itertools import pairwise
from typing import Any

from imgui_bundle import imgui

from ...base.file_names import showable
from ...scene.camera import Camera, orbit_pose
from ...scene.projections import screen_from_direction
from ..actions import CANNOT_TRACE
from ..keys import help_lines
from ..notices import Notices
from ..probe import Reading
from ..session import Session
from ..sun_handle import REACH
from ..tracing import Tracing
from .style import FIXED, FLAGS, MARGIN, WARNING, quiet_text, text

_PASSIVE = FIXED | FLAGS.no_inputs | FLAGS.no_scrollbar | FLAGS.no_focus_on_appearing
_ROW = 21


def notices(current: Notices) -> None:
    """Draw the notices, stacked at the bottom centre, above the pointer's reading."""
    screen, padding = imgui.get_io().display_size, imgui.get_style().window_padding
    lines: list[tuple[str, float, Any]] = [
        (notice.text, notice.opacity, None) for notice in reversed(current.shown)
    ]
    if current.shader_error:
        lines.append((current.shader_error, 1.0, WARNING))
    bottom, wrap = screen.y - 44, min(max(screen.x - 60, 100), 720)
    for index, (words, opacity, color) in enumerate(lines):
        size = imgui.calc_text_size(showable(words), wrap_width=wrap) + padding * 2
        imgui.push_style_var(imgui.StyleVar_.alpha, max(opacity, 0.01))
        _place(f"notice {index}", (screen.x / 2, bottom), (0.5, 1), size)
        text(words, color, wrap_at=wrap + padding.x)
        imgui.end()
        imgui.pop_style_var()
        bottom -= size.y + 4


def sign_of_work(words: str) -> None:
    screen, padding = imgui.get_io().display_size, imgui.get_style().window_padding
    size = imgui.calc_text_size(words) + padding * 2 + imgui.ImVec2(0, 9)
    _place("sign", (screen.x - MARGIN, MARGIN), (1, 0), size)
    text(words, wrap_at=-1)
    imgui.progress_bar(-imgui.get_time(), (-1, 4), "")
    imgui.end()


def reading(under_pointer: Reading) -> None:
    brightest = max(under_pointer.light.max(), 1e-4)
    decimals = max(2 - math.floor(math.log10(brightest)), 0)  # three significant figures
    red, green, blue = (f"{part:.{decimals}f}" for part in under_pointer.light)
    light = f"Sky, linear RGB  {red}  {green}  {blue}   "
    padding = imgui.get_style().window_padding
    size = imgui.calc_text_size(light + under_pointer.place) + padding * 2
    _place("reading", (MARGIN, imgui.get_io().display_size.y - MARGIN), (0, 1), size)
    text(light, wrap_at=-1)
    imgui.same_line(spacing=0)
    quiet_text(under_pointer.place, wrap_at=-1)
    imgui.end()


def keys() -> None:
    screen, lines = imgui.get_io().display_size, help_lines()
    rows = math.ceil(len(lines) / 2)
    imgui.set_next_window_focus()
    imgui.set_next_window_bg_alpha(1.0)  # it may lie over the panel
    _place("keys", (screen.x / 2, screen.y / 2), (0.5, 0.5), imgui.ImVec2(520, _ROW * rows + 52))
    for index, (label, meaning) in enumerate(lines):
        left, top = 18 + 250 * (index // rows), 14 + _ROW * (index % rows)
        imgui.set_cursor_pos((left, top))
        text(label)
        imgui.set_cursor_pos((left + 100, top))
        quiet_text(meaning)
    imgui.set_cursor_pos((18, 22 + _ROW * rows))
    quiet_text("Drop a photo, a folder or a model on the window to open it.")
    imgui.end()


def horizon(camera: Camera) -> None:
    """Draw a line where a level horizon would lie."""
    screen = imgui.get_io().display_size
    directions = (-orbit_pose(yaw_deg, 0, 0, 0)[:3, 2] for yaw_deg in range(0, 361, 4))
    points = [screen_from_direction(camera, direction) for direction in directions]
    for start, end in pairwise(points):
        if start and end and math.dist(start, end) < 0.5:
            a, b = ((u * screen.x, v * screen.y) for u, v in (start, end))
            imgui.get_background_draw_list().add_line(a, b, imgui.get_color_u32(WARNING), 1.5)


def sun_ring(uv: tuple[float, float]) -> None:
    """Draw a ring around a sun that can be dragged. It has a dark edge, to show against glare."""
    screen, canvas = imgui.get_io().display_size, imgui.get_background_draw_list()
    centre = (uv[0] * screen.x, uv[1] * screen.y)
    canvas.add_circle(centre, REACH, imgui.IM_COL32(0, 0, 0, 110), thickness=3.5)
    canvas.add_circle(centre, REACH, imgui.get_color_u32(WARNING), thickness=1.5)


def tracing(session: Session, traced: Tracing) -> None:
    """Draw the divider between the live and traced pictures, or say why nothing is traced."""
    scene, screen = session.scene, imgui.get_io().display_size
    if not scene.is_traced:
        _caption("traced", CANNOT_TRACE, (screen.x - MARGIN, screen.y - 44), (1, 1))
    elif session.clock.is_playing(scene):
        _caption("traced", "Press Space to pause and trace", (screen.x / 2, MARGIN), (0.5, 0))
    elif traced.picture:
        x, middle = traced.divider * screen.x, screen.y / 2
        canvas = imgui.get_background_draw_list()
        white, dark = imgui.IM_COL32(255, 255, 255, 255), imgui.get_color_u32(imgui.Col_.window_bg)
        canvas.add_line((x - 1, 0), (x - 1, screen.y), white, 2)
        canvas.add_circle_filled((x, middle), 13, white)
        for side in (-1, 1):
            base = x + 2 * side
            canvas.add_triangle_filled(
                (base, middle - 5), (x + 9 * side, middle), (base, middle + 5), dark
            )
        of_all = f" of {scene.trace}" if traced.is_busy else ""
        words = f"Traced, {traced.samples_shown}{of_all} samples"
        _caption("live", "Live", (x - MARGIN, MARGIN), (1, 0))
        _caption("traced", words, (x + MARGIN, MARGIN), (0, 0))


def _caption(name: str, words: str, at: tuple[float, float], pivot: tuple[float, float]) -> None:
    _place(name, at, pivot, imgui.calc_text_size(words) + imgui.get_style().window_padding * 2)
    text(words, wrap_at=-1)
    imgui.end()


def _place(
    name: str, at: tuple[float, float], pivot: tuple[float, float], size: imgui.ImVec2
) -> None:
    """Begin an overlay window. Without a given size, ImGui would hide it for its first frame."""
    imgui.set_next_window_pos(at, pivot=pivot)
    imgui.set_next_window_size(size)
    imgui.begin(name, None, _PASSIVE)
