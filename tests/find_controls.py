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
        corner, width = imgui.get_cursor_screen_pos(), imgui.calc_item_width()
        is_placed = not imgui.is_window_appearing()  # a new window moves after its first frame
        result = draw_control(label, *arguments)
        if draw_control.__name__ != "begin_combo":  # after which an open list is the last item
            corner, width = imgui.get_item_rect_min(), imgui.get_item_rect_size().x
        # A label that starts with ## is drawn beside its control. A checkbox or a tab comes first.
        name = label.removeprefix("##").partition("##")[0]
        if is_placed:
            places.setdefault(name, (corner.x, corner.y, width, imgui.get_text_line_height()))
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


CONTROLS = ("button", "checkbox", "begin_combo", "selectable", "slider_float")
for name in (*CONTROLS, "input_text", "input_text_with_hint"):
    setattr(imgui, name, noting_its_place(getattr(imgui, name)))
Panel.draw = saving_the_places(Panel.draw)
file_dialog._LINUX_DIALOGS = ()  # as on a desktop with no dialog of its own
sys.exit(main())
