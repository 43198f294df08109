"""Quake, Quake II and Quake III."""

from dataclasses import replace

from ..layouts.conventions import QUAKE, QUAKE_NAMES
from ..layouts.cube import FACES
from .engine import Engine, Form, Written


def _code(sky: Written) -> str:
    name = sky.files[0].rpartition("_")[0]
    return f"""\
// Quake and Quake II: copy the six files to gfx/env/ or env/, and give worldspawn this key.
"sky" "{name}_"
// Quake III: copy them to env/, and put this in the sky's shader.
skyParms env/{name} - -"""


_STEMS = tuple("{}_" + name for name in QUAKE_NAMES)
_TGA = Form(FACES, (".tga",), _code, QUAKE, stems=_STEMS, power_of_two=True)
# Every port of the game reads TGA, so another format is written only if it is asked for.
_FORMS = (_TGA, replace(_TGA, suffixes=(".png", ".jpg")))

DECLARES = [Engine("quake", _FORMS)]
