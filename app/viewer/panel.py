"""The Dear ImGui panel. Its controls are made from the options' declarations."""

from collections import deque
from itertools import groupby
from pathlib import Path
from statistics import median
from typing import Any

from imgui_bundle import imgui
from wgpu.utils.imgui import ImguiRenderer

from ..base.file_names import showable
from ..options.kinds import Choice, Color, Flag, Number, Option, Point
from ..options.picture import PICTURE
from .actions import Actions
from .controls import zoom_range_deg
from .keys import KEYS, OTHER_INPUT, key_label

_WIDTH = 270
_FLAGS = imgui.WindowFlags_
_FIXED = _FLAGS.always_auto_resize | _FLAGS.no_move | _FLAGS.no_saved_settings | _FLAGS.no_nav
_INPUT = (
    "pointer_move",
    "pointer_down",
    "pointer_up",
    "pointer_leave",
    "wheel",
    "key_down",
    "char",
)


class Panel:
    def __init__(self, actions: Actions) -> None:
        self._actions = actions
        self._frames_owed = 2  # it needs one frame to measure itself
        self._frame_times_s: deque[float] = deque(maxlen=9)
        self._renderer = ImguiRenderer(actions.renderer.device, actions.canvas)
        self._renderer.set_gui(self._build)
        imgui.get_io().set_ini_filename("")
        _apply_style()
        actions.canvas.add_event_handler(self._on_input, *_INPUT, order=-101)

    @property
    def is_typing(self) -> bool:
        return bool(imgui.get_io().want_text_input)

    def draw(self, frame_s: float) -> None:
        self._frame_s = frame_s
        self._renderer.render()
        if self._frames_owed:
            self._frames_owed -= 1
            self._actions.canvas.request_draw()

    def _on_input(self, event: dict[str, Any]) -> None:
        """ImGui takes queued input a step each frame, and shows a change a frame later."""
        if self._actions.is_panel_shown or event["event_type"] == "key_down":
            self._frames_owed = 4
            self._actions.canvas.request_draw()

    def _build(self) -> None:
        self._notices()
        if not self._actions.is_panel_shown:
            return
        height = max(imgui.get_io().display_size.y - 16, 40)
        imgui.set_next_window_pos((8, 8))
        imgui.set_next_window_size_constraints((_WIDTH, 0), (_WIDTH, height))
        if imgui.begin("wgpu-skybox", None, _FIXED)[0]:
            imgui.push_item_width(-92)  # all but the room for a label
            self._sky_chooser()
            for group, members in groupby(PICTURE.items(), key=lambda item: item[1].group):
                if group == "scene" or imgui.collapsing_header(group.capitalize()):
                    for name, option in members:
                        self._control(name, option)
            imgui.pop_item_width()
            self._keys()
            self._status()
        imgui.end()

    def _sky_chooser(self) -> None:
        actions = self._actions
        if imgui.begin_combo("sky", _plain(actions.session.scene.sky.name)):
            for index, source in enumerate(actions.skies.playlist):
                if imgui.selectable(f"{_plain(source)}##{index}", source == actions.skies.source)[
                    0
                ]:
                    actions.open(source)
            imgui.end_combo()

    def _control(self, name: str, option: Option) -> None:
        actions = self._actions
        scene, label = actions.session.scene, name.replace("_", " ")
        value, changed = getattr(scene, name), False
        if isinstance(option, Flag):
            changed, value = imgui.checkbox(label, value)
        elif isinstance(option, Choice):
            if imgui.begin_combo(label, _plain(str(value))):
                for choice in option.choices:
                    if imgui.selectable(str(choice), choice == value)[0]:
                        changed, value = True, choice
                imgui.end_combo()
        elif isinstance(option, Number):
            low, high = option.slider or (option.low, option.high)
            if name == "yaw":
                value = actions.session.yaw_deg
            elif name == "fov":
                low, high = zoom_range_deg(scene.projection)
            changed, value = imgui.slider_float(label, value, low, high, "%.2f")
        elif isinstance(option, Color):
            changed, value = imgui.color_edit3(label, [*value])
        elif isinstance(option, Point) and imgui.checkbox("fly", value is not None)[0]:
            actions.attempt(lambda: actions.session.set_flying(scene.position is None))
        if imgui.is_item_hovered(imgui.HoveredFlags_.delay_normal):
            imgui.set_tooltip(option.help)
        if changed:
            actions.change(**{name: value})

    def _keys(self) -> None:
        if imgui.collapsing_header("Keys"):
            keys = {key_label(key): meaning for key, (meaning, _) in KEYS.items()}
            for label, meaning in (OTHER_INPUT | keys).items():
                imgui.text_disabled(label)
                imgui.same_line(105)
                imgui.text_unformatted(meaning)

    def _status(self) -> None:
        actions = self._actions
        state = "paused" if actions.session.is_paused else "still"
        if self._frame_s:
            self._frame_times_s.append(self._frame_s)
            state = f"{1000 * median(self._frame_times_s):.1f} ms a frame"
        lines = actions.controls.under_pointer() or ["point at the sky for coordinates", "", ""]
        for line in (f"{actions.controls.mode} camera, {state}", *lines):
            imgui.text_disabled(line)

    def _notices(self) -> None:
        actions = self._actions
        loading = f"Loading {_plain(actions.skies.source)}..." if actions.skies.is_busy else ""
        text = showable(
            "\n".join(filter(None, [actions.notices.shader_error, actions.notices.text, loading]))
        )
        if not text:
            return
        size = imgui.get_io().display_size
        left = _WIDTH + 8 if self._actions.is_panel_shown else 0
        wrap = max(size.x - left - 50, 100)
        extent = imgui.calc_text_size(text, wrap_width=wrap)
        imgui.set_next_window_pos(((left + size.x) / 2, size.y - 12), pivot=(0.5, 1))
        imgui.set_next_window_size((extent.x + 20, extent.y + 18))
        imgui.begin("notices", None, _FLAGS.no_decoration | _FLAGS.no_inputs | _FLAGS.no_move)
        imgui.push_text_wrap_pos(wrap + imgui.get_cursor_pos_x())
        imgui.text_unformatted(text)
        imgui.pop_text_wrap_pos()
        imgui.end()


def _plain(path: str) -> str:
    """A file's name, with nothing that ImGui would read as an identifier or refuse to encode."""
    return showable(Path(path).name).replace("##", "# #")


def _apply_style() -> None:
    style = imgui.get_style()
    style.window_rounding, style.frame_rounding, style.grab_rounding = 6, 3, 3
    style.window_border_size = 0
    colors = imgui.Col_
    for names, color in (
        ((colors.window_bg, colors.title_bg, colors.title_bg_active), (0.07, 0.08, 0.10, 0.97)),
        ((colors.popup_bg,), (0.10, 0.11, 0.14, 1.0)),
        ((colors.header, colors.frame_bg, colors.button), (0.20, 0.23, 0.28, 1.0)),
        ((colors.text_disabled,), (0.68, 0.72, 0.78, 1.0)),
    ):
        for name in names:
            style.set_color_(name, imgui.ImVec4(*color))
