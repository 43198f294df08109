"""Cutting polygons into triangles that wind the same way."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...arrays import Floats
from ...base.packages import require

Indices: TypeAlias = NDArray[np.intp]


def triangulate(corners: Floats, sizes: Indices) -> Indices:
    """Return triangles, each as three indices into `corners`.

    `corners` lists polygon after polygon, and `sizes` says how many corners each one has.
    """
    starts, triangles = np.cumsum(sizes) - sizes, [np.empty((0, 3), np.intp)]
    for size in np.unique(sizes[sizes >= 3]):
        rings = starts[sizes == size, None] + np.arange(size)
        if size > 3:
            flat = _flattened(corners[rings])
            needs_ears = ~_fan_fits(flat) & np.isfinite(flat).all(axis=(1, 2))
            concave = zip(rings[needs_ears], flat[needs_ears], strict=True)
            triangles += [ring[_ears(outline)] for ring, outline in concave]
            rings = rings[~needs_ears]
        triangles.append(rings[:, fan(size)].reshape(-1, 3))
    return np.concatenate(triangles)


def fan(size: int) -> Indices:
    second = np.arange(1, size - 1)
    return np.stack([np.zeros_like(second), second, second + 1], axis=-1)


def _flattened(polygons: Floats) -> Floats:
    """Project each polygon to 2D along the axis nearest its normal, winding anticlockwise."""
    spokes = polygons - polygons[:, :1]
    normals = np.cross(spokes[:, :-1], spokes[:, 1:]).sum(axis=1)
    axis = np.abs(normals).argmax(axis=-1)[:, None]
    faces_axis = np.take_along_axis(normals, axis, axis=-1) >= 0
    others = (axis + np.where(faces_axis, (1, 2), (2, 1))) % 3
    return np.take_along_axis(spokes, others[:, None], axis=-1)


def _fan_fits(outlines: Floats) -> NDArray[np.bool_]:
    """Tell for each outline whether a fan from its first corner has no flipped triangles."""
    return np.asarray((_signed_areas(outlines[:, fan(outlines.shape[1])]) >= 0).all(axis=-1))


def _ears(outline: Floats) -> Indices:
    earcut = require("mapbox_earcut", "a model with concave polygons")
    ring_ends = np.array([len(outline)], np.uint32)
    corners = earcut.triangulate_float64(outline.astype(float), ring_ends)
    triangles: Indices = corners.astype(np.intp).reshape(-1, 3)
    is_turned = _signed_areas(outline[triangles]).sum() < 0
    return triangles[:, ::-1] if is_turned else triangles


def _signed_areas(triangles: Floats) -> Floats:
    one, other = (triangles[..., corner, :] - triangles[..., 0, :] for corner in (1, 2))
    return (one[..., 0] * other[..., 1] - one[..., 1] * other[..., 0]) / 2
