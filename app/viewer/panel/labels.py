"""Each option's tooltip, and the tab that holds it."""

from functools import cache
from typing import NamedTuple

from ...base.spelling import flag_of
from ...options.picture import PICTURE, SCENES
from ..actions import TRACED_SAMPLES
from ..framing import GROUND_HEIGHT


class Label(NamedTuple):
    """A control is called what its flag is, so that a learner meets one word for each thing."""

    name: str  # of the option
    meaning: str
    number: str = "%.2f"
    key: str = ""
    caption: str = ""  # for a control that sets only a part of its option
    when_on: float | None = None  # for an option that can be off, the value that a tick gives it

    @property
    def text(self) -> str:
        return self.caption or _capitalised(self.name.replace("_", " "))

    @property
    def tip(self) -> str:
        key = f"  ·  Key: {self.key}" if self.key else ""
        return f"{self.meaning}\n{flag_of(self.name)}{key}"


ANGLE = "%.1f°"

TABS = {
    "Camera": (
        Label("projection", "How directions are laid out on the screen.", key="V"),
        Label("fov", "The field of view, from the top of the picture to the bottom.", "%.0f°"),
        Label("yaw", "Turns to the right of the sky's centre.", ANGLE),
        Label("pitch", "Looks up from the horizon.", ANGLE),
        Label("roll", "Tips the top of the camera to the right.", ANGLE),
        Label("distance", "From the point that the camera circles.", "%.1f"),
        Label("position", "Move freely with W A S D, Q and E.", key="F", caption="Fly"),
    ),
    "Sky": (
        Label("exposure", "Each stop doubles the light.", "%+.1f stops"),
        Label("tonemap", "How light that is too bright to show is squeezed. None clips it."),
        Label("sky_rotation", "Turns the sky, and all that reflects it.", "%.0f°"),
        Label("sky_blur", "Softens the background, and leaves reflections sharp."),
        Label(
            "ground",
            "Lays the sky's lower half on a ground, as if photographed from this height.",
            "shot from %.1f high",
            when_on=GROUND_HEIGHT,
        ),
        Label("room", "Lays the sky on the inside of a box, so that walls stay put."),
        Label("filter", "Nearest keeps pixels hard, which suits pixel art and label masks."),
        Label("checkerboard", "A checkerboard shows through the sky's alpha."),
        Label("no_sky", "Hides the sky. Its reflections stay."),
    ),
    "Model": (
        Label("model", "Drop an OBJ, GLB, STL or PLY file on the window to add your own."),
        Label("up", "The file's up axis. Choose Z if the model lies on its back."),
        Label("material", "What the model is made of."),
        Label("color", "Click the square to pick one."),
        Label("roughness", "0 is polished, and 1 is matt."),
        Label("ior", "The index of refraction: water 1.33, glass 1.5, diamond 2.42."),
        Label("surfaces", "A ray bends only going in (1), or also coming out (2)."),
        Label("dispersion", "How much more blue bends than red, which makes rainbows.", "%.3f"),
    ),
    "Learn": (
        Label(
            "trace",
            "Compares with a path tracer, which follows this many rays of light in each pixel.",
            key="L",
            when_on=TRACED_SAMPLES,
        ),
        Label("technique", "The geometry that carries the sky.", key="T"),
        Label("sampling", "Look directions up in a cube map, or in a panorama."),
        Label("sky_order", "Drawn last, the sky is spared the pixels behind the models."),
        Label("msaa", "Samples in each pixel: 1 leaves edges jagged, and 4 smooths them."),
        Label("wireframe", "The edges of the sky's triangles.", key="X"),
        Label("overdraw", "What was shaded: sky blue, models orange, both pale."),
        Label("grid", "Lines of latitude and longitude.", key="G"),
        Label("minimap", "The whole sky laid flat, with the view outlined.", key="M"),
    ),
}
SCENE = Label("scene", "A starting point.", key=f"1 to {len(SCENES)}")
POSE = (
    Label("pose", "Drag until the horizon ahead lies on the line.", ANGLE, caption="Pose pitch"),
    Label("pose", "Drag until the horizon is as flat as the line.", ANGLE, caption="Pose roll"),
)
AUTOMATIC = ""  # in a list, the choice that leaves an option out

_SPELLINGS = {each.lower(): each for each in ("ACES", "AgX", "EAC", "FOV", "IOR", "MSAA")}
_TAB_OF_GROUP = {"camera": "Camera", "sky": "Sky", "model": "Model"}


@cache
def labels_in(tab: str) -> dict[str, Label]:
    """Return a tab's labels by option. An option missing from `TABS` uses its help."""
    worded = {"scene", *(label.name for labels in TABS.values() for label in labels)}
    return {label.name: label for label in TABS[tab]} | {
        name: Label(name, f"{option.help.capitalize()}.")
        for name, option in PICTURE.items()
        if name not in worded and _TAB_OF_GROUP.get(option.group, "Learn") == tab
    }


def choice_label(value: object) -> str:
    return "Automatic" if value == AUTOMATIC else _capitalised(str(value).replace("-", " "))


def _capitalised(words: str) -> str:
    return _SPELLINGS.get(words, words.capitalize())
