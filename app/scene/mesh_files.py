"""A user's OBJ, GLB, STL or PLY as one mesh, centred and scaled to fit within ±1."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from operator import call
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from ..base.errors import SetupError, SkyError
from ..base.file_names import showable, user_path
from ..base.spelling import spelled
from . import meshes
from .mesh_formats import gltf, obj, ply, stl
from .meshes import Mesh

_READERS = {".obj": obj, ".glb": gltf, ".gltf": gltf, ".stl": stl, ".ply": ply}
SUFFIXES = tuple(_READERS)
_Y_UP_FROM_Z_UP = np.array([(1, 0, 0), (0, 0, 1), (0, -1, 0)])
_CREASE_COSINE = np.cos(np.radians(40))  # a sharper edge than this stays sharp
_REMEMBERED: dict[object, Mesh] = {}


def get_mesh(model: str, run: Callable[..., Mesh] = call, up: str = "y") -> Mesh | None:
    """Return the mesh that `--model` names, or None for "none".

    A file is read through `run(function, *arguments)`, and the last four are cached.
    """
    if model == "none":
        return None
    if model == "cube":
        return meshes.cube()
    if model == "sphere":
        return meshes.sphere()
    if model == "torus":
        return meshes.torus()
    path = user_path(model)
    if not path.is_file():
        raise SkyError(
            f"{path}: no such file; {spelled('model')} takes cube, sphere, torus, none or a file"
        )
    if path.suffix.lower() not in SUFFIXES:
        raise SkyError(f"{path}: not a known kind of mesh; export it as OBJ, GLB, STL or PLY")
    version = (path.resolve(), path.stat().st_mtime_ns, path.stat().st_size)
    # Reinserting moves an entry to the end, so the least recently used are dropped first.
    known = _REMEMBERED.pop(version, None)
    mesh = _REMEMBERED[version] = known or run(_load, path.parent.resolve() / path.name)
    for old in list(_REMEMBERED)[:-4]:
        _REMEMBERED.pop(old, None)
    return _stood_up(mesh) if up == "z" else mesh


@lru_cache(maxsize=4)
def _stood_up(mesh: Mesh) -> Mesh:
    turn = _Y_UP_FROM_Z_UP.T
    return replace(mesh, positions=mesh.positions @ turn, normals=mesh.normals @ turn)


def _load(path: Path) -> Mesh:
    try:
        with np.errstate(all="ignore"):  # numbers that are not finite are reported below
            corners, normals = _READERS[path.suffix.lower()].read(path)
    except (SkyError, SetupError, MemoryError):
        raise
    except Exception as error:  # a damaged file can go wrong at any step
        raise SkyError(
            f"{path}: cannot be read as a mesh ({type(error).__name__}: {error}); export it again"
        ) from error
    if not len(corners):
        raise SkyError(f"{path}: holds no triangles; export the model with its faces")
    if not np.isfinite(corners).all():
        raise SkyError(f"{path}: some vertices are not finite numbers; export it again")
    low, high = corners.min(axis=(0, 1)), corners.max(axis=(0, 1))
    corners = (corners - (low + high) / 2) / (np.max(high - low) / 2 or 1)
    if not _area_normals(corners).any():
        raise SkyError(f"{path}: none of its triangles has any area; export it again")

    points = _number_rows(np.round(corners, 6)).reshape(-1, 3)
    is_closed = _is_closed(points)
    if is_closed and np.sum(corners[:, 0] * _area_normals(corners)) < 0:  # wound inside out
        corners, normals, points = corners[:, ::-1], normals[:, ::-1], points[:, ::-1]
    lengths = np.linalg.norm(normals, axis=-1, keepdims=True)
    missing = ~(np.isfinite(lengths) & (lengths > 0))
    if missing.any():
        normals = np.where(missing, _computed_normals(corners, points), normals)

    vertices = np.concatenate([corners, _unit(normals)], axis=-1).reshape(-1, 6)
    index = _number_rows(vertices)
    distinct = np.empty((index.max() + 1, 6))
    distinct[index] = vertices
    return Mesh(
        showable(str(path)), distinct[:, :3], distinct[:, 3:], index.reshape(-1, 3), is_closed
    )


def _computed_normals(corners: Floats, points: NDArray[np.intp]) -> Floats:
    """Return a normal for each corner: smooth on gentle curves, and flat at creases."""
    flat = _unit(_area_normals(corners))[:, None]
    ahead = _unit(np.roll(corners, -1, axis=1) - corners)
    angles = np.arccos(np.clip(-np.sum(ahead * np.roll(ahead, 1, axis=1), axis=-1), -1, 1))
    weighted = (angles[..., None] * flat).reshape(-1, 3)

    # Compare each corner with the others at the same point, which sorting puts beside it.
    order = np.argsort(points.ravel(), kind="stable")
    point, facing, weighted = points.ravel()[order], flat[order // 3, 0], weighted[order]
    total = weighted.copy()
    first = np.arange(len(order))
    for step in range(1, 512):
        first = first[first + step < len(order)]
        first = first[point[first] == point[first + step]]
        if not len(first):
            break
        smooth = first[np.sum(facing[first] * facing[first + step], axis=-1) > _CREASE_COSINE]
        total[smooth] += weighted[smooth + step]
        total[smooth + step] += weighted[smooth]
    normals: Floats = total[np.argsort(order)].reshape(-1, 3, 3)
    return normals


def _is_closed(points: NDArray[np.intp]) -> bool:
    """Tell whether the mesh has no holes: each edge is used equally often in both directions."""
    start, end, count = points.ravel(), np.roll(points, -1, axis=1).ravel(), points.max() + 1
    return np.array_equal(np.sort(start * count + end), np.sort(end * count + start))


def _number_rows(values: Floats) -> NDArray[np.intp]:
    """Return an index for each row, the same for rows that are equal."""
    rows = np.ascontiguousarray(values.reshape(-1, values.shape[-1]) + 0.0)  # −0 becomes 0
    return np.unique(rows.view(f"V{rows.strides[0]}").ravel(), return_inverse=True)[1]


def _area_normals(corners: Floats) -> Floats:
    return np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])


def _unit(vectors: Floats) -> Floats:
    unit: Floats = vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-30)
    return unit
