"""A control for each option, made from its declaration. Options with no effect are hidden."""

from collections.abc import Iterable
from typing import Any

from imgui_bundle import imgui

from ...options.kinds import Choice, Color, Count, Flag, Number
from ...options.picture import MODELS, PICTURE
from ...scene.presets import idle_reasons
from ..actions import Actions
from ..controls import zoom_range_deg
from ..playlist import Playlist
from ..session import Session
from .labels import POSE, Label, choice_label, labels_in
from .room_controls import room_controls
from .style import file_label, tip

_LABEL_WIDTH = 92
_COUNTS = (16, 64, 256, 1024, 4096)


def usable_options(session: Session, tab: str) -> list[str]:
    scene, mode = session.scene, session.camera_mode
    idle = set(idle_reasons(scene))
    if mode != "orbit":
        idle.add("distance")
    if mode == "look":
        idle |= {"position", "sky_order"}
        if not scene.no_sky:
            idle.add("no_sky")  # that would leave nothing
        if scene.technique == "triangle":
            idle.add("msaa")
    if scene.box:
        idle.add("ground")  # the room's own sliders include it
    if scene.no_sky:
        idle |= {"sky_blur", "sampling", "sky_order", "filter", "checkerboard"}
    return [name for name in labels_in(tab) if name not in idle]


class OptionControls:
    def __init__(self, actions: Actions, session: Session, playlist: Playlist) -> None:
        self._actions, self._session, self._playlist = actions, session, playlist

    def tab(self, tab: str) -> None:
        for name in usable_options(self._session, tab):
            if name == "room":
                room_controls(self._actions, self._session, labels_in(tab)[name], _labelled)
            else:
                self.control(name, labels_in(tab)[name])
        if tab == "Sky":
            self._levelling()
        elif tab == "Camera" and imgui.button("Reset the camera", (-1, 0)):
            self._actions.attempt(self._actions.reset_camera)

    def control(self, name: str, label: Label) -> None:
        session, option = self._session, PICTURE[name]
        value, changed = getattr(session.scene, name), False
        if label.switch:
            if imgui.checkbox(label.switch, value is not None)[0]:
                self._actions.change(**{name: label.when_on if value is None else None})
            tip(label.tip)
            if value is None:
                return
        if name == "position":
            if imgui.checkbox(label.text, session.camera_mode == "fly")[0]:
                self._actions.attempt(self._actions.toggle_flying)
        elif name == "model":
            models = {model: choice_label(name, model) for model in MODELS}
            models |= {path: file_label(path) for path in self._playlist.models}
            if chosen := combo(_labelled(label), value, models.items()):
                self._actions.choose_model(chosen)
        elif isinstance(option, Flag):
            changed, value = imgui.checkbox(label.text, value)
        elif isinstance(option, Choice | Count):
            values = option.choices if isinstance(option, Choice) else _COUNTS
            choices = [(choice, choice_label(name, choice)) for choice in values]
            value = combo(_labelled(label), value, choices)
            changed = value is not None
        elif isinstance(option, Number):
            low, high = option.slider or (option.low, option.high)
            if name == "yaw":
                value = session.yaw_deg
            elif name == "fov":
                low, high = zoom_range_deg(session.scene.projection)
            elif name == "exposure":  # move the range along, for a very dim or bright sky
                low, high = (end + 10 * round(_start_of_drag(value) / 10) for end in (low, high))
            changed, value = imgui.slider_float(_labelled(label), value, low, high, label.number)
        elif isinstance(option, Color):
            flags = imgui.ColorEditFlags_.display_hex
            changed, value = imgui.color_edit3(_labelled(label), [*value], flags)
        tip(label.tip)
        if changed:
            self._actions.change(**{name: value})
        if name == "exposure" and session.scene.sky.hdr:
            self._auto_exposure()

    def _auto_exposure(self) -> None:
        imgui.set_cursor_pos_x(_LABEL_WIDTH)
        changed, is_auto = imgui.checkbox("Automatic", self._session.options.exposure == "auto")
        tip("Meter each HDR sky as it opens.")
        if changed:
            self._actions.change(exposure="auto" if is_auto else None)

    def _levelling(self) -> None:
        """Draw the sliders that level the horizon. The sky is resampled when one is released."""
        session = self._session
        pose = list(session.trial_pose_deg or session.scene.sky.pose_deg)
        for index, label in enumerate(POSE):
            reach = max(30.0, abs(session.scene.sky.pose_deg[index]))
            flags = imgui.SliderFlags_.always_clamp
            changed, pose[index] = imgui.slider_float(
                _labelled(label), pose[index], -reach, reach, label.number, flags
            )
            if changed:
                session.trial_pose_deg = (pose[0], pose[1])
            if imgui.is_item_deactivated_after_edit():
                self._actions.level((pose[0], pose[1]))
            tip(label.tip)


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


def _labelled(label: Label) -> str:
    """Write the label to the left of the next control, and return that control's identifier."""
    imgui.align_text_to_frame_padding()
    imgui.text_unformatted(label.text)
    tip(label.tip)
    imgui.same_line(_LABEL_WIDTH)
    imgui.set_next_item_width(-1)
    return f"##{label.text}"


def _start_of_drag(value: float) -> float:
    """Return `value` as it was before the current drag, so a slider's range stays put meanwhile."""
    storage, key = imgui.get_state_storage(), imgui.get_id("start of drag")
    if not imgui.is_any_item_active():
        storage.set_float(key, value)
    return storage.get_float(key)
