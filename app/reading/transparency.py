"""Telling whether a sky's alpha channel is transparency. Many files have one that means nothing."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..arrays import Pixels
from ..color import opaque
from ..formats.picture import Picture
from ..layouts.disc import Discs
from ..sky.model import Cube, Panorama

_NEARLY_OPAQUE = 0.98  # lossy compression leaves opaque alpha a little below 1


def is_opaque(pictures: Sequence[Picture]) -> bool:
    """Tell whether no picture has any alpha below 1. This quick check reads nothing else."""
    strips = (strip for each in pictures if each.rgba_strips for strip in each.rgba_strips())
    return not any((strip[..., 3] < _NEARLY_OPAQUE * opaque(strip.dtype)).any() for strip in strips)


def has_transparency(pixels: Cube | Panorama) -> bool:
    """Tell whether alpha hides some of the sky, but not all: some writers leave it at 0."""
    hides = shows = False
    for alpha in _alpha_of_sky(pixels):
        hides |= bool((alpha < _NEARLY_OPAQUE * opaque(alpha.dtype)).any())
        shows |= bool(alpha.any())
        if hides and shows:
            return True
    return False


def _alpha_of_sky(pixels: Cube | Panorama) -> Iterator[Pixels]:
    """Yield alpha, leaving out the outline of a cross or a circle, and whatever lies beyond it."""
    if isinstance(pixels, Cube):
        inside = slice(1, -1) if pixels.size >= 16 else slice(None)
        yield from (face[inside, inside, 3] for face in pixels.faces)
        return
    top = 0
    for strip in pixels.strips():
        alpha = strip[..., 3]
        if isinstance(pixels.lens, Discs):
            v = (top + 0.5 + np.arange(len(strip)))[:, None] / pixels.height
            u = (0.5 + np.arange(pixels.width)) / pixels.width
            radii = [
                np.hypot((u - each.u) / each.radius_u, (v - each.v) / each.radius_v)
                for each in pixels.lens.circles
            ]
            alpha = alpha[np.min(radii, axis=0) < 0.95]
        top += len(strip)
        yield alpha
