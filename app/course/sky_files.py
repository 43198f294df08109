"""Reading the built-in skies from disk. The site has a module of the same name for its pages."""

from functools import cache
from pathlib import Path

import numpy as np

from ..assets import BUILT_IN_SKIES
from .pixels import Array


def folder_named(name: str) -> Path:
    return BUILT_IN_SKIES["default"].with_name(name)


@cache
def small_sunset() -> Array:
    from ..reading.load import load_sky
    from ..sky.model import Panorama

    panorama = load_sky("sunset").pixels
    assert isinstance(panorama, Panorama)
    light = np.concatenate(list(panorama.strips()))[..., :3].astype(np.float32)
    step = len(light) // 512
    rows = light.reshape(512, step, -1).mean(axis=1)  # one axis at a time is several times faster
    return np.asarray(rows.reshape(512, 1024, step, 3).mean(axis=2))
