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

    @cached_property
    def radius(self) -> float:
        """The distance from the origin to the farthest vertex."""
        return float(np.linalg.norm(self.positions, axis=1).max())


@cache
def cube() -> Mesh:
    """Return a cube spanning ±1. Each face has its own four vertices, for flat normals."""
    corners = np.array([(-1, -1, 1), (1, -1, 1), (1, 1, 1), (-1, 1, 1)])
    positions = (corners @ FACE_AXES).reshape(24, 3)
    normals = np.repeat(FACE_AXES[:, 2], 4, axis=0)
    triangles = 4 * np.arange(6)[:, None, None] + np.array([(0, 1, 2), (0, 2, 3)])
    return Mesh("cube", positions, normals, triangles.reshape(12, 3))


@cache
def sphere(slices: int = 96, stacks: int = 48) -> Mesh:
    """Return a sphere of radius 1, with its vertices on lines of longitude and latitude."""
    points = direction_from_panorama(_grid_uv(slices, stacks))
    triangles = grid_triangles(slices, stacks)
    # At each pole, one triangle of every quad has no area.
    return Mesh("sphere", points, points, triangles[slices:-slices])


def sphere_for(radius_px: float) -> Mesh:
    """Return the coarsest sphere whose outline is within half a pixel of a true circle.

    If none of the coarse ones is, return the default sphere.
    """
    for slices in (16, 24, 32, 40, 48, 64):
        if radius_px * (1 - np.cos(np.pi / slices)) < 1 / 2:
            return sphere(slices, slices // 2)
    return sphere()


@cache
def torus(around: int = 96, across: int = 40) -> Mesh:
    """Return a ring about the Y axis, of outer radius 1."""
    ring_radius, tube_radius = 0.7, 0.3
    turn, tube = (2 * np.pi * _grid_uv(around, across)).T
    outward = np.stack([np.cos(turn), np.zeros_like(turn), np.sin(turn)], axis=-1)
    normals = outward * np.cos(tube)[:, None] - np.outer(np.sin(tube), (0, 1, 0))
    positions = ring_radius * outward + tube_radius * normals
    return Mesh("torus", positions, normals, grid_triangles(around, across))


@cache
def plane(cells: int = 1) -> Mesh:
    """Return a square that spans ±1 in x and z, facing up."""
    x, z = (2 * _grid_uv(cells, cells) - 1).T
    positions = np.stack([-x, np.zeros_like(x), z], axis=-1)
    normals = np.broadcast_to((0.0, 1.0, 0.0), positions.shape)
    return Mesh("plane", positions, normals, grid_triangles(cells, cells))


@cache
def disc() -> Mesh:
    """Return a disc of radius 1, facing up.

    It has no centre vertex: each round of triangles cuts off every other remaining rim vertex.
    """
    turn = np.linspace(0, 2 * np.pi, 256, endpoint=False)
    positions = np.stack([np.sin(turn), np.zeros_like(turn), np.cos(turn)], axis=-1)
    steps = [2**power for power in range(7)]
    rounds = [np.arange(0, 256, 2 * step)[:, None] + step * np.arange(3) for step in steps]
    normals = np.broadcast_to((0.0, 1.0, 0.0), positions.shape)
    return Mesh("disc", positions, normals, np.concatenate(rounds) % 256)


def _grid_uv(columns: int, rows: int) -> Floats:
    u, v = np.meshgrid(np.linspace(0, 1, columns + 1), np.linspace(0, 1, rows + 1))
    return np.stack([u.ravel(), v.ravel()], axis=-1)


def grid_triangles(columns: int, rows: int) -> NDArray[np.integer]:
    """Return a grid's triangles, row by row: all the quads' upper triangles, then their lower."""
    index = np.arange((rows + 1) * (columns + 1)).reshape(rows + 1, columns + 1)
    upper = np.stack([index[:-1, :-1], index[:-1, 1:], index[1:, :-1]], axis=-1)
    lower = np.stack([index[:-1, 1:], index[1:, 1:], index[1:, :-1]], axis=-1)
    return np.stack([upper, lower], axis=1).reshape(-1, 3)


def coarse(mesh: Mesh, cells: int = 12) -> Mesh:
    """Return a low-detail copy for soft shadows, by merging the vertices in each grid cell."""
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
    """Return the same shape, with three vertices of its own for each triangle."""
    corners = mesh.triangles.ravel()
    triangles = np.arange(len(corners)).reshape(-1, 3)
    return Mesh(mesh.name, mesh.positions[corners], mesh.normals[corners], triangles)
