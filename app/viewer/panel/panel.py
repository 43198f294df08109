"""The panel at the top left, and when it and the overlays need a frame."""

import time
from pathlib import Path
from typing import Any

import wgpu
from imgui_bundle import imgui
from wgpu.utils.imgui import ImguiRenderer

from ...base.spelling import flag_of
from ...sky.model import Cube, Sky
from ...sky.shader_sky import DAY_S
from ..actions import Actions
from ..controls import Controls
from ..keys import help_lines
from ..live_picture import LivePicture
from ..notices import Notices
from ..opener import Opener
from ..panel_state import PanelState
from ..playlist import Playlist, sky_argument
from ..probe import Probe, Reading
from ..session import Session
from ..sun_handle import sun_on_screen
from . import overlays
from .export_dialog import ExportDialog
from .file_dialog import FileDialog
from .labels import SCENE, TABS
from .option_controls import OptionControls
from .reading_controls import ReadingControls
from .shader_controls import shader_controls
from .style import FIXED, FLAGS, MARGIN, WARNING, apply_style, file_label, quiet_text, text, tip
from .widgets import combo, slider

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
    """It reads the viewer's parts, and changes the view through `actions`."""

    def __init__(
        self,
        canvas: Any,
        device: wgpu.GPUDevice,
        *,
        actions: Actions,
        state: PanelState,
        session: Session,
        controls: Controls,
        opener: Opener,
        playlist: Playlist,
        notices: Notices,
        picture: LivePicture,
    ) -> None:
        self._canvas, self._actions, self._state = canvas, actions, state
        self._session, self._controls, self._playlist = session, controls, playlist
        self._notices, self._screen, self._tracing = notices, picture.screen, picture.tracing
        self._file = ReadingControls(actions, opener)
        self._options = OptionControls(actions, session, playlist)
        self._renderer = ImguiRenderer(device, canvas)
        self._renderer.set_gui(self._build)
        apply_style()
        self._probe, self._dialog = Probe(device), FileDialog()
        self._export = ExportDialog(actions, session)
        self._wants_export = False
        self._sign = ""
        self._tab = ""  # the one that is open
        self._frames_owed = 2  # ImGui shows a window only after a frame that measures it
        self._drawn_at_s = self._input_at_s = time.perf_counter()
        self._has_list_open = self._must_close_list = False
        self._canvas.add_event_handler(self._on_input, *_INPUT, order=-101)
        self._canvas.add_event_handler(lambda _: self._dialog.close(), "close")
        self._canvas.add_event_handler(lambda _: self._export.close(), "close")

    def takes_key(self, key: str) -> bool:
        is_typing = imgui.get_io().want_text_input
        if key == "escape" and self._has_list_open:
            self._has_list_open, self._must_close_list = False, True
            return True
        return is_typing or self._has_list_open

    def draw(self, sign: str) -> None:
        """`sign` is the status text of any slow work in progress."""
        self._sign = sign
        io, now_s = imgui.get_io(), time.perf_counter()
        io.delta_time, self._drawn_at_s = min(max(now_s - self._drawn_at_s, 1e-4), 0.1), now_s
        if self._export.is_busy:  # and then the frames that show how it ended
            self._frames_owed = 4
        self._renderer.render()
        may_show_tip = io.want_capture_mouse and now_s < self._input_at_s + _TOOLTIP_S
        is_changing = self._dialog.is_waiting or self._notices.fades_within(0.25)
        has_input = bool(imgui.get_current_context().input_events_queue)
        if self._frames_owed or may_show_tip or is_changing or has_input:
            self._frames_owed = max(self._frames_owed - 1, 0)
            self._canvas.request_draw()

    def _on_input(self, event: dict[str, Any]) -> None:
        """Request a few frames, as ImGui takes several to handle input and show its result."""
        is_shown = self._state.is_shown or self._has_list_open
        if is_shown or event["event_type"] in ("key_down", "char"):
            self._frames_owed, self._input_at_s = 4, time.perf_counter()
            self._canvas.request_draw()

    def _build(self) -> None:
        if self._must_close_list and self._is_any_popup_open():
            imgui.internal.close_popup_to_level(0, True)
        self._must_close_list = False
        if self._state.is_shown:
            self._window()
            sun = sun_on_screen(self._session.scene, self._session.camera)
            if sun and self._screen.shown:
                overlays.sun_ring(sun)
            if self._tab == "Learn" and (under_pointer := self._reading()):
                overlays.reading(under_pointer)
        if self._session.trial_pose_deg:
            overlays.horizon(self._session.camera)
        if self._session.scene.trace:
            overlays.tracing(self._session, self._tracing)
        if self._sign:
            overlays.sign_of_work(self._sign)
        overlays.notices(self._notices)
        if self._state.shows_help:
            overlays.keys()
        if self._state.wants_file:
            self._state.wants_file = False
            files = self._playlist.files
            self._dialog.open(Path(files[0]).parent if files else Path.cwd())
        if paths := self._dialog.chosen():
            self._actions.open(paths)
        if self._wants_export:
            self._wants_export = False
            self._export.open()
        self._export.draw()
        self._has_list_open = self._is_any_popup_open()

    @staticmethod
    def _is_any_popup_open() -> bool:
        return imgui.is_popup_open("", imgui.PopupFlags_.any_popup)

    def _reading(self) -> Reading | None:
        shown, pointer = self._screen.shown, self._controls.pointer
        if not (shown and pointer) or imgui.get_io().want_capture_mouse:
            return None
        sky, wanted = shown.scene.sky, self._session.scene.sky
        if not (sky.is_same_sky(wanted) or (sky.formula and wanted.formula)):
            return None  # its textures may have been freed
        camera = shown.scene.camera_at(shown.time_s, shown.size[0] / shown.size[1])
        return self._probe.read(shown.scene, camera, pointer)

    def _window(self) -> None:
        height = max(imgui.get_io().display_size.y - 2 * MARGIN, 40)
        imgui.set_next_window_pos((MARGIN, MARGIN))
        imgui.set_next_window_size_constraints((_WIDTH, 0), (_WIDTH, height))
        if imgui.begin("panel", None, FIXED | FLAGS.always_auto_resize)[0]:
            self._sky_chooser()
            self._file.for_a_refusal()
            self._sky_facts()
            self._time_slider()
            shader_controls(self._actions, self._session)
            self._options.control(SCENE)
            self._tabs()
            if self._tab:
                self._options.tab(self._tab)
            if self._tab == "Camera":
                self._sun_button()
            if self._tab == "Sky" and self._session.sky.files and not self._session.sky.formula:
                self._file.for_the_sky()
            if self._tab == "Learn":
                self._frame_time()
            if imgui.button("Export…", (-1, 0)):
                self._wants_export = True
            tip("Saves the sky as you have levelled, turned and exposed it, as convert does.")
        imgui.end()

    def _sky_chooser(self) -> None:
        playlist = self._playlist
        if imgui.button("Open…"):
            self._actions.ask_for_file()
        tip("A panorama, a cube map, a shader or a model. You can also drop one on the window.")
        imgui.same_line()
        imgui.set_next_item_width(-26)
        skies = ((source, file_label(source)) for source in playlist.skies)
        if source := combo("##sky", sky_argument(self._session.sky) or playlist.current, skies):
            self._actions.choose_sky(source)
        tip("The skies in this folder, and the built-in ones.\n--sky  ·  Keys: N and B")
        imgui.same_line()
        if imgui.button("?", (-1, 0)):
            self._actions.toggle_help(help_lines())
        tip("Show the keys.")

    def _sky_facts(self) -> None:
        sky = self._session.scene.sky
        if place := self._playlist.place:
            for direction, step in ((imgui.Dir.left, -1), (imgui.Dir.right, 1)):
                if imgui.arrow_button(f"step {step}", direction):
                    self._actions.browse(step)
                imgui.same_line()
            imgui.align_text_to_frame_padding()
            text(place)
        quiet_text(_described(sky))
        if sky.reason:
            tip(f"Taken as {sky.layout}: {sky.reason}")
        if sky.warnings:
            imgui.push_style_color(imgui.Col_.text, WARNING)
            count = len(sky.warnings)
            noun = "warning" if count == 1 else "warnings"
            is_open = imgui.tree_node(f"{count} {noun} about this sky###warnings")
            imgui.pop_style_color()
            warnings = "\n\n".join(each.removeprefix(f"{sky.name}: ") for each in sky.warnings)
            if is_open:
                imgui.tree_pop()
                text(warnings, WARNING)
            else:
                tip(warnings)

    def _time_slider(self) -> None:
        """Draw a pause button for a sky that moves, and a slider if it also has an end."""
        if not self._session.scene.sky.moves:
            return
        clock = self._session.clock
        if imgui.button("Play###play" if clock.is_paused else "Pause###play", (56, 0)):
            self._actions.attempt(self._actions.toggle_pause)
        tip("Key: Space. The window plays no sound.")
        length_s = DAY_S if self._session.scene.scene == "day" else clock.loop_s
        if not length_s:
            return
        imgui.same_line()
        imgui.set_next_item_width(-1)
        label = f"%.1f of {length_s:.1f} s"
        changed, time_s = slider("##time", clock.time_s % length_s, 0, length_s, label)
        clock.is_seeking = imgui.is_item_active()
        tip(f"The moment that is shown.\n{flag_of('time')}")
        if changed:
            clock.seek(time_s)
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
        screen = self._screen
        size = f" at {screen.scale:.0%} size" if screen.scale < 1 else ""
        quiet_text(f"{1000 * screen.frame_s:.1f} ms a frame{size}")
        tip("When frames are slow, a moving picture is drawn smaller, and in full once still.")


def _described(sky: Sky) -> str:
    pixels = sky.pixels
    if sky.formula:
        return "a WGSL function  ·  HDR"
    if isinstance(pixels, Cube):
        size = f"6 × {pixels.size} × {pixels.size}"
    else:
        size = f"{pixels.width} × {pixels.height}"
    depth = "HDR" if sky.hdr else f"{8 * pixels.dtype.itemsize}-bit"
    return f"{size}  ·  {sky.layout}  ·  {depth}"
