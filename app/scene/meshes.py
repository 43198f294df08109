"""Triangle meshes, and the built-in shapes. Front faces wind anticlockwise."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from ..directions import FACE_AXES, direction_from_panorama


@dataclass(frozen=True, eq=False)
class Mesh:
    name: str
    positions: Floats  # (n, 3)
    normals: Floats  # (n, 3)
    triangles: NDArray[np.integer]  # (m, 3) indices
    is_closed: bool = True  # an open mesh shows its back faces, so they are not culled

    @cached_property
    def lowest_y(self) -> float:
        return float(self.positions[:, 1].min())


@cache
def cube() -> Mesh:
    """Spans ±1. A corner has three normals, so each face has its own four vertices."""
    corners = np.array([(-1, -1, 1), (1, -1, 1), (1, 1, 1), (-1, 1, 1)])
    positions = (corners @ FACE_AXES).reshape(24, 3)
    normals = np.repeat(FACE_AXES[:, 2], 4, axis=0)
    triangles = 4 * np.arange(6)[:, None, None] + np.array([(0, 1, 2), (0, 2, 3)])
    return Mesh("cube", positions, normals, triangles.reshape(12, 3))


@cache
def sphere(slices: int = 96, stacks: int = 48) -> Mesh:
    """Radius 1, with its vertices on lines of longitude and latitude."""
    points = direction_from_panorama(_grid_uv(slices, stacks))
    triangles = _grid_triangles(slices, stacks)
    # At each pole, one triangle of every quad has no area.
    return Mesh("sphere", points, points, triangles[slices:-slices])


def sphere_for(radius_px: float) -> Mesh:
    """With few triangles, yet an outline within half a pixel of the circle, if any has."""
    for slices in (16, 24, 32, 40, 48, 64):
        if radius_px * (1 - np.cos(np.pi / slices)) < 1 / 2:
            return sphere(slices, slices // 2)
    return sphere()


@cache
def torus(around: int = 96, across: int = 40) -> Mesh:
    """A ring about the Y axis, of outer radius 1."""
    ring_radius, tube_radius = 0.7, 0.3
    turn, tube = (2 * np.pi * _grid_uv(around, across)).T
    outward = np.stack([np.cos(turn), np.zeros_like(turn), np.sin(turn)], axis=-1)
    normals = outward * np.cos(tube)[:, None] - np.outer(np.sin(tube), (0, 1, 0))
    positions = ring_radius * outward + tube_radius * normals
    return Mesh("torus", positions, normals, _grid_triangles(around, across))


@cache
def plane(cells: int = 1) -> Mesh:
    """Spans ±1 in x and z, facing up."""
    x, z = (2 * _grid_uv(cells, cells) - 1).T
    positions = np.stack([-x, np.zeros_like(x), z], axis=-1)
    normals = np.broadcast_to((0.0, 1.0, 0.0), positions.shape)
    return Mesh("plane", positions, normals, _grid_triangles(cells, cells))


@cache
def disc() -> Mesh:
    """Radius 1, facing up. Each round of triangles cuts off every other corner that is left."""
    turn = np.linspace(0, 2 * np.pi, 256, endpoint=False)
    positions = np.stack([np.sin(turn), np.zeros_like(turn), np.cos(turn)], axis=-1)
    steps = [2**power for power in range(7)]
    rounds = [np.arange(0, 256, 2 * step)[:, None] + step * np.arange(3) for step in steps]
    normals = np.broadcast_to((0.0, 1.0, 0.0), positions.shape)
    return Mesh("disc", positions, normals, np.concatenate(rounds) % 256)


def _grid_uv(columns: int, rows: int) -> Floats:
    u, v = np.meshgrid(np.linspace(0, 1, columns + 1), np.linspace(0, 1, rows + 1))
    return np.stack([u.ravel(), v.ravel()], axis=-1)


def _grid_triangles(columns: int, rows: int) -> NDArray[np.integer]:
    """Row by row: the upper triangle of each quad, then the lower."""
    index = np.arange((rows + 1) * (columns + 1)).reshape(rows + 1, columns + 1)
    upper = np.stack([index[:-1, :-1], index[:-1, 1:], index[1:, :-1]], axis=-1)
    lower = np.stack([index[:-1, 1:], index[1:, 1:], index[1:, :-1]], axis=-1)
    return np.stack([upper, lower], axis=1).reshape(-1, 3)


def coarse(mesh: Mesh, cells: int = 12) -> Mesh:
    """A rough copy, enough for a soft shadow: the vertices in each cell of a grid become one."""
    cell = np.rint(mesh.positions * cells / 2).astype(int) @ (1, 2 * cells, 4 * cells**2)
    _, kept, merged = np.unique(cell, return_index=True, return_inverse=True)
    triangles = merged[mesh.triangles]
    has_area = (triangles != np.roll(triangles, 1, axis=1)).all(axis=1)
    if not has_area.any():
        return mesh
    return Mesh(
        f"coarse {mesh.name}", mesh.positions[kept], mesh.normals[kept], triangles[has_area]
    )


def unshared(mesh: Mesh) -> Mesh:
    """The same shape, with three vertices of its own for each triangle."""
    corners = mesh.triangles.ravel()
    triangles = np.arange(len(corners)).reshape(-1, 3)
    return Mesh(mesh.name, mesh.positions[corners], mesh.normals[corners], triangles)
