"""A control for each option, made from its declaration. Options with no effect are hidden."""

from imgui_bundle import imgui

from ...base.spelling import flag_of
from ...options.kinds import Choice, Color, Count, Flag, Number
from ...options.picture import MODELS, PICTURE
from ...scene.presets import idle_reasons
from ..actions import Actions
from ..controls import zoom_range_deg
from ..playlist import Playlist
from ..session import Session
from .labels import AUTOMATIC, POSE, Label, choice_label, labels_in
from .room_controls import room_controls
from .style import file_label, tip
from .widgets import LABEL_WIDTH, beside, combo, labelled, slider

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
                room_controls(self._actions, self._session, labels_in(tab)[name])
            else:
                self.control(labels_in(tab)[name])
        if tab == "Sky" and not self._session.sky.formula:
            self._levelling()
        elif tab == "Camera" and imgui.button("Reset the camera", (-1, 0)):
            self._actions.attempt(self._actions.reset_camera)

    def control(self, label: Label) -> None:
        session, name, option = self._session, label.name, PICTURE[label.name]
        value, changed, place = getattr(session.scene, name), False, labelled
        if label.when_on is not None:
            if imgui.checkbox(label.text, value is not None)[0]:
                self._switch(name, label.when_on if value is None else None)
            tip(label.tip)
            if value is None:
                return
            place = beside
        if name == "position":
            if imgui.checkbox(label.text, session.camera_mode == "fly")[0]:
                self._actions.attempt(self._actions.toggle_flying)
        elif name == "model":
            models = {model: choice_label(model) for model in MODELS}
            models |= {path: file_label(path) for path in self._playlist.models}
            if chosen := combo(place(label), value, models.items()):
                self._actions.choose_model(chosen)
        elif isinstance(option, Flag):
            changed, value = imgui.checkbox(label.text, value)
        elif isinstance(option, Choice | Count):
            values = option.choices if isinstance(option, Choice) else _COUNTS
            if name == "msaa":
                values = (AUTOMATIC, *values)
                value = value if name in session.options.given else AUTOMATIC
            value = combo(place(label), value, [(each, choice_label(each)) for each in values])
            changed, value = value is not None, value or None
        elif isinstance(option, Number):
            low, high = option.slider or (option.low, option.high)
            if name == "yaw":
                value = session.yaw_deg
            elif name == "fov":
                low, high = zoom_range_deg(session.scene.projection)
            elif name == "exposure":  # move the range along, for a very dim or bright sky
                low, high = (end + 10 * round(_start_of_drag(value) / 10) for end in (low, high))
            changed, value = slider(place(label), value, low, high, label.number)
        elif isinstance(option, Color):
            flags = imgui.ColorEditFlags_.display_hex
            changed, value = imgui.color_edit3(place(label), [*value], flags)
        tip(label.tip)
        if changed:
            self._actions.change(**{name: value})
        if name == "exposure" and session.scene.sky.hdr:
            self._auto_exposure()

    def _switch(self, name: str, value: float | None) -> None:
        if name == "ground":
            self._actions.attempt(lambda: self._session.set_ground(value))
        else:
            self._actions.change(**{name: value})

    def _auto_exposure(self) -> None:
        imgui.set_cursor_pos_x(LABEL_WIDTH)
        scene, is_auto = self._session.scene, self._session.options.exposure == "auto"
        changed, is_auto = imgui.checkbox("Automatic", is_auto or scene.follows_sky)
        words = "Meter each HDR sky as it opens, and follow the atmosphere's hour."
        tip(f"{words}\n{flag_of('exposure')} auto")
        if changed:
            by_hand = scene.exposure if scene.follows_sky else None
            self._actions.change(exposure="auto" if is_auto else by_hand)

    def _levelling(self) -> None:
        """Draw the sliders that level the horizon. The sky is resampled when one is released."""
        imgui.separator_text("Level the horizon")
        session = self._session
        pose = list(session.trial_pose_deg or session.scene.sky.pose_deg)
        for index, label in enumerate(POSE):
            reach = max(30.0, abs(session.scene.sky.pose_deg[index]))
            changed, pose[index] = slider(
                labelled(label), pose[index], -reach, reach, label.number, is_clamped=True
            )
            if changed:
                session.trial_pose_deg = (pose[0], pose[1])
            if imgui.is_item_deactivated_after_edit():
                self._actions.level((pose[0], pose[1]))
            tip(label.tip)


def _start_of_drag(value: float) -> float:
    """Return `value` as it was before the current drag, so a slider's range stays put meanwhile."""
    storage, key = imgui.get_state_storage(), imgui.get_id("start of drag")
    if not imgui.is_any_item_active():
        storage.set_float(key, value)
    return storage.get_float(key)
