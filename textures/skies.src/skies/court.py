"""The plan of the hilltop court. North is -Z and east is +X; the eye is above the origin."""

import numpy as np

from . import architecture as parts
from . import plants
from .architecture import ASHLAR, IRON, LIMESTONE, MARBLE, TERRACOTTA, TIMBER
from .mesh import Kind, Material, Mesh, arc

PAVING = Material(Kind.FLOOR, (0.50, 0.38, 0.27))  # The mean colour, for bounced light.
OCHRE = Material(Kind.PLASTER, (0.70, 0.43, 0.18))
ROSE = Material(Kind.PLASTER, (0.66, 0.25, 0.16))
CREAM = Material(Kind.PLASTER, (0.78, 0.66, 0.46))
WHITEWASH = Material(Kind.PLASTER, (0.80, 0.77, 0.71))
COBALT = Material(Kind.GLOSSY, (0.02, 0.13, 0.48))
TEAL = Material(Kind.GLOSSY, (0.03, 0.29, 0.30))
BOTTLE_GREEN = Material(Kind.GLOSSY, (0.035, 0.17, 0.09))
OXBLOOD = Material(Kind.GLOSSY, (0.36, 0.035, 0.025))


def build_court() -> Mesh:
    mesh = Mesh(seed=7)
    mesh.box((-7.75, 22.95), (-3, 0), (-19.25, 10.25), PAVING)
    mesh.box((-15.25, -7.75), (-3, 0), (-19.25, -4.25), PAVING)
    sea_front(mesh)
    with mesh.at((-11.6, 0, -8.3)):
        pavilion(mesh)
    with mesh.at((-6.6, 0, 6.1)):
        pergola(mesh)
    with mesh.at((0, 0, -12.5)):
        loggia(mesh)
    with mesh.at((11.2, 0, -15.5)):
        bell_tower(mesh)
    with mesh.at((13, 0, -7.6), -90):
        house(mesh, ROSE, TEAL, storeys=2)
    with mesh.at((14, 0, 0), -90):
        chapel(mesh)
    with mesh.at((12.6, 0, 7.8), -90):
        house(mesh, CREAM, OXBLOOD, storeys=2)
    garden(mesh)
    return mesh


def sea_front(mesh: Mesh) -> None:
    runs = [
        ((-7.5, 0, 10), 90, 14.5, 5),
        ((-15, 0.001, -4.5), 0, 7.499, 3),
        ((-15.001, 0, -4.501), 90, 14.5, 5),
        ((-15, 0.001, -19), 0, 37.7, 13),
        ((22.701, 0, -19.001), -90, 14.5, 5),
        ((-7.501, 0.001, 10.001), 0, 20.3, 7),
    ]
    for start, turn_deg, length, bays in runs:
        with mesh.at(start, turn_deg):
            parts.balustrade(mesh, length, bays)
    for z in (-4.5, -1.6, 1.3):
        with mesh.at((-7.5, 1.07, z), scale=0.8):
            mesh.lathe(parts.URN, TERRACOTTA)
            plants.flowers(mesh, (0, 0.62, 0), (0.32, 0.2, 0.32), plants.SCARLET)
    mesh.ball((-7.5, 1.22, 4.2), 0.16, MARBLE, 24)


def pavilion(mesh: Mesh) -> None:
    for step in range(3):
        radius, y = 2.9 - 0.3 * step, 0.15 * step
        mesh.lathe([(radius, y), (radius, y + 0.15), (0, y + 0.15)], LIMESTONE, 48)
    for turn_deg in range(10, 370, 45):
        with mesh.at((0, 0.45, 0), turn_deg), mesh.at((0, 0, 1.85)):
            parts.column(mesh, 3.1, 0.17)
    beam = [(1.62, 0.6), (1.62, 0), (2.05, 0), (2.05, 0.2), (2.09, 0.2), (2.09, 0.25)]
    frieze = [(2.04, 0.25), (2.04, 0.52), (2.18, 0.56), (2.3, 0.64), (2.3, 0.72), (1.98, 0.8)]
    with mesh.at((0, 3.55, 0)):
        mesh.lathe([*beam, *frieze, (1.98, 0.98), (1.8, 0.98)], MARBLE, 64)
        mesh.lathe(np.add(arc(1.62, (90, 0), 8), (0, 0.6)), WHITEWASH, 32)
        for turn_deg in range(0, 360, 6):
            with mesh.at((0, 0, 0), turn_deg):
                mesh.box((-0.055, 0.055), (0.43, 0.55), (2.0, 2.14), MARBLE)
    with mesh.at((0, 4.5, 0)):
        parts.dome(mesh, 1.9, TEAL)
    with mesh.at((0, 3.9, 0)):
        mesh.tube([(0, 0, 0), (0, 1.9, 0)], (0.012, 0.012), IRON)
        parts.lantern(mesh)


