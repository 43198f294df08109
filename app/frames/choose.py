"""The one place that chooses how a frame is drawn."""

import math
from enum import Enum

from ..gpu.commands import TAPS_PER_PIXEL, TAPS_PER_SUBMIT
from ..layouts.layout import Size
from ..options.picture import PICTURE, PictureOptions
from ..scene.scene import Scene
from ..scene.sharpness import needs_closeup
from ..sky.model import Panorama, texels_around

# What the tutorial's two draws can vary. Any other option needs the passes in effects/.
_TUTORIAL_OPTIONS = {"scene", "model", "no_sky", "exposure", "tonemap", "sky_rotation"}
_TUTORIAL_OPTIONS |= {"yaw", "pitch", "roll", "fov", "distance", "position"}
_OTHER_DEFAULTS = {
    name: getattr(PictureOptions, name) for name in PICTURE.keys() - _TUTORIAL_OPTIONS
}
_LARGE_TEXELS_AROUND = 4096
_WIDEST_TANGENT = 2.5  # from the view's centre to its corner: 68°


class FramePath(Enum):
    TUTORIAL = "the one pass of renderer.py"
    EFFECTS = "the passes of effects/compositor.py"
    TRACER = "the path tracer of effects/tracer.py"
    DIRECT = "straight from the photo with no cube map, by frames/direct.py"


def choose_path(scene: Scene, size: Size, *, drawn_once: bool = False) -> FramePath:
    """Return the simplest way to draw this scene.

    `drawn_once` says that the sky will not be drawn again, as no frame of a moving sky is. Making
    a cube map may then take longer than it saves.
    """
    if scene.is_traced:
        return FramePath.TRACER
    if not is_plain(scene):
        return FramePath.EFFECTS
    is_closeup = needs_closeup(scene, size)
    if (drawn_once or (scene.sky.moves and not is_closeup)) and _suits_a_direct_view(scene, size):
        return FramePath.DIRECT
    if is_closeup:
        return FramePath.EFFECTS
    # Only the effects can split a huge frame into parts that a weak GPU will finish in time.
    fits_one_submit = size[0] * size[1] * TAPS_PER_PIXEL <= TAPS_PER_SUBMIT
    return FramePath.TUTORIAL if fits_one_submit else FramePath.EFFECTS


def is_plain(scene: Scene) -> bool:
    """Tell whether a mirror and a sky triangle are all there is to draw."""
    is_solid = scene.mesh is None or scene.mesh.is_closed
    return scene.setting == "alone" and is_solid and _OTHER_DEFAULTS.items() <= vars(scene).items()


def _suits_a_direct_view(scene: Scene, size: Size) -> bool:
    pixels = scene.sky.pixels
    is_only_sky = scene.is_empty and not scene.no_sky
    if not (is_only_sky and isinstance(pixels, Panorama)):
        return False
    # Mips do better on a partial picture's border, and on the stretched corners of a wide view.
    is_large_sphere = texels_around(pixels) > _LARGE_TEXELS_AROUND and scene.sky.extent is None
    to_corner = math.tan(math.radians(scene.fov) / 2) * math.hypot(1, size[0] / size[1])
    is_worth_it = is_large_sphere or scene.sky.moves or pixels.formula is not None
    return is_worth_it and to_corner <= _WIDEST_TANGENT
