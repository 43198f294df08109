"""A triangle soup and the few solids that everything is built from. Lengths are metres."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from enum import IntEnum
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.floating[Any]]
Indices = NDArray[np.intp]
Vec3 = tuple[float, float, float]
Span = tuple[float, float]

EYE: Vec3 = (0.0, 2.2, 0.0)
UP = np.array([0.0, 1.0, 0.0])

# The columns of a vertex.
POSITION, NORMAL, ALBEDO, KIND = slice(0, 3), slice(3, 6), slice(6, 9), 9
VERTEX_FLOATS = 10


class Kind(IntEnum):
    """How a surface is shaded. 0 is the sky, and from FLOOR on it is part of the court."""

    SEA = 1
    LAND = 2
    FLOOR = 3
    PLASTER = 4
    STONE = 5
    MASONRY = 6
    GLOSSY = 7
    LEAF = 8
    LAMP = 9


@dataclass(frozen=True)
class Material:
    kind: Kind
    albedo: Vec3

    def shaded(self, factor: float) -> "Material":
        red, green, blue = (channel * factor for channel in self.albedo)
        return replace(self, albedo=(red, green, blue))


def normalized(vectors: Floats) -> Floats:
    unit: Floats = vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-12)
    return unit


def direction(yaw_deg: ArrayLike, pitch_deg: ArrayLike = 0.0) -> Floats:
    """Yaw 0 looks along -Z and yaw 90 along +X. For arrays of angles, xyz is the first axis."""
    yaw, pitch = np.radians(yaw_deg), np.radians(pitch_deg)
    return np.array([np.sin(yaw) * np.cos(pitch), np.sin(pitch), -np.cos(yaw) * np.cos(pitch)])


def triangulate(grid: Floats) -> Floats:
    """(rows, columns, n) -> (triangles, 3, n)."""
    a, b, c, d = grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]
    return np.stack([a, b, c, a, c, d], axis=2).reshape(-1, 3, grid.shape[-1])


class Mesh:
    def __init__(self, seed: int) -> None:
        self.random = np.random.default_rng(seed)
        self.lamps: list[Floats] = []
        self._parts: list[Floats] = []
        self._world_from_local: Floats = np.eye(4)

    def triangles(self) -> Floats:
        """Everything added so far, as (triangles, 3, VERTEX_FLOATS)."""
        return np.concatenate(self._parts)

    @contextmanager
    def at(self, origin: ArrayLike, turn_deg: float = 0.0, scale: float = 1.0) -> Iterator[None]:
        """Build in a local frame. A turn of 90 degrees points its +Z along the parent's +X."""
        cos, sin = np.cos(np.radians(turn_deg)), np.sin(np.radians(turn_deg))
        parent_from_local = np.eye(4)
        parent_from_local[:3, :3] = scale * np.array([[cos, 0, sin], [0, 1, 0], [-sin, 0, cos]])
        parent_from_local[:3, 3] = origin
        world_from_parent = self._world_from_local
        self._world_from_local = world_from_parent @ parent_from_local
        yield
        self._world_from_local = world_from_parent

    def add(
        self,
        corners: Floats,
        material: Material,
        normals: Floats | None = None,
        tint: ArrayLike = 1.0,
    ) -> None:
        """Add triangles, flat shaded unless normals are given."""
        linear, offset = self._world_from_local[:3, :3], self._world_from_local[:3, 3]
        corners = corners @ linear.T + offset
        if normals is None:
            flat = np.cross(corners[:, 1:2] - corners[:, :1], corners[:, 2:] - corners[:, :1])
            # The eye never moves, so turning normals towards it saves caring about winding.
            normals = flat * np.sign(np.sum(flat * (EYE - corners[:, :1]), -1, keepdims=True))
        else:
            normals = normals @ linear.T
        part = np.empty((len(corners), 3, VERTEX_FLOATS), np.float32)
        part[..., POSITION] = corners
        part[..., NORMAL] = normalized(normals)
        part[..., ALBEDO] = np.multiply(material.albedo, tint)
        part[..., KIND] = material.kind
        self._parts.append(part)

    def lamp(self, position: Vec3) -> None:
        """Note a point that gives light after sunset."""
        self.lamps.append((self._world_from_local @ (*position, 1))[:3])

    def prism(self, outline_xy: ArrayLike, z: Span, material: Material) -> None:
        """A convex outline, extruded along Z."""
        outline = np.asarray(outline_xy, float)
        loop = np.vstack([outline, outline[:1]])
        ends = np.stack([np.column_stack([loop, np.full(len(loop), depth)]) for depth in z])
        fan = [(0, i, i + 1) for i in range(1, len(outline) - 1)]
        self.add(np.concatenate([triangulate(ends), ends[0][fan], ends[1][fan]]), material)

    def box(self, x: Span, y: Span, z: Span, material: Material) -> None:
        self.prism([(x[0], y[0]), (x[1], y[0]), (x[1], y[1]), (x[0], y[1])], z, material)

    def post(self, half_width: float, y: Span, material: Material) -> None:
        self.box((-half_width, half_width), y, (-half_width, half_width), material)

    def lathe(self, profile: Sequence[Span] | Floats, material: Material, sides: int = 20) -> None:
        """Spin (radius, height) points about Y. Listed upwards, they face outwards."""
        points = np.asarray(profile, float)
        angle = (np.arange(sides + 1) + 0.5) * 2 * np.pi / sides
        outward = np.column_stack([np.cos(angle), np.zeros_like(angle), np.sin(angle)])
        tangents = normalized(np.diff(points, axis=0))

        def spin(pairs: Floats) -> Floats:
            return triangulate(pairs[:, :1, None] * outward + pairs[:, 1:, None] * UP)

        for i, tangent in enumerate(tangents):
            # Share normals across gentle bends only, so that mouldings keep their edges.
            beside = tangents[[max(i - 1, 0), min(i + 1, len(tangents) - 1)]]
            smooth = tangent + beside * (beside @ tangent > 0.75)[:, None]
            normals = spin(smooth[:, ::-1] * (1, -1)) if sides > 8 else None
            self.add(spin(points[i : i + 2]), material, normals)

    def ball(self, centre: ArrayLike, radius: float, material: Material, sides: int = 12) -> None:
        with self.at(centre):
            self.lathe(arc(radius, (-90, 90), sides * 2 // 3), material, sides)

    def tube(self, path: ArrayLike, radius: Span, material: Material, sides: int = 6) -> None:
        """An open pipe along a path, tapering from the first radius to the second."""
        points = np.asarray(path, float)
        along = normalized(np.gradient(points, axis=0))
        across = normalized(np.cross(along, (0.83, 0.13, 0.54)))  # Any axis no path follows.
        angle = np.linspace(0, 2 * np.pi, sides + 1)[:, None]
        ring = across[:, None] * np.cos(angle) + np.cross(along, across)[:, None] * np.sin(angle)
        radii = np.linspace(*radius, len(points))[:, None, None]
        self.add(triangulate(points[:, None] + ring * radii), material, triangulate(ring))

    def arch_ring(self, radius: Span, z: Span, material: Material, stones: int = 13) -> None:
        """Wedge-shaped stones around a semicircle whose centre is the origin."""
        for start, end in pairwise(np.linspace(0, 180, stones + 1)):
            inner, outer = (arc(r, (start + 0.2, end - 0.2), 2) for r in radius)
            tone = material.shaded(self.random.uniform(0.82, 1.08))
            for i in range(2):
                self.prism([inner[i], outer[i], outer[i + 1], inner[i + 1]], z, tone)


def arc(radius: float, angles_deg: Span, steps: int) -> Floats:
    angle = np.radians(np.linspace(*angles_deg, steps + 1))
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle)])