def pergola(mesh: Mesh) -> None:
    length, width, height = 13.5, 3.1, 3.4
    for z in (0, width):
        for x in np.linspace(0, length, 6):
            with mesh.at((x, 0, z)):
                parts.column(mesh, height, 0.18)
        mesh.box((-0.6, length + 0.6), (height, height + 0.2), (z - 0.07, z + 0.07), TIMBER)
    for x in np.arange(-0.3, length + 0.4, 0.54):
        mesh.box((x, x + 0.07), (height + 0.2, height + 0.34), (-0.6, width + 0.6), TIMBER)
    top = height + 0.4
    for x, reach, petal in ((0, 4.6, plants.MAGENTA), (length, -5.5, plants.VIOLET)):
        turn = np.linspace(0, 13, 30)
        stem = np.column_stack([x + 0.21 * np.cos(turn), turn / 13 * height, 0.21 * np.sin(turn)])
        mesh.tube(stem, (0.035, 0.025), TIMBER)
        plants.climber(mesh, [(x, 2.1, 0), (x, top - 0.3, -0.1)], 0.13, petal)
        plants.climber(mesh, [(x, top, -0.3), (x + reach, top, -0.2)], 0.28, petal)
        plants.climber(mesh, [(x, top, 0), (x, top, width), (x + reach, top, 1.3)], 0.36, petal)
    for x in (4.05, 9.45):
        with mesh.at((x, height + 0.2, width / 2)):
            parts.lantern(mesh)
    with mesh.at((6.75, 0, 2.9)):
        parts.bench(mesh)


def loggia(mesh: Mesh) -> None:
    """Five arches under a row of shuttered windows."""
    bay, half, spring_y, storey_y, eaves_y = 2.8, 7.0, 2.45, 4.1, 6.9
    mesh.box((-half - 0.7, half + 0.7), (0, 0.1), (-3.4, 0.75), LIMESTONE)
    mesh.box((-half - 0.5, half + 0.5), (0.1, 0.2), (-3.4, 0.4), LIMESTONE)
    for i, x in enumerate(np.arange(-2, 3) * bay):
        with mesh.at((x, 0, 0)):
            parts.pierced_wall(mesh, bay, (spring_y, storey_y), 2.36, (0, spring_y), OCHRE, True)
            parts.pierced_wall(mesh, bay, (storey_y, eaves_y), 0.9, (4.75, 6.25), OCHRE, False)
            with mesh.at((0, spring_y, 0)):
                mesh.arch_ring((1.16, 1.395), (-0.47, 0.04), MARBLE)
            with mesh.at((0, 4.75, 0)):
                parts.window(mesh, BOTTLE_GREEN, closed=i == 3)
            if i % 2 == 0:
                mesh.box((-0.5, 0.5), (4.48, 4.68), (0.1, 0.34), TERRACOTTA)
                plants.flowers(mesh, (0, 4.76, 0.27), (0.5, 0.17, 0.15), plants.SCARLET)
            with mesh.at((0, 3.65, -0.22)):
                parts.lantern(mesh)
        with mesh.at((x, 0.2, -3.0)):
            if i % 2 == 0:
                parts.pierced_wall(mesh, bay, (0, storey_y), 1.4, (0, 2.0), CREAM, True)
                parts.door(mesh, 1.4, 2.0, COBALT if i == 2 else BOTTLE_GREEN)
            else:
                mesh.box((-bay / 2, bay / 2), (0, storey_y), (-0.45, 0), CREAM)
                with mesh.at((0, 0, 0.35)):
                    parts.bench(mesh)
    for x in np.linspace(-half, half, 6):
        with mesh.at((x, 0.2, -0.22)):
            parts.column(mesh, spring_y - 0.2, 0.19)
        with mesh.at((x, 3.55, 0)):
            mesh.ball((0, 0, -0.09), 0.2, COBALT, 18)
    for side in (-1, 1):
        mesh.box((side * half, side * (half + 0.4)), (spring_y, eaves_y), (-7, 0), OCHRE)
        mesh.box((side * half, side * (half + 0.4)), (0, spring_y), (-7, -3), OCHRE)
    mesh.box((-half, half), (storey_y - 0.1, eaves_y), (-7, -0.45), CREAM)
    mesh.box((-half - 0.46, half + 0.46), (storey_y, storey_y + 0.14), (-0.2, 0.09), MARBLE)
    parts.tiled_roof(mesh, (-half - 0.8, half + 0.8), eaves_y, 7)


