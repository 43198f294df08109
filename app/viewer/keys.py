"""What each key does. The panel lists them from here."""

from collections.abc import Callable
from typing import Any

from ..options.picture import PICTURE, SCENES
from .actions import Actions

Action = Callable[[Actions], object]


def _cycle(name: str) -> Action:
    def cycle(actions: Actions) -> None:
        choices: Any = getattr(PICTURE[name], "choices", (False, True))
        index = choices.index(getattr(actions.session.scene, name))
        actions.session.change(**{name: choices[(index + 1) % len(choices)]})

    return cycle


KEYS: dict[str, tuple[str, Action]] = {
    " ": ("pause", Actions.toggle_pause),
    "h": ("hide the panel", Actions.toggle_panel),
    "n": ("next sky", lambda actions: actions.skies.start_next(1)),
    "b": ("previous sky", lambda actions: actions.skies.start_next(-1)),
    "t": ("next technique", _cycle("technique")),
    "v": ("next projection", _cycle("projection")),
    "x": ("wireframe", _cycle("wireframe")),
    "g": ("grid", _cycle("grid")),
    "m": ("minimap", _cycle("minimap")),
    "f": ("fly, or orbit", Actions.toggle_flying),
    "r": ("reset the camera", lambda actions: actions.session.reset_camera()),
    "p": ("save a screenshot", Actions.save_screenshot),
    "c": ("print the command", Actions.print_command),
    "escape": ("close", lambda actions: actions.close()),
}

# The rest are handled by `controls.py`, or below.
OTHER_INPUT = {
    "Drag, arrows": "turn",
    "Wheel, + -": "zoom",
    "W A S D, Q E": "fly",
    f"1 to {len(SCENES)}": "choose a scene",
    "Drop a file": "open a sky or a model",
}


def key_label(key: str) -> str:
    return {" ": "Space", "escape": "Esc"}.get(key, key.upper())


def run_key(actions: Actions, key: str) -> None:
    scenes = {str(number): name for number, name in enumerate(SCENES, start=1)}
    if key in scenes:
        actions.change(scene=scenes[key])
    elif key in KEYS:
        actions.attempt(lambda: KEYS[key][1](actions))
