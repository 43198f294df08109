"""The panorama behind Minecraft's title screen."""

from ..layouts.conventions import MINECRAFT, MINECRAFT_NAMES
from ..layouts.cube import FACES
from .engine import Engine, Form, Written


def _code(sky: Written) -> str:
    return f"""\
Copy {sky.files[0]} to {sky.files[-1]} into this folder of a Java Edition resource pack:
assets/minecraft/textures/gui/title/background/"""


_FORMS = (Form(FACES, (".png",), _code, MINECRAFT, stems=MINECRAFT_NAMES),)

DECLARES = [Engine("minecraft", _FORMS)]
