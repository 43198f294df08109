"""The panel's own words for each option, and the tab that holds it."""

from functools import cache
from typing import NamedTuple

from ...options.picture import PICTURE
from ..actions import TRACED_SAMPLES


class Label(NamedTuple):
    text: str
    tip: str
    number: str = "%.2f"
    switch: str = ""  # for an option that can be off, the checkbox that comes before its value
    when_on: float = 0


_ANGLE = "%.1f°"

TABS = {
    "Camera": {
        "projection": Label("Projection", "How directions are laid out on the screen. Key: V"),
        "fov": Label("View angle", "From the top of the picture to the bottom.", "%.0f°"),
        "yaw": Label("Turn", "Yaw: to the right of the sky's centre.", _ANGLE),
        "pitch": Label("Look up", "Pitch: above the horizon.", _ANGLE),
        "roll": Label("Lean", "Roll: tips the top of the camera to the right.", _ANGLE),
        "distance": Label("Distance", "From the point that the camera circles.", "%.1f"),
        "position": Label("Fly", "Move freely with W A S D, Q and E. Key: F"),
    },
    "Sky": {
        "exposure": Label("Exposure", "Each stop doubles the light.", "%+.1f stops"),
        "tonemap": Label("Highlights", "The tone map: how light too bright to show is squeezed."),
        "sky_rotation": Label("Rotate", "Turns the sky, and all that reflects it.", "%.0f°"),
        "sky_blur": Label("Blur", "Softens the background, and leaves reflections sharp."),
        "ground": Label(
            "Shot from",
            "Lays the sky's lower half on a ground, as if photographed from this height.",
            "%.1f high",
            switch="Ground",
            when_on=3.0,
        ),
        "room": Label("Room", "Lays the sky on the inside of a box, so that walls stay put."),
        "filter": Label("Pixels", "Hard pixels suit pixel art and label masks."),
        "checkerboard": Label("Show transparency", "A checkerboard shows through the sky's alpha."),
        "no_sky": Label("Hide the sky", "Its reflections stay."),
    },
    "Model": {
        "model": Label("Shape", "Drop an OBJ, GLB, STL or PLY file on the window to add your own."),
        "up": Label("Up axis", "Choose Z if a model from a file lies on its back."),
        "material": Label("Material", "What the model is made of."),
        "color": Label("Colour", "Click the square to pick one."),
        "roughness": Label("Roughness", "0 is polished, and 1 is matt."),
        "ior": Label("Refraction", "How much light bends: water 1.33, glass 1.5, diamond 2.42."),
        "surfaces": Label("Bends", "The usual trick bends a ray only where it enters."),
        "dispersion": Label("Rainbow", "Dispersion: how much more blue bends than red.", "%.3f"),
    },
    "Learn": {
        "trace": Label(
            "Samples",
            "Follows the light itself, to show what an environment map leaves out. Key: L",
            switch="Compare with a path tracer",
            when_on=TRACED_SAMPLES,
        ),
        "technique": Label("Sky shape", "The geometry that carries the sky. Key: T"),
        "sampling": Label("Read from", "The kind of texture in which directions are looked up."),
        "sky_order": Label("Draw sky", "Drawn last, it is spared the pixels behind the models."),
        "msaa": Label("Edges", "Smooth edges take four samples in each pixel."),
        "wireframe": Label("Wireframe", "The edges of the sky's triangles. Key: X"),
        "overdraw": Label("Overdraw", "What was shaded: sky blue, models orange, both pale."),
        "grid": Label("Grid", "Lines of latitude and longitude. Key: G"),
        "minimap": Label("Minimap", "The whole sky laid flat, with the view outlined. Key: M"),
    },
}
SCENE = Label("Scene", "A starting point. Keys: 1 to 7")
POSE = (
    Label("Level ahead", "Drag until the horizon ahead lies on the line.", _ANGLE),
    Label("Level across", "Drag until the horizon ahead is as flat as the line.", _ANGLE),
)

_CHOICES: dict[tuple[str, object], str] = {
    ("projection", "equirect"): "Whole panorama",
    ("tonemap", "none"): "Clipped",
    ("tonemap", "aces"): "ACES",
    ("tonemap", "agx"): "AgX",
    ("sampling", "cube"): "Cube map",
    ("sampling", "equirect"): "Panorama",
    ("filter", "linear"): "Smooth",
    ("filter", "nearest"): "Hard",
    ("surfaces", 1): "Going in",
    ("surfaces", 2): "In and out",
    ("msaa", 1): "Jagged",
    ("msaa", 4): "Smooth",
}


_TAB_OF_GROUP = {"camera": "Camera", "sky": "Sky", "model": "Model"}


@cache
def labels_in(tab: str) -> dict[str, Label]:
    """Return a tab's labels by option. An option missing from `TABS` uses its name and help."""
    worded = {"scene", *(name for labels in TABS.values() for name in labels)}
    return TABS[tab] | {
        name: Label(name.replace("_", " ").capitalize(), f"{option.help.capitalize()}.")
        for name, option in PICTURE.items()
        if name not in worded and _TAB_OF_GROUP.get(option.group, "Learn") == tab
    }


def choice_label(name: str, value: object) -> str:
    return _CHOICES.get((name, value)) or str(value).replace("-", " ").capitalize()
