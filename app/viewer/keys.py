"""What each key does. The panel lists them from here."""

import sys
from collections.abc import Callable

from ..options.picture import SCENES
from .actions import Actions

Action = Callable[[Actions], object]


def _cycle(name: str) -> Action:
    return lambda actions: actions.cycle(name)


KEYS: dict[str, tuple[str, Action]] = {
    "ctrl+o": ("open a sky or a model", Actions.ask_for_file),
    "n": ("next sky", lambda actions: actions.browse(1)),
    "b": ("previous sky", lambda actions: actions.browse(-1)),
    " ": ("pause", Actions.toggle_pause),
    "f": ("fly, or orbit", Actions.toggle_flying),
    "r": ("reset the camera", Actions.reset_camera),
    "u": ("face the sun", Actions.face_sun),
    "v": ("next projection", _cycle("projection")),
    "t": ("next technique", _cycle("technique")),
    "l": ("trace the light", Actions.toggle_tracing),
    "x": ("wireframe", _cycle("wireframe")),
    "g": ("grid", _cycle("grid")),
    "m": ("minimap", _cycle("minimap")),
    "p": ("save a screenshot", Actions.save_screenshot),
    "c": ("copy the command", Actions.copy_command),
    "h": ("hide the panel", Actions.toggle_panel),
    "f11": ("fill the screen", Actions.toggle_fullscreen),
    "f1": ("these keys", lambda actions: actions.toggle_help(help_lines())),
    "escape": ("go back, or quit", Actions.escape),
}
_ALIASES = {"pagedown": "n", "pageup": "b", "ctrl+c": "c", "?": "f1"}
_ALIASES["ctrl+f"] = "f11"  # macOS keeps F11 for itself

# Listed in the help too. `controls.py` handles the camera's, and `run_key` the digits.
_OTHER_INPUT = {
    "Drag, arrows": "turn",
    "Right-drag": "pan",
    "Wheel, + -": "zoom",
    "W A S D, Q E": "fly",
    f"1 to {len(SCENES)}": "choose a scene",
}
_CTRL = "Cmd" if sys.platform == "darwin" else "Ctrl"
_LABELS = {" ": "Space", "escape": "Esc", "f1": "?, F1"}
_LABELS |= {"ctrl+o": f"{_CTRL}+O", "f11": f"F11, {_CTRL}+F"}


def help_lines() -> list[tuple[str, str]]:
    keys = [(_LABELS.get(key, key.upper()), meaning) for key, (meaning, _) in KEYS.items()]
    return [*_OTHER_INPUT.items(), *keys]


def run_key(actions: Actions, key: str) -> None:
    scenes = {str(number): name for number, name in enumerate(SCENES, start=1)}
    if key in scenes:
        actions.change(scene=scenes[key])
    elif (key := _ALIASES.get(key, key)) in KEYS:
        actions.attempt(lambda: KEYS[key][1](actions))
