"""Run the program, and keep a JSON file of where the panel's controls are, by label.

Usage: `python find_controls.py PLACES.json [the program's arguments]`
"""

import json
import sys
from pathlib import Path

from imgui_bundle import imgui

from wgpu_skybox.cli import main
from wgpu_skybox.viewer.panel import Panel, file_dialog

path, places = Path(sys.argv.pop(1)), {}


def noting_its_place(draw_control):
    def draw(label, *arguments):
        result = draw_control(label, *arguments)
        corner, size = imgui.get_item_rect_min(), imgui.get_item_rect_size()
        places[label.removeprefix("##")] = (corner.x, corner.y, size.x, size.y)
        return result

    return draw


def saving_the_places(draw_panel):
    def draw(*arguments):
        places.clear()
        draw_panel(*arguments)
        draft = path.with_suffix(".draft")  # so that the test never reads half a file
        draft.write_text(json.dumps(places))
        draft.replace(path)

    return draw


for name in ("button", "checkbox", "begin_combo", "slider_float"):
    setattr(imgui, name, noting_its_place(getattr(imgui, name)))
Panel.draw = saving_the_places(Panel.draw)
file_dialog._LINUX_DIALOGS = ()  # as on a desktop with no dialog of its own
sys.exit(main())
