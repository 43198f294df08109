"""What each key does. The panel lists them from here."""

import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..base.output import next_free_path
from ..hosts.offscreen import Offscreen
from ..options.picture import OPTIONS, SCENES
from ..sky.write import write_image

if TYPE_CHECKING:
    from .viewer import Viewer

Action = Callable[["Viewer"], object]


def _pause(viewer: "Viewer") -> None:
    viewer.session.is_paused = not viewer.session.is_paused


def _toggle_panel(viewer: "Viewer") -> None:
    if viewer.panel:
        viewer.panel.is_shown = not viewer.panel.is_shown


def _screenshot(viewer: "Viewer") -> None:
    """Drawn afresh, so that the panel is not in it."""
    session, path = viewer.session, next_free_path(Path("skybox.png"))
    write_image(
        Offscreen(viewer.renderer).render(session.scene, session.size, session.time_s), path
    )
    viewer.say(f"Saved {path}")


def _print_command(viewer: "Viewer") -> None:
    line = viewer.session.command_line()
    try:
        line.encode(sys.stdout.encoding or "utf-8")
        print(line, flush=True)
    except UnicodeEncodeError:  # give a shell the very bytes of the file's name
        os.write(1, os.fsencode(line + "\n"))


def _cycle(name: str) -> Action:
    def cycle(viewer: "Viewer") -> None:
        choices: Any = getattr(OPTIONS[name], "choices", (False, True))
        index = choices.index(getattr(viewer.session.scene, name))
        viewer.session.change(**{name: choices[(index + 1) % len(choices)]})

    return cycle


KEYS: dict[str, tuple[str, Action]] = {
    " ": ("pause", _pause),
    "h": ("hide the panel", _toggle_panel),
    "n": ("next sky", lambda viewer: viewer.skies.start_next(1)),
    "b": ("previous sky", lambda viewer: viewer.skies.start_next(-1)),
    "t": ("next technique", _cycle("technique")),
    "v": ("next projection", _cycle("projection")),
    "x": ("wireframe", _cycle("wireframe")),
    "g": ("grid", _cycle("grid")),
    "m": ("minimap", _cycle("minimap")),
    "f": ("fly, or orbit", lambda viewer: viewer.session.set_flying(viewer.controls.mode != "fly")),
    "r": ("reset the camera", lambda viewer: viewer.session.reset_camera()),
    "p": ("save a screenshot", _screenshot),
    "c": ("print the command", _print_command),
    "escape": ("close", lambda viewer: viewer.close()),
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


def run_key(viewer: "Viewer", key: str) -> None:
    scenes = {str(number): name for number, name in enumerate(SCENES, start=1)}
    if key in scenes:
        viewer.change(scene=scenes[key])
    elif key in KEYS:
        viewer.attempt(lambda: KEYS[key][1](viewer))
