"""Everything beyond the court: sea, mountains, villages and boats. Lengths are metres."""

import numpy as np

from .mesh import Floats, Kind, Material, Mesh, direction, normalized, triangulate
from .noise import gradient_noise

SEA_LEVEL = -120.0
LAND_RADII = (700.0, 36000.0)
WHITE = Material(Kind.LAND, (0.80, 0.76, 0.68))
ROOF = Material(Kind.LAND, (0.50, 0.20, 0.10))

# Yaw in degrees, distance, radius and height of each mass of land.
MASSIFS = [
    (-127, 5200, 520, 420),
    (-120, 5900, 400, 260),
    (-143, 15000, 2300, 900),
    (-100, 27000, 3600, 1000),
    (-84, 16000, 2600, 1150),
    (-70, 10000, 2100, 1400),
    (-79, 4300, 520, 230),
    (-66, 4200, 800, 480),
    (-48, 4500, 1300, 1000),
    (-20, 4600, 1700, 1350),
    (30, 4500, 2200, 1500),
    (85, 4200, 2200, 1300),
    (135, 4200, 1500, 950),
    (168, 5500, 1300, 750),
    (-172, 10000, 1900, 850),
]
BOATS = [(-114, 1050), (-122, 1900), (-104, 2100), (-84, 1150), (-76, 2000), (-165, 1400)]


def altitude(xz: Floats) -> Floats:
    """Height above the sea: smooth massifs, carved by ridged fractal noise."""
    warp = np.stack([gradient_noise(xz / 1100, seed) for seed in (20, 21)], axis=-1)
    xz = xz + 170 * warp
    mass = np.zeros(xz.shape[:-1])
    for yaw_deg, distance, radius, height in MASSIFS:
        squared = np.sum((xz - distance * direction(yaw_deg)[::2]) ** 2, axis=-1)
        mass += (height * np.exp(-squared / radius**2)) ** 3
    mass = np.cbrt(mass)

    # Musgrave's multifractal: each octave counts most on the ridges of the one before.
    relief, weight = np.zeros_like(mass), np.ones_like(mass)
    points = xz / 1900
    for octave in range(7):
        ridge = (1 - np.abs(gradient_noise(points, octave))) ** 2
        relief += ridge * weight * 0.52**octave
        weight = np.clip(ridge * 1.5, 0.25, 1)
        points = points @ np.array([[1.6, 1.2], [-1.2, 1.6]])
    return np.asarray(mass * (0.42 + 0.38 * relief) - 45)


def survey_land() -> Floats:
    """Points of the ground on a polar grid, whose cells look the same size at any distance."""
    angle = np.linspace(0, 2 * np.pi, 1600)
    radius = np.geomspace(*LAND_RADII, 520)[:, None]
    x, z = radius * np.sin(angle), radius * np.cos(angle)
    return np.stack([x, altitude(np.stack([x, z], axis=-1)) + SEA_LEVEL, z], axis=-1)


def build_coast(grid: Floats) -> Floats:
    mesh = Mesh(seed=3)
    normals = normalized(np.cross(np.gradient(grid, axis=0), np.gradient(grid, axis=1)))
    corners = triangulate(grid)
    dry = corners[..., 1].max(axis=1) > SEA_LEVEL
    # Black asks the shader to colour the ground by its slope and height.
    mesh.add(corners[dry], Material(Kind.LAND, (0, 0, 0)), triangulate(normals)[dry])

    with mesh.at((0, SEA_LEVEL, 0)):
        rings = [(reach, 0.0) for reach in np.geomspace(5e5, 10, 12)]
        mesh.lathe(rings, Material(Kind.SEA, (0, 0, 0)), 32)
        for yaw_deg, distance in BOATS:
            with mesh.at(distance * direction(yaw_deg), mesh.random.uniform(50, 120), scale=1.3):
                sailing_boat(mesh)

    height, radius = grid[..., 1] - SEA_LEVEL, np.linalg.norm(grid, axis=-1)
    settled = gradient_noise(grid[..., ::2] / 700, 30) > 0.1 + height / 330
    plots = grid[settled & (height > 3) & (normals[..., 1] > 0.8) & (radius < 6000)]
    for plot in mesh.random.choice(plots, 1500, replace=False):
        with mesh.at(plot, mesh.random.uniform(0, 90), mesh.random.uniform(0.7, 1.3)):
            mesh.box((-4, 4), (-4, 6), (-6, 6), WHITE.shaded(mesh.random.uniform(0.6, 1)))
            mesh.prism([(-4.6, 6), (4.6, 6), (0, 8.4)], (-6.4, 6.4), ROOF)
    return mesh.triangles()


def sailing_boat(mesh: Mesh) -> None:
    mesh.prism([(-7, 0), (6, 0), (8.5, 1.7), (-7.5, 1.4)], (-2, 2), WHITE)
    mainsail, jib = [(0.5, 3, 0), (0.5, 21, 0), (-7, 3, 3)], [(8, 2, 0), (1, 19, 0), (1.4, 2.5, 3)]
    mesh.add(np.array([mainsail, jib]), WHITE)
