"""A slider for each setting that the sky's shader reads."""

from imgui_bundle import imgui

from ..actions import Actions
from ..session import Session
from .labels import ANGLE, Label
from .style import tip
from .widgets import labelled, slider

_DRAG = "You can also drag the sun itself."
_SUN_YAW = Label("sun", f"To the right of the sky's centre. {_DRAG}", ANGLE, caption="Sun yaw")
_SUN_PITCH = Label("sun", f"Above the horizon. {_DRAG}", ANGLE, caption="Sun pitch")
_HAZE = Label("haze", "How thick the air is.")
_CLOUDS = Label("clouds", "From clear to overcast.")
_SEED = Label("seed", "Other clouds, or another galaxy.", "%.0f")
_SEEDS = 100  # on the slider; a larger one can be typed


def shader_controls(actions: Actions, session: Session) -> None:
    formula, settings = session.scene.sky.formula, session.settings
    if not formula:
        return
    if "sun" in settings:
        yaw_deg, pitch_deg = formula.sun
        if (value := _slid(_SUN_YAW, yaw_deg, -180, 180)) is not None:
            actions.change(sun=(value, pitch_deg))
        if (value := _slid(_SUN_PITCH, pitch_deg, -90, 90)) is not None:
            actions.change(sun=(yaw_deg, value))
    for label, now in ((_HAZE, formula.haze), (_CLOUDS, formula.clouds)):
        if label.name in settings and (value := _slid(label, now, 0, 1)) is not None:
            actions.change(**{label.name: value})
    if "seed" in settings and (value := _slid(_SEED, formula.seed, 0, _SEEDS)) is not None:
        actions.change(seed=round(value))
    if settings:
        imgui.separator()


def _slid(label: Label, value: float, low: float, high: float) -> float | None:
    changed, value = slider(labelled(label), value, low, high, label.number)
    tip(label.tip)
    return value if changed else None
