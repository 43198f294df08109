"""The built-in skies, in the forms that the lessons start from."""

from functools import cache
from pathlib import Path

import numpy as np

from ..assets import BUILT_IN_SKIES
from .pixels import Array


def sky_folder(name: str = "default") -> Path:
    """The folder with the six faces of the "default", the "room" or the "debug" sky."""
    if name not in ("default", "room", "debug"):
        raise ValueError(
            f'there is no folder of faces called {name!r}; use "default", "room" or "debug"'
        )
    return BUILT_IN_SKIES[name]


def hdr_panorama() -> Array:
    """The sunset sky as linear light: float32, of shape (512, 1024, 3)."""
    return _sunset().copy()


@cache
def _sunset() -> Array:
    from ..reading.load import load_sky
    from ..sky.model import Panorama

    panorama = load_sky("sunset").pixels
    assert isinstance(panorama, Panorama)
    light = np.concatenate(list(panorama.strips()))[..., :3].astype(np.float32)
    step = len(light) // 512
    rows = light.reshape(512, step, -1).mean(axis=1)  # one axis at a time is several times faster
    return np.asarray(rows.reshape(512, 1024, step, 3).mean(axis=2))
