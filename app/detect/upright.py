"""Judging from the scene which way is up, where a sky's seams and tags do not say."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from ..arrays import Floats, Pixels
from ..directions import direction_from_panorama, face_from_direction, texel_centres
from ..layouts.conventions import Placement
from ..layouts.extent import canvas_from_world
from ..layouts.layout import Lens
from .seams import LEVEL, sparse, tones, typical_light
from .thumbnail import Thumbnail, averaged

_STRONG_EDGE = 0.075  # stronger edges count as this, so that a few hard lines do not decide
# A cube may be upside down, which only light and blueness can show. A sunset is bluer below, so its
# light must count for more.
_LIGHT_WEIGHT_FOR_CUBES = 3


def lens_uprightness(thumbnail: Thumbnail, lens: Lens, roll_deg: float) -> float:
    """Score how upright a picture's scene looks after a roll of `roll_deg`."""
    world_to_canvas = canvas_from_world((0, roll_deg)).T
    return _uprightness(
        lambda world: thumbnail.look(lens.uv_from_direction(world @ world_to_canvas))
    )


def cube_uprightness(cells: Sequence[Pixels], cubes: Sequence[Sequence[Placement]]) -> list[float]:
    """Score how upright the scene looks in each of `cubes`, which are ways to place the cells."""
    size, grey_linear = 128, typical_light(cells)
    small = [averaged(tones(sparse(cell, 2 * size), grey_linear), size, size) for cell in cells]

    def score(placements: Sequence[Placement]) -> float:
        faces = np.array([placement.face(small) for placement in placements])

        def shades_towards(world: Floats) -> Floats:
            face, uv = face_from_direction(world)
            x, y = np.moveaxis((uv * size).astype(int).clip(0, size - 1), -1, 0)
            return np.asarray(faces[face, y, x])

        return _uprightness(shades_towards, light_weight=_LIGHT_WEIGHT_FOR_CUBES)

    return [score(placements) for placements in cubes]


def _uprightness(shades_towards: Callable[[Floats], Floats], light_weight: float = 1) -> float:
    """Score how upright a scene looks, given its shade in any direction. Higher is more upright.

    An upright scene is brighter and bluer above, and its colour varies mainly with pitch. Its edges
    are mostly vertical or horizontal, and gather near the horizon. The weights of these five clues
    are rounded from a logistic fit to real panoramas, upright and on their sides.
    """
    uv = texel_centres(256, 128)[16:-16]  # the poles tell little
    world = direction_from_panorama(uv)
    shades = shades_towards(world)
    height = world[..., 1]
    area = np.sqrt(1 - height**2)

    def mean(values: Floats, weights: Floats = area) -> float:
        return float(np.average(values, weights=weights))

    def from_above(values: Floats) -> float:
        return mean(values * height) / (math.sqrt(mean(values**2) * mean(height**2)) + LEVEL / 10)

    shades = shades - np.average(shades.mean(axis=1), axis=0, weights=area[:, 0])
    light, blueness = shades @ (0.2, 0.6, 0.2), shades @ (-1, 0, 1)
    of_rows = np.broadcast_to((shades.mean(axis=1) ** 2).sum(axis=-1, keepdims=True), area.shape)
    varies_by_pitch = mean(of_rows) / (mean((shades**2).sum(axis=-1)) + LEVEL**2)

    down, across = np.gradient(light)
    edges = area * np.hypot(down, across / area).clip(1e-6, _STRONG_EDGE)
    plumb_or_level = mean(np.cos(4 * np.arctan2(down, across / area)), edges)
    near_horizon = mean(np.abs(height)) - mean(np.abs(height), edges)
    return (
        light_weight * from_above(light)
        + 2 * from_above(blueness)
        + 6 * varies_by_pitch
        + 10 * plumb_or_level
        + 25 * near_horizon
    )
