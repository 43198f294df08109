"""Building parts. Each stands on its local origin; walls run along X and face +Z."""

from itertools import pairwise

import numpy as np

from .mesh import Kind, Material, Mesh, Span, arc

LIMESTONE = Material(Kind.STONE, (0.66, 0.58, 0.46))
MARBLE = Material(Kind.STONE, (0.76, 0.71, 0.62))
ASHLAR = Material(Kind.MASONRY, (0.58, 0.47, 0.33))
TERRACOTTA = Material(Kind.STONE, (0.50, 0.18, 0.08))
TIMBER = Material(Kind.STONE, (0.15, 0.085, 0.045))
IRON = Material(Kind.GLOSSY, (0.018, 0.018, 0.02))
GLASS = Material(Kind.GLOSSY, (0.015, 0.025, 0.04))
GOLD = Material(Kind.GLOSSY, (0.75, 0.48, 0.10))
WALL_THICKNESS = 0.45

# Profiles for the lathe, as (radius, height).
# fmt: off
BALUSTER = [
    (.075, .0), (.075, .04), (.045, .06), (.04, .09), (.066, .13), (.082, .19), (.08, .25),
    (.06, .33), (.04, .43), (.033, .53), (.055, .55), (.055, .57), (.036, .59), (.05, .63),
    (.075, .65), (.075, .69),
]
POT = [
    (.0, .0), (.29, .0), (.31, .05), (.40, .28), (.46, .52), (.47, .58), (.49, .59), (.475, .62),
    (.48, .72), (.53, .74), (.54, .79), (.51, .82), (.45, .82), (.44, .74), (.0, .74),
]
URN = [
    (.17, .0), (.17, .04), (.08, .08), (.06, .14), (.10, .17), (.19, .22), (.23, .30), (.22, .38),
    (.25, .46), (.31, .50), (.31, .53), (.24, .53), (.0, .48),
]
# fmt: on


def column(mesh: Mesh, height: float, radius: float, stone: Material = MARBLE) -> None:
    """A Tuscan column, measured in radii of its shaft."""
    top = height / radius
    base = [(1.15, 0.45), (1.32, 0.55), (1.36, 0.7), (1.3, 0.85), (1.12, 0.92), (1.12, 1.05)]
    shaft = [(1.0, 1.15), (0.99, top * 0.35), (0.93, top * 0.65), (0.83, top - 1.5)]
    neck = [(0.96, top - 1.45), (0.96, top - 1.3), (0.83, top - 1.25), (0.83, top - 0.9)]
    cushion = [(1.0, top - 0.85), (1.18, top - 0.65), (1.24, top - 0.42)]
    with mesh.at((0, 0, 0), scale=radius):
        mesh.post(1.42, (0, 0.45), stone)
        mesh.lathe(base + shaft + neck + cushion, stone)
        mesh.post(1.34, (top - 0.42, top), stone)


def balustrade(mesh: Mesh, length: float, bays: int) -> None:
    mesh.box((0, length), (0, 0.14), (-0.15, 0.15), LIMESTONE)
    mesh.box((0, length), (0.82, 0.87), (-0.12, 0.12), MARBLE)
    mesh.box((0, length), (0.87, 0.94), (-0.17, 0.17), MARBLE)
    piers = np.linspace(0, length, bays + 1)
    for x in piers:
        with mesh.at((x, 0, 0)):
            mesh.post(0.24, (0, 0.18), LIMESTONE)
            mesh.post(0.2, (0.18, 0.96), MARBLE)
            mesh.post(0.23, (0.96, 1.0), MARBLE)
            mesh.post(0.27, (1.0, 1.07), MARBLE)
    for start, end in pairwise(piers):
        for x in np.linspace(start + 0.36, end - 0.36, round((end - start) / 0.31)):
            with mesh.at((x, 0.14, 0)):
                mesh.lathe(BALUSTER, MARBLE.shaded(mesh.random.uniform(0.88, 1.02)), 10)


def pierced_wall(
    mesh: Mesh, width: float, y: Span, hole_width: float, hole_y: Span, wall: Material, arched: bool
) -> None:
    """One bay of wall, centred on the origin. An arch rises above the top of `hole_y`."""
    z, half = (-WALL_THICKNESS, 0.0), hole_width / 2
    mesh.box((-width / 2, -half), y, z, wall)
    mesh.box((half, width / 2), y, z, wall)
    if hole_y[0] > y[0]:
        mesh.box((-half, half), (y[0], hole_y[0]), z, wall)
    head = arc(half, (0, 180), 20) if arched else np.array([(half, 0), (-half, 0)])
    for a, b in pairwise(np.add(head, (0, hole_y[1]))):
        mesh.prism([a, b, (b[0], y[1]), (a[0], y[1])], z, wall)


