"""Directions, cube faces and panorama coordinates. `directions.wgsl` is the GPU's twin.

The world is right-handed with +Y up, and yaw 0 looks along −Z. Image coordinates `uv` run from
(0, 0) at the top left to (1, 1). Every function takes arrays with any leading axes.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .arrays import Floats

FACE_NAMES = ("px", "nx", "py", "ny", "pz", "nz")
FACE_LABELS = ("+X", "-X", "+Y", "-Y", "+Z", "-Z")

# Cube maps are left-handed. Without this flip, lettering in the sky would read backwards.
_CUBE_FROM_WORLD = np.array([1.0, 1.0, -1.0])

# For each face: the world directions of its image's right, its image's down, and its centre.
FACE_AXES: Floats = _CUBE_FROM_WORLD * np.array(
    [
        [(0, 0, -1), (0, -1, 0), (1, 0, 0)],
        [(0, 0, 1), (0, -1, 0), (-1, 0, 0)],
        [(1, 0, 0), (0, 0, 1), (0, 1, 0)],
        [(1, 0, 0), (0, 0, -1), (0, -1, 0)],
        [(1, 0, 0), (0, -1, 0), (0, 0, 1)],
        [(-1, 0, 0), (0, -1, 0), (0, 0, -1)],
    ]
)


def normalized(vectors: ArrayLike) -> Floats:
    array = np.asarray(vectors, dtype=float)
    unit: Floats = array / np.linalg.norm(array, axis=-1, keepdims=True)
    return unit


def texel_centres(width: int, height: int) -> Floats:
    """The uv of every texel of an image, as (height, width, 2)."""
    u, v = np.meshgrid((np.arange(width) + 0.5) / width, (np.arange(height) + 0.5) / height)
    return np.stack([u, v], axis=-1)


def direction_from_face(face: int, uv: ArrayLike) -> Floats:
    return normalized((2 * np.asarray(uv) - 1) @ FACE_AXES[face, :2] + FACE_AXES[face, 2])


def face_from_direction(direction: ArrayLike) -> tuple[NDArray[np.intp], Floats]:
    """The face that a direction meets, and the uv on it."""
    direction = np.asarray(direction, dtype=float)
    face = np.argmax(direction @ FACE_AXES[:, 2].T, axis=-1)
    local = np.einsum("...ij,...j->...i", FACE_AXES[face], direction)
    return face, 0.5 + 0.5 * local[..., :2] / local[..., 2:]


def direction_from_panorama(uv: ArrayLike) -> Floats:
    u, v = np.moveaxis(np.asarray(uv, dtype=float), -1, 0)
    yaw, from_zenith = (u - 0.5) * 2 * np.pi, v * np.pi
    ring = np.sin(from_zenith)
    return np.stack([ring * np.sin(yaw), np.cos(from_zenith), -ring * np.cos(yaw)], axis=-1)


def panorama_from_direction(direction: ArrayLike) -> Floats:
    x, y, z = np.moveaxis(np.asarray(direction, dtype=float), -1, 0)
    u = 0.5 + np.arctan2(x, -z) / (2 * np.pi)
    return np.stack([u, np.arctan2(np.hypot(x, z), y) / np.pi], axis=-1)
