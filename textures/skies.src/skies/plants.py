"""Trees and flowers: clouds of small triangles around a few branches."""

import numpy as np
from numpy.typing import ArrayLike

from .architecture import POT, TERRACOTTA, TIMBER
from .mesh import UP, Floats, Kind, Material, Mesh, normalized

CYPRESS = Material(Kind.LEAF, (0.060, 0.105, 0.032))
PINE = Material(Kind.LEAF, (0.095, 0.155, 0.035))
GREEN = Material(Kind.LEAF, (0.105, 0.205, 0.035))
MAGENTA = Material(Kind.LEAF, (0.72, 0.045, 0.30))
SCARLET = Material(Kind.LEAF, (0.75, 0.035, 0.025))
VIOLET = Material(Kind.LEAF, (0.33, 0.20, 0.68))
LEMON = Material(Kind.GLOSSY, (0.85, 0.60, 0.03))


def foliage(
    mesh: Mesh, centres: ArrayLike, radii: ArrayLike, count: int, size: float, leaf: Material
) -> None:
    """An ellipsoid tuft of `count` leaves at each centre."""
    random = mesh.random
    tufts = np.asarray(centres, float).reshape(-1, 1, 3)
    shape = (len(tufts), count)
    outward = normalized(random.normal(size=(*shape, 3)))
    reach = random.random((*shape, 1)) ** 0.4 * random.uniform(0.7, 1.25, (len(tufts), 1, 1))
    middle = tufts + outward * reach * np.asarray(radii)
    # Leaves lean towards the light, which is also what gives a tuft its rounded shading.
    facing = normalized(outward + 0.4 * UP + 0.5 * random.normal(size=(*shape, 3)))
    along = normalized(np.cross(facing, random.normal(size=(*shape, 3)))) * size
    across = np.cross(facing, along) * 0.42
    base = middle - 0.4 * along
    corners = np.stack([middle + 0.7 * along, base + across, base - across], axis=2)
    tint = random.uniform(0.75, 1.25, (*shape, 1)) * random.uniform(0.75, 1.25, (len(tufts), 1, 1))
    yellowing = 1 + random.uniform(-1, 1, (*shape, 1)) * (0.16, 0.0, -0.1)
    mesh.add(corners.reshape(-1, 3, 3), leaf, tint=(tint * yellowing).reshape(-1, 1, 3))


def cypress(mesh: Mesh, height: float) -> None:
    def radius(t: Floats) -> Floats:
        return np.asarray(0.135 * height * (t + 0.01) ** 0.33 * (1 - t) ** 0.72)

    mesh.tube([(0, 0, 0), (0, 1, 0)], (0.15, 0.12), TIMBER)
    t = np.linspace(0, 1, 12)
    core = np.column_stack([0.7 * radius(t), 0.5 + 0.93 * height * t])
    mesh.lathe(core, CYPRESS.shaded(0.4), 9)
    t = mesh.random.random(420) ** 1.15
    angle = mesh.random.uniform(0, 2 * np.pi, len(t))
    spread = radius(t) * mesh.random.uniform(0.68, 0.92, len(t))
    tufts = np.column_stack([spread * np.cos(angle), 0.6 + height * t, spread * np.sin(angle)])
    foliage(mesh, tufts, (0.14, 0.42, 0.14), 60, 0.085, CYPRESS)


def stone_pine(mesh: Mesh, height: float, spread: float) -> None:
    fork = np.array([0.1 * height, 0.62 * height, 0])
    trunk = np.array([(0, -6, 0), (0, 0, 0), fork * (0.3, 0.5, 0), fork])
    mesh.tube(trunk, (0.36, 0.2), TIMBER, 9)
    for i in range(26):
        angle, reach = i * 2.4, np.sqrt((i + 0.5) / 26)  # A sunflower spiral fills the crown.
        offset = spread * reach * np.array([np.cos(angle), 0, np.sin(angle)])
        tip = fork + offset + UP * height * (0.38 - 0.15 * reach**2)
        mesh.tube([fork, (fork + tip) / 2 + 0.08 * offset - 0.2 * UP, tip], (0.1, 0.03), TIMBER)
        tufts = tip + mesh.random.normal(size=(12, 3)) * (0.12 * spread, 0.16, 0.12 * spread)
        foliage(mesh, tufts, (0.5, 0.3, 0.5), 110, 0.17, PINE)


def lemon_tree(mesh: Mesh) -> None:
    mesh.lathe(POT, TERRACOTTA, 28)
    fork = (0.03, 1.35, 0.02)
    mesh.tube([(0, 0.7, 0), (-0.03, 1.0, 0), fork], (0.045, 0.035), TIMBER)
    tips = normalized(mesh.random.normal(size=(44, 3))) * (0.52, 0.46, 0.52) + 1.95 * UP
    for tip in tips[:10]:
        mesh.tube([fork, tip], (0.02, 0.008), TIMBER)
    foliage(mesh, tips, 0.24, 90, 0.085, GREEN)
    for fruit in normalized(mesh.random.normal(size=(36, 3))) * (0.7, 0.6, 0.7) + 1.93 * UP:
        mesh.ball(fruit, 0.042, LEMON, 9)


def flowers(mesh: Mesh, centre: ArrayLike, radii: ArrayLike, petal: Material) -> None:
    """A leafy mound dotted with flower heads."""
    outward = normalized(mesh.random.normal(size=(40, 3)) + 0.5 * UP) * np.asarray(radii)
    foliage(mesh, np.add(centre, 0.7 * outward[:20]), 0.13, 45, 0.06, GREEN)
    foliage(mesh, np.add(centre, 1.15 * outward), 0.045, 22, 0.035, petal)


def climber(mesh: Mesh, path: ArrayLike, girth: float, petal: Material) -> None:
    """A flowering vine along a polyline, with shoots that hang from it."""
    points = np.asarray(path, float)
    mesh.tube(points, (0.04, 0.015), TIMBER)
    travelled = np.append(0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1)))
    stops = np.arange(0, travelled[-1], 0.06)
    tufts = np.column_stack([np.interp(stops, travelled, axis) for axis in points.T])
    tufts += mesh.random.normal(size=tufts.shape) * girth * np.array([1, 0.5, 1])
    in_bloom = np.sin(stops * 2.3) + mesh.random.normal(size=len(stops)) > -0.25
    foliage(mesh, tufts, 0.24, 45, 0.08, GREEN)
    foliage(mesh, tufts[in_bloom], 0.29, 130, 0.055, petal)
    foliage(mesh, tufts[::9] - 0.35 * UP, (0.09, 0.42, 0.09), 130, 0.05, petal)
