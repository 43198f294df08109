"""The shape of the pool's rim. The still water, and the ground outside, are at y = 0."""

from functools import cache

import numpy as np

from ..arrays import Floats
from .meshes import Mesh, grid_triangles

POOL_HALF_SIZE = (3.0, 4.5)
# These three are also in shaders/scenes/ground/rim.wgsl.
RIM_WIDTH = 0.7
RIM_HEIGHT = 0.3
NOSE_RADIUS = 0.08  # of the rounded edges of the top stones, which overhang the wall by as much
_FOOT_Y = -0.04  # below the lowest wave
_STEPS = 8  # in each curve


@cache
def rim() -> Mesh:
    """Return a low wall capped with rounded stones: one cross-section, swept around the water."""
    (out, up), (normal_out, normal_up) = _cross_section()
    rings, normals = [], []
    for quarter, signs in enumerate([(1, 1), (-1, 1), (-1, -1), (1, -1)]):
        corner = np.multiply(signs, np.add(POOL_HALF_SIZE, NOSE_RADIUS))
        for turn in np.linspace(quarter, quarter + 1, _STEPS + 1) * np.pi / 2:
            x, z = np.cos(turn), np.sin(turn)
            # The outer corners are round. The inner ones are square, so there the points stay put.
            offsets = out[:, None] * np.where(out[:, None] < 0, signs, (x, z))
            rings.append(np.insert(corner + offsets, 1, up, axis=1))
            normals.append(np.column_stack([normal_out * x, normal_up, normal_out * z]))
    triangles = grid_triangles(len(out) - 1, len(rings))[:, ::-1] % (len(rings) * len(out))
    return Mesh("rim", np.concatenate(rings), np.concatenate(normals), triangles)


def _cross_section() -> tuple[Floats, Floats]:
    """Return points and normals, from the water over the top to the ground, as (outward, up).

    Outward is measured from a line one nose's radius behind the pool's wall.
    """
    inner, outer = -NOSE_RADIUS, RIM_WIDTH - 2 * NOSE_RADIUS
    nose_y, wall_top_y = RIM_HEIGHT - NOSE_RADIUS, RIM_HEIGHT - 2 * NOSE_RADIUS
    angles = np.linspace(-np.pi / 2, np.pi / 2, _STEPS + 1)
    outer_nose = np.column_stack([np.cos(angles), np.sin(angles)])[::-1]
    inner_nose = outer_nose[::-1] * (-1, 1)
    points = [
        [(inner, _FOOT_Y), (inner, wall_top_y)],
        (inner, nose_y) + NOSE_RADIUS * inner_nose,
        (outer, nose_y) + NOSE_RADIUS * outer_nose,
        [(outer, wall_top_y), (outer, 0)],
    ]
    normals = [[(-1, 0), (-1, 0)], inner_nose, outer_nose, [(1, 0), (1, 0)]]
    return np.vstack(points).T, np.vstack(normals).T
