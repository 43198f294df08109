"""Every option of a picture, declared once for the command line, the API and the panel."""

from dataclasses import dataclass
from typing import Annotated

from ..materials import OFFERED_MATERIALS
from .kinds import (
    Auto,
    BoxSize,
    Choice,
    ChoiceOrFile,
    Color,
    Count,
    Flag,
    Number,
    NumberOrAuto,
    Point,
    Triple,
)
from .option_set import OptionSet

SCENES = (
    "tutorial", "skybox", "environment-map", "panorama", "materials", "water", "dynamic", "day"
)  # fmt: skip
PROJECTIONS = ("perspective", "fisheye", "little-planet", "equirect")
TONEMAPS = ("none", "neutral", "aces", "agx")
FILTERS = ("linear", "nearest")
MODELS = ("cube", "sphere", "torus", "none")
IORS = {"air": 1.0, "water": 1.3333, "glass": 1.5, "zirconia": 2.16, "diamond": 2.42}
MAX_DISTANCE = 200.0  # beyond this, a 24-bit depth buffer cannot keep a model's faces apart


def _angle(group: str, text: str, slider: tuple[float, float] = (-180, 180)) -> Number:
    return Number(group, text, slider=slider, metavar="DEG")


@dataclass(frozen=True, eq=False, kw_only=True)
class PictureOptions(OptionSet):
    """The defaults are the tutorial's. `scene/presets.py` says how the other scenes differ."""

    scene: Annotated[str, Choice("scene", "a preset that other options override", SCENES)] = (
        "tutorial"
    )
    msaa: Annotated[int, Choice("scene", "antialiasing, in samples per pixel", (1, 4))] = 1
    trace: Annotated[
        int | None,
        Count("scene", "path-trace the model with N samples per pixel", 65536, metavar="N"),
    ] = None

    yaw: Annotated[float, _angle("camera", "turn right; any angle given stops the orbit")] = -90.0
    pitch: Annotated[float, Number("camera", "look up", -90, 90, metavar="DEG")] = 0.0
    roll: Annotated[float, _angle("camera", "tip the camera's top to the right")] = 0.0
    fov: Annotated[
        float,
        Number(
            "camera", "vertical field of view; up to 179 in perspective", 0.1, 360, metavar="DEG"
        ),
    ] = 60.0
    distance: Annotated[
        float, Number("camera", "from the origin", 0, MAX_DISTANCE, slider=(1.5, 20), metavar="D")
    ] = 5.0
    position: Annotated[
        Triple | None,
        Point("camera", "stand here, instead of facing the origin", MAX_DISTANCE, metavar="X,Y,Z"),
    ] = None
    projection: Annotated[
        str, Choice("camera", "how directions map to the screen", PROJECTIONS)
    ] = "perspective"

    exposure: Annotated[
        float | Auto,
        NumberOrAuto(
            "sky",
            "each stop doubles the light; auto meters an HDR sky",
            -30,
            30,
            slider=(-6, 6),
            metavar="STOPS|auto",
        ),
    ] = 0.0
    tonemap: Annotated[
        str, Choice("sky", "default: neutral for an HDR sky, otherwise none", TONEMAPS)
    ] = "none"
    sky_rotation: Annotated[float, _angle("sky", "turn the sky and its reflections right")] = 0.0
    sky_blur: Annotated[
        float, Number("sky", "blur the background as this roughness would", 0, 1, metavar="0..1")
    ] = 0.0
    filter: Annotated[
        str, Choice("sky", "nearest never blends pixels: for masks and pixel art", FILTERS)
    ] = "linear"
    no_sky: Annotated[bool, Flag("sky", "hide the sky and keep its reflections")] = False
    ground: Annotated[
        float | None,
        Number(
            "sky",
            "lay the sky's lower half on a ground, as shot from this height; a model is 2 across",
            0.1,
            MAX_DISTANCE,
            slider=(0.5, 10),
            metavar="HEIGHT",
        ),
    ] = None
    room: Annotated[
        Triple | None,
        BoxSize("sky", "lay the sky on the inside of a box this large", 0.5, 400, metavar="W,H,D"),
    ] = None

    technique: Annotated[
        str, Choice("technique", "the shape that carries the sky", ("triangle", "box", "sphere"))
    ] = "triangle"
    sampling: Annotated[
        str,
        Choice("technique", "look the sky up in a cube map or a panorama", ("cube", "equirect")),
    ] = "cube"
    sky_order: Annotated[
        str,
        Choice("technique", "default: last for the triangle, otherwise first", ("last", "first")),
    ] = "last"

    model: Annotated[
        str, ChoiceOrFile("model", "a shape, or an OBJ, GLB, STL or PLY file", MODELS)
    ] = "cube"
    up: Annotated[
        str, Choice("model", "the file's up axis; often z in STL and CAD", ("y", "z"))
    ] = "y"
    material: Annotated[str, Choice("model", "what the model is made of", OFFERED_MATERIALS)] = (
        "mirror"
    )
    roughness: Annotated[
        float, Number("model", "of metal, or of paint's clear coat", 0, 1, metavar="0..1")
    ] = 0.3
    color: Annotated[
        Triple,
        Color("model", "of metal, paint or glass: a name, #rrggbb or r,g,b", metavar="COLOR"),
    ] = (1.0, 1.0, 1.0)
    ior: Annotated[
        float, Number("model", "index of refraction", 0.1, 10, slider=(1, 2.5), names=IORS)
    ] = 1.5
    surfaces: Annotated[
        int, Choice("model", "glass bends a ray going in (1), or also coming out (2)", (1, 2))
    ] = 2
    dispersion: Annotated[
        float,
        Number("model", "blue's index minus red's", 0, 1, slider=(0, 0.2), when_bare=0.04),
    ] = 0.0

    wireframe: Annotated[bool, Flag("overlays", "show the sky's geometry")] = False
    overdraw: Annotated[
        bool, Flag("overlays", "show what was shaded: sky blue, models orange, both pale")
    ] = False
    grid: Annotated[bool, Flag("overlays", "lines of latitude and longitude")] = False
    minimap: Annotated[bool, Flag("overlays", "the flat panorama, with the view outlined")] = False
    checkerboard: Annotated[
        bool, Flag("overlays", "show a checkerboard where the sky is transparent")
    ] = False


PICTURE = PictureOptions.declared()