def bell_tower(mesh: Mesh) -> None:
    mesh.post(1.8, (0, 11), ASHLAR)
    for y in (0.5, 4.2, 7.6, 11.0, 14.2):
        mesh.post(1.9, (y - 0.18, y), MARBLE)
        mesh.post(2.0, (y, y + 0.1), MARBLE)
    for turn_deg in range(0, 360, 90):
        with mesh.at((0, 0, 0), turn_deg), mesh.at((0, 0, 1.8)):
            parts.pierced_wall(mesh, 3.59, (11, 14.2), 1.7, (11.5, 12.8), ASHLAR, True)
            with mesh.at((0, 12.8, 0)):
                mesh.arch_ring((0.84, 1.1), (-0.46, 0.05), MARBLE, 9)
            mesh.box((-0.12, 0.12), (5.3, 6.4), (0, 0.01), IRON)
            with mesh.at((0, 9.3, 0)):
                clock(mesh)
    with mesh.at((0, 12.2, 0)):
        mesh.lathe([(0.6, 0), (0.42, 0.3), (0.33, 0.8), (0.06, 1), (0.06, 2)], parts.GOLD)
    mesh.lathe([(0, 14.3), (2.9, 14.3), (0, 18.2)], TERRACOTTA, 4)
    mesh.ball((0, 18.25, 0), 0.2, parts.GOLD)


def clock(mesh: Mesh) -> None:
    mesh.prism(arc(1.0, (0, 350), 35), (0, 0.06), MARBLE)
    mesh.prism(arc(0.86, (0, 350), 35), (0, 0.08), COBALT)
    for x, y in arc(0.72, (0, 330), 11):
        mesh.tube([(x * 0.85, y * 0.85, 0.09), (x * 1.1, y * 1.1, 0.09)], (0.035, 0.035), MARBLE)
    for x, y in ((0.4, -0.1), (-0.1, 0.66)):
        mesh.tube([(0, 0, 0.12), (x, y, 0.12)], (0.05, 0.025), parts.GOLD)


def house(mesh: Mesh, wall: Material, paint: Material, storeys: int) -> None:
    bay, storey_height = 2.4, 3.1
    for storey in range(storeys):
        for x in (-bay, 0, bay):
            with mesh.at((x, storey * storey_height, 0)):
                if storey == 0 and x == 0:
                    parts.pierced_wall(mesh, bay, (0, storey_height), 1.3, (0, 1.9), wall, True)
                    parts.door(mesh, 1.3, 1.9, paint)
                    continue
                parts.pierced_wall(mesh, bay, (0, storey_height), 0.9, (0.9, 2.4), wall, False)
                with mesh.at((0, 0.9, 0)):
                    parts.window(mesh, paint, closed=mesh.random.random() < 0.25)
                if storey == 0:
                    mesh.box((-bay / 2, bay / 2), (0, 0.55), (0, 0.04), ASHLAR)
    eaves_y = storeys * storey_height
    mesh.box((-3.6, 3.6), (0, eaves_y), (-6, -0.45), wall)
    parts.tiled_roof(mesh, (-3.9, 3.9), eaves_y, 6)
    mesh.box((1.6, 2.2), (eaves_y, eaves_y + 2.0), (-1.8, -1.2), wall)
    mesh.box((1.5, 2.3), (eaves_y + 2.0, eaves_y + 2.12), (-1.9, -1.1), TERRACOTTA)
    vine = [(-3.5, 0.3, 0.15), (-3.5, 2.9, 0.15), (-1.2, 3.3, 0.15)]
    plants.climber(mesh, vine, 0.15, plants.GREEN if wall == ROSE else plants.MAGENTA)


