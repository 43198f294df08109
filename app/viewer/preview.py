"""A coarse copy of a large photo, to show while its cube map is made."""

import math
from dataclasses import replace

import numpy as np

from ..sky.model import Panorama, Sky, texels_around

_TEXELS_AROUND = 1536


def preview_of(sky: Sky) -> Sky | None:
    """Return a low-resolution copy of a large panorama.

    Return None for a cube map, a small sky, or one so large that it is read in strips.
    """
    photo = sky.as_authored().pixels
    step = math.ceil(texels_around(photo) / _TEXELS_AROUND)
    if not isinstance(photo, Panorama) or step < 3 or step > min(photo.width, photo.height):
        return None
    pixels = next(photo.strips())
    if len(pixels) < photo.height:
        return None
    pixels = np.ascontiguousarray(pixels[step // 2 :: step, step // 2 :: step])
    height, width, _ = pixels.shape
    coarse = replace(photo, width=width, height=height, strips=lambda: iter([pixels]))
    return replace(sky, pixels=coarse, base=None)
