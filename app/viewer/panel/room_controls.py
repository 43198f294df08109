"""The sliders with which a room's box is fitted to its photo."""

import numpy as np
from imgui_bundle import imgui

from ...scene.room import Room
from ..actions import Actions
from ..session import Session
from .labels import Label
from .style import tip
from .widgets import labelled, slider

_FIRST_SIZE = (14.0, 8.0, 18.0)
_SLIDERS = (
    Label("room", "From the left wall to the right. A model is 2 across.", "%.1f", caption="Width"),
    Label("room", "From the floor to the ceiling.", "%.1f", caption="Height"),
    Label("room", "From the front wall to the back.", "%.1f", caption="Depth"),
    Label("ground", "How high the photo's camera stood above the floor.", "shot from %.1f high"),
)


def room_controls(actions: Actions, session: Session, label: Label) -> None:
    scene = session.scene
    if imgui.checkbox(label.text, scene.box is not None)[0]:
        scale = max((scene.ground or 0) / 4, 1)  # the ceiling must be above the camera
        size = None if scene.box else np.multiply(_FIRST_SIZE, scale)
        actions.change(room=size, wireframe=None, position=None)
    tip(label.tip)
    if not (box := session.scene.box):
        return

    # Seen from where it was shot, the photo stays put while the sliders move the box's edges.
    is_fitting = scene.wireframe and np.allclose(scene.position or np.inf, box.shot_from)
    imgui.same_line()
    if imgui.checkbox("Fit it to the photo", is_fitting)[0]:
        _fit(actions, None if is_fitting else box)
    tip("Shows the box's edges. Rotate the sky and drag the sliders until they lie in the corners.")

    numbers = [*box.size, box.shot_height]
    for index, part in enumerate(_SLIDERS):
        low, high = (0.2, numbers[1] - 0.2) if index == 3 else (2.0, max(40.0, numbers[index]))
        changed, numbers[index] = slider(
            labelled(part), numbers[index], low, high, part.number, is_clamped=True
        )
        tip(part.tip)
        if changed:
            actions.change(room=numbers[:3], ground=min(numbers[3], numbers[1] - 0.2))
            if is_fitting:
                _fit(actions, session.scene.box)


def _fit(actions: Actions, box: Room | None) -> None:
    actions.change(wireframe=True if box else None, position=box.shot_from if box else None)
