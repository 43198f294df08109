"""The panel at the top left, and when it and the overlays need a frame."""

import time
from pathlib import Path
from typing import Any

from imgui_bundle import imgui
from wgpu.utils.imgui import ImguiRenderer

from ...sky.model import Cube, Sky
from ..actions import Actions
from ..probe import Probe, Reading
from . import overlays
from .file_dialog import FileDialog
from .labels import SCENE, TABS
from .option_controls import combo, control, tab_controls
from .style import FIXED, FLAGS, MARGIN, WARNING, apply_style, file_label, quiet_text, text, tip

_WIDTH = 252
_TOOLTIP_S = 0.6  # longer than ImGui waits before it shows one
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
        self._actions, self._canvas = actions, actions.host.canvas
        self._renderer = ImguiRenderer(actions.drawer.device, self._canvas)
        self._renderer.set_gui(self._build)
        apply_style()
        self._probe, self._dialog = Probe(actions.drawer.device), FileDialog()
        self._tab = ""  # the one that is open
        self._frames_owed = 2  # it needs one frame to measure itself
        self._drawn_at_s = self._input_at_s = time.perf_counter()
        self._has_list_open = self._must_close_list = False
        self._canvas.add_event_handler(self._on_input, *_INPUT, order=-101)
        self._canvas.add_event_handler(lambda _: self._dialog.close(), "close")

    def takes_key(self, key: str) -> bool:
        is_typing = imgui.get_io().want_text_input
        if key == "escape" and self._has_list_open:
            self._has_list_open, self._must_close_list = False, True
            return True
        return is_typing or self._has_list_open

    def draw(self) -> None:
        io, now_s = imgui.get_io(), time.perf_counter()
        io.delta_time, self._drawn_at_s = min(max(now_s - self._drawn_at_s, 1e-4), 0.1), now_s
        self._renderer.render()
        may_show_tip = io.want_capture_mouse and now_s < self._input_at_s + _TOOLTIP_S
        is_changing = self._dialog.is_waiting or self._actions.notices.fades_within(0.25)
        has_input = bool(imgui.get_current_context().input_events_queue)
        if self._frames_owed or may_show_tip or is_changing or has_input:
            self._frames_owed = max(self._frames_owed - 1, 0)
            self._canvas.request_draw()

    def _on_input(self, event: dict[str, Any]) -> None:
        """Request a few frames: ImGui handles queued input over several, and shows it one later."""
        is_shown = self._actions.is_panel_shown or self._has_list_open
        if is_shown or event["event_type"] in ("key_down", "char"):
            self._frames_owed, self._input_at_s = 4, time.perf_counter()
            self._canvas.request_draw()

    def _build(self) -> None:
        actions = self._actions
        if self._must_close_list and self._is_any_popup_open():
            imgui.internal.close_popup_to_level(0, True)
        self._must_close_list = False
        if actions.is_panel_shown:
            self._window()
            if under_pointer := self._reading():
                overlays.reading(under_pointer)
        if actions.session.trial_pose_deg:
            overlays.horizon(actions)
        if actions.session.scene.trace:
            overlays.tracing(actions)
        if actions.sign:
            overlays.sign_of_work(actions.sign)
        overlays.notices(actions)
        if actions.is_help_shown:
            overlays.keys()
        if actions.wants_file:
            actions.wants_file = False
            files = actions.playlist.files
            self._dialog.open(Path(files[0]).parent if files else Path.cwd())
        if paths := self._dialog.chosen():
            actions.open(paths)
        self._has_list_open = self._is_any_popup_open()

    @staticmethod
    def _is_any_popup_open() -> bool:
        return imgui.is_popup_open("", imgui.PopupFlags_.any_popup)

    def _reading(self) -> Reading | None:
        shown, pointer = self._actions.screen.shown, self._actions.controls.pointer
        if not (shown and pointer) or imgui.get_io().want_capture_mouse:
            return None
        sky, wanted = shown.scene.sky, self._actions.session.scene.sky
        if (sky.video or sky) is not (wanted.video or wanted):
            return None  # its textures may have been freed
        camera = shown.scene.camera_at(shown.time_s, shown.size[0] / shown.size[1])
        return self._probe.read(shown.scene, camera, pointer)

    def _window(self) -> None:
        height = max(imgui.get_io().display_size.y - 2 * MARGIN, 40)
        imgui.set_next_window_pos((MARGIN, MARGIN))
        imgui.set_next_window_size_constraints((_WIDTH, 0), (_WIDTH, height))
        if imgui.begin("panel", None, FIXED | FLAGS.always_auto_resize)[0]:
            self._sky_chooser()
            self._sky_facts()
            self._time_slider()
            control(self._actions, "scene", SCENE)
            self._tabs()
            if self._tab:
                tab_controls(self._actions, self._tab)
            if self._tab == "Camera":
                self._sun_button()
            if self._tab == "Learn":
                self._frame_time()
        imgui.end()

    def _sky_chooser(self) -> None:
        actions, playlist = self._actions, self._actions.playlist
        if imgui.button("Open…"):
            actions.ask_for_file()
        tip("A panorama, a cube map or a model. You can also drop one on the window.")
        imgui.same_line()
        imgui.set_next_item_width(-26)
        skies = ((source, file_label(source)) for source in playlist.skies)
        if source := combo("##sky", playlist.current, skies):
            actions.attempt(lambda: actions.opener.choose_sky(source))
        tip("The skies in this folder, and the built-in ones. Keys: N and B")
        imgui.same_line()
        if imgui.button("?", (-1, 0)):
            actions.toggle_help()
        tip("Show the keys.")

    def _sky_facts(self) -> None:
        actions, sky = self._actions, self._actions.session.scene.sky
        if place := actions.playlist.place:
            for direction, step in ((imgui.Dir.left, -1), (imgui.Dir.right, 1)):
                if imgui.arrow_button(f"step {step}", direction):
                    actions.opener.browse(step)
                    self._canvas.request_draw()
                imgui.same_line()
            imgui.align_text_to_frame_padding()
            text(place)
        quiet_text(_described(sky))
        if sky.reason:
            tip(f"Taken as {sky.layout}: {sky.reason}")
        if sky.warnings:
            imgui.push_style_color(imgui.Col_.text, WARNING)
            count = len(sky.warnings)
            is_open = imgui.tree_node(
                f"{count} warning{'s' * (count > 1)} about this sky###warnings"
            )
            imgui.pop_style_color()
            warnings = "\n\n".join(each.removeprefix(f"{sky.name}: ") for each in sky.warnings)
            if is_open:
                imgui.tree_pop()
                text(warnings, WARNING)
            else:
                tip(warnings)

    def _time_slider(self) -> None:
        actions, session = self._actions, self._actions.session
        if not session.scene.sky.video:
            return
        if imgui.button("Play###play" if session.is_paused else "Pause###play", (56, 0)):
            actions.attempt(actions.toggle_pause)
        tip("Key: Space. The window plays no sound.")
        imgui.same_line()
        imgui.set_next_item_width(-1)
        length_s = session.scene.sky.video.clip.duration_s
        label = f"%.1f of {length_s:.1f} s"
        changed, time_s = imgui.slider_float("##time", session.video_time_s, 0, length_s, label)
        session.is_seeking = imgui.is_item_active()
        if changed:
            session.time_s = min(max(time_s, 0), length_s - 0.001)
            self._canvas.request_draw()

    def _tabs(self) -> None:
        """Draw the tab buttons. No tab is open at first, so that the panel covers little."""
        spacing, style = imgui.get_style().item_spacing.x, imgui.get_style()
        width = (imgui.get_content_region_avail().x + spacing) / len(TABS) - spacing
        for index, tab in enumerate(TABS):
            if index:
                imgui.same_line()
            color = imgui.Col_.slider_grab if tab == self._tab else imgui.Col_.button
            imgui.push_style_color(imgui.Col_.button, style.color_(color))
            if imgui.button(tab, (width, 0)):
                self._tab = "" if tab == self._tab else tab
            imgui.pop_style_color()

    def _sun_button(self) -> None:
        if imgui.button("Face the sun", (-1, 0)):
            self._actions.attempt(self._actions.face_sun)
        tip("Turns to the sky's strongest light. Key: U")

    def _frame_time(self) -> None:
        screen = self._actions.screen
        size = f" at {screen.scale:.0%} size" if screen.scale < 1 else ""
        quiet_text(f"{1000 * screen.frame_s:.1f} ms a frame{size}")
        tip("When frames are slow, a moving picture is drawn smaller, and in full once still.")


def _described(sky: Sky) -> str:
    pixels = sky.pixels
    if isinstance(pixels, Cube):
        size = f"6 × {pixels.size} × {pixels.size}"
    else:
        size = f"{pixels.width} × {pixels.height}"
    depth = "HDR" if sky.hdr else f"{8 * pixels.dtype.itemsize}-bit"
    return f"{size}  ·  {sky.layout}  ·  {depth}"