def window(mesh: Mesh, paint: Material, closed: bool = False) -> None:
    """Frame, panes and louvred shutters for a hole 0.9 wide and 1.5 high."""
    mesh.box((-0.45, 0.45), (0, 1.5), (-0.24, -0.2), GLASS)
    for x in (-0.42, 0.0, 0.42):
        mesh.box((x - 0.03, x + 0.03), (0, 1.5), (-0.2, -0.16), MARBLE)
    for y in (0.03, 0.52, 1.0, 1.47):
        mesh.box((-0.45, 0.45), (y - 0.02, y + 0.02), (-0.2, -0.17), MARBLE)
    mesh.box((-0.6, 0.6), (-0.1, 0.005), (-0.2, 0.14), MARBLE)
    mesh.box((-0.56, 0.56), (1.495, 1.68), (-0.1, 0.03), MARBLE)
    mesh.box((-0.64, 0.64), (1.68, 1.75), (0, 0.12), MARBLE)
    for side in (-1, 1):
        with mesh.at((side * (0.225 if closed else 0.69), 0, 0.01)):
            mesh.box((-0.2, 0.2), (0.02, 1.48), (0, 0.01), paint.shaded(0.5))
            for x in (-0.19, 0.19):
                mesh.box((x - 0.03, x + 0.03), (0.02, 1.48), (0, 0.06), paint)
            for y in np.linspace(0.02, 1.4, 16):
                mesh.box((-0.17, 0.17), (y, y + 0.06), (0, 0.04), paint)


def door(mesh: Mesh, width: float, spring_y: float, paint: Material) -> None:
    """A planked door in a stone surround, to fill an arched hole."""
    half = width / 2
    mesh.box((-half, half), (0, spring_y + half), (-0.3, -0.26), IRON)
    for left, right in pairwise(np.linspace(-half, half, 9)):
        tone = paint.shaded(mesh.random.uniform(0.8, 1.1))
        mesh.box((left + 0.005, right - 0.005), (0, spring_y + half), (-0.26, -0.22), tone)
    for y in (0.2, 1.0, spring_y):
        mesh.box((-half, half), (y - 0.06, y + 0.06), (-0.22, -0.19), paint)
    for side in (-1, 1):
        mesh.ball((side * 0.09, 1.15, -0.18), 0.04, GOLD)
        for i, (low, high) in enumerate(pairwise(np.linspace(0, spring_y, 6))):
            jamb = (side * (half - 0.01), side * (half + 0.2 + 0.1 * (i % 2)))
            tone = LIMESTONE.shaded(mesh.random.uniform(0.85, 1.1))
            mesh.box(jamb, (low, high - 0.008), (-0.2, 0.04), tone)
    with mesh.at((0, spring_y, 0)):
        mesh.arch_ring((half - 0.01, half + 0.26), (-0.2, 0.04), LIMESTONE, 9)
    mesh.box((-half - 0.35, half + 0.35), (0, 0.12), (-0.3, 0.4), LIMESTONE)


def tiled_roof(mesh: Mesh, x: Span, eaves_y: float, depth: float) -> None:
    """A pitched roof of barrel tiles over a building that extends `depth` behind the wall."""
    run, rise = depth / 2 + 0.55, (depth / 2 + 0.55) * 0.5
    with mesh.at((0, eaves_y, 0.55), 90):  # Local +X now runs from the eaves to the back.
        mesh.prism([(0, 0), (2 * run, 0), (run, rise)], x, TERRACOTTA.shaded(0.55))
    for left in np.arange(x[0] + 0.1, x[1], 0.24):
        for low, high in pairwise(np.linspace(-0.02, 1, 7)):
            path = [(left, eaves_y + 0.02 + rise * t, 0.55 - run * t) for t in (low, high)]
            mesh.tube(path, (0.09, 0.07), TERRACOTTA.shaded(mesh.random.uniform(0.65, 1.3)))
    for left in np.arange(x[0] + 0.3, x[1] - 0.2, 0.55):
        mesh.box((left, left + 0.1), (eaves_y - 0.14, eaves_y), (0, 0.45), TIMBER)


def dome(mesh: Mesh, radius: float, glaze: Material) -> None:
    """A ribbed dome with a gilded finial."""
    profile = arc(1.0, (0, 88), 14) * (1.0, 1.08)
    with mesh.at((0, 0, 0), scale=radius):
        for course in pairwise(range(len(profile))):
            mesh.lathe(profile[list(course)], glaze.shaded(mesh.random.uniform(0.85, 1.15)), 48)
        for turn_deg in range(0, 360, 30):
            with mesh.at((0, 0, 0), turn_deg):
                mesh.tube(np.column_stack([profile, np.zeros(15)]), (0.024, 0.014), MARBLE)
        mesh.lathe([(0.16, 1.04), (0.16, 1.1), (0.07, 1.14), (0.035, 1.25)], MARBLE)
        mesh.ball((0, 1.31, 0), 0.075, GOLD)
        mesh.lathe([(0.02, 1.36), (0.0, 1.6)], GOLD)


def lantern(mesh: Mesh) -> None:
    """An iron lantern that hangs below the origin."""
    mesh.tube([(0, 0, 0), (0, -0.45, 0)], (0.012, 0.012), IRON)
    mesh.lathe([(0.0, -0.6), (0.2, -0.6), (0.03, -0.43)], IRON, 4)
    mesh.lathe([(0.1, -0.92), (0.15, -0.6)], Material(Kind.LAMP, (0.8, 0.6, 0.3)), 4)
    mesh.lamp((0, -0.76, 0))
    mesh.lathe([(0.0, -1.0), (0.12, -0.92), (0.0, -0.92)], IRON, 4)
    for x, z in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
        bar = [(x * 0.075, -0.92, z * 0.075), (x * 0.11, -0.6, z * 0.11)]
        mesh.tube(bar, (0.012, 0.012), IRON)


def bench(mesh: Mesh) -> None:
    mesh.box((-0.9, 0.9), (0.38, 0.47), (-0.24, 0.24), MARBLE)
    for x in (-0.62, 0.62):
        mesh.box((x - 0.08, x + 0.08), (0, 0.38), (-0.19, 0.19), LIMESTONE)
