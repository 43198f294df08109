"""The antialiasing that the window adds to a scene with a model, unless `msaa` was chosen."""

import math
from dataclasses import replace

from ..scene.scene import Scene

_MSAA = 4
_MOST_PIXELS = 2**24  # in a supersampled picture
_LONGEST_SIDE = 8192  # of a texture, on any GPU


def is_smoothed(scene: Scene) -> bool:
    return scene.mesh is not None and scene.msaa == 1 and "msaa" not in scene.given


def with_msaa(scene: Scene) -> Scene:
    return replace(scene, edge_samples=_MSAA)


def supersampling(scene: Scene, size: tuple[int, int]) -> list[int]:
    """Return the scales, above 1, at which to draw this scene in turn once it is still.

    MSAA shades each pixel once, so it smooths only outlines. Glass needs more, as neighbouring
    rays may leave it in quite different directions.
    """
    is_glass = is_smoothed(scene) and scene.model_material.is_solid
    # These are measured in pixels, and would shrink with the picture.
    has_overlays = scene.grid or scene.wireframe or scene.minimap or scene.checkerboard
    if not is_glass or has_overlays or scene.is_traced or scene.projection != "perspective":
        return []
    width, height = size
    largest = min(math.sqrt(_MOST_PIXELS / (width * height)), _LONGEST_SIDE / max(size))
    return [scale for scale in (2, 4) if scale <= largest]