def chapel(mesh: Mesh) -> None:
    for step in range(3):
        reach = 1.7 - 0.35 * step
        mesh.box((-1.8 - reach, 1.8 + reach), (0, 0.15 * (step + 1)), (0, reach), LIMESTONE)
    with mesh.at((0, 0.45, 0)):
        parts.pierced_wall(mesh, 6.4, (-0.45, 4.4), 1.8, (0, 2.3), WHITEWASH, True)
        parts.door(mesh, 1.8, 2.3, COBALT)
        for x in (-2.8, -1.7, 1.7, 2.8):
            with mesh.at((x, 0, 0.2)):
                parts.column(mesh, 4.0, 0.19)
    mesh.box((-3.2, 3.2), (0, 4.85), (-7, -0.45), WHITEWASH)
    mesh.box((-3.3, 3.3), (4.45, 4.8), (-0.1, 0.42), MARBLE)
    mesh.box((-3.5, 3.5), (4.8, 4.92), (-7, 0.58), MARBLE)
    mesh.prism([(-3.3, 4.92), (3.3, 4.92), (0, 6.2)], (-1, 0.25), WHITEWASH)
    for x in (-3.5, 3.5):
        mesh.prism([(x, 4.92), (0, 6.2), (0, 6.4), (x, 5.12)], (-1, 0.57), MARBLE)
    with mesh.at((0, 5.48, 0.25)):
        mesh.prism(arc(0.38, (0, 345), 23), (0, 0.04), LIMESTONE)
        mesh.prism(arc(0.28, (0, 345), 23), (0, 0.05), parts.GLASS)
    with mesh.at((0, 4.9, -3.7)):
        mesh.lathe([(2.6, 0), (2.6, 2.5), (2.8, 2.6), (2.8, 2.75), (0, 2.8)], WHITEWASH, 48)
        with mesh.at((0, 2.75, 0)):
            parts.dome(mesh, 2.55, COBALT)


def garden(mesh: Mesh) -> None:
    cypresses = [(-9.7, -14.2, 9.5), (-12.2, -16.8, 8.0), (9.0, -11.6, 6.5), (10.5, 12.5, 10.0)]
    for x, z, height in cypresses:
        with mesh.at((x, 0 if z < 10 else -1.5, z)):
            plants.cypress(mesh, height)
    with mesh.at((2.5, -1, 20), 160):
        plants.stone_pine(mesh, 12.0, 5.0)
    for x, z in ((-6.4, -5.6), (-4.2, -10.9), (4.2, -10.9), (11.2, -3.3), (11.2, 3.3)):
        with mesh.at((x, 0, z), scale=0.92):
            plants.lemon_tree(mesh)
    pots = [
        (-6.7, 4.9, 0.62, plants.VIOLET),
        (-6.85, 4.15, 0.42, plants.SCARLET),
        (-6.75, -4.5, 0.45, plants.VIOLET),
        (-1.5, -11.3, 0.55, plants.MAGENTA),
        (1.5, -11.3, 0.55, plants.MAGENTA),
        (12.2, -6.2, 0.55, plants.SCARLET),
        (11.9, 9.1, 0.55, plants.VIOLET),
        (1.5, 5.5, 0.55, plants.SCARLET),
    ]
    for x, z, scale, petal in pots:
        with mesh.at((x, 0, z)):
            with mesh.at((0, 0, 0), scale=scale):
                mesh.lathe(parts.POT, TERRACOTTA, 24)
            plants.flowers(mesh, (0, scale, 0), np.multiply((0.6, 0.45, 0.6), scale), petal)
