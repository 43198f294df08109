"""What stands where in each scene, and what it is made of."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..arrays import Floats
from ..materials import Material
from . import meshes, pool
from .matrices import rotation_x, rotation_y, scaling, translation
from .meshes import Mesh
from .scene import Scene

FLOOR_HEIGHT = -0.85
FLOOR_RADIUS = 6.0
WATER_HEIGHT = -1.9
GROUND_HEIGHTS = {"row": FLOOR_HEIGHT, "pool": WATER_HEIGHT}
ROW_SPACING = 2.05
ROW_ITEM_RADIUS = 0.85
ROW_HALF_LENGTH = 2 * ROW_SPACING + ROW_ITEM_RADIUS
SATELLITE_DISTANCE = 2.3


@dataclass(frozen=True, eq=False)
class Placed:
    mesh: Mesh
    world_from_model: Floats
    material: Material
    neighbour_distance: float = 0.0  # if not 0, it reflects the others, which are about this far


def arrange(scene: Scene, time_s: float) -> list[Placed]:
    material = scene.model_material
    if scene.setting == "row":
        return _row(scene.mesh, material) if scene.mesh else []
    others, distance = [], 0.0
    if scene.setting == "pool":
        others = [_pool_rim(scene)]
    elif scene.setting == "satellites":
        others, distance = satellites(time_s), SATELLITE_DISTANCE
    if scene.mesh is None:
        return others
    return [Placed(scene.mesh, scene.model_pose_at(time_s), material, distance), *others]


def satellites(time_s: float) -> list[Placed]:
    """Return six orbiting objects. They share one tilted, wavy ring, so they never collide."""
    colors = [
        (0.85, 0.1, 0.1),
        (0.98, 0.72, 0.08),
        (0.1, 0.65, 0.3),
        (0.1, 0.35, 0.9),
        (0.98, 0.42, 0.08),
        (0.62, 0.2, 0.8),
    ]
    shapes = [(meshes.sphere(32, 16), 0.3), (meshes.cube(), 0.21), (meshes.torus(32, 16), 0.36)]
    placed = []
    for index, color in enumerate(colors):
        mesh, size = shapes[index % 3]
        turn = 0.5 * time_s + (index + 0.4) * math.tau / 6
        orbit = rotation_x(0.25) @ rotation_y(turn) @ rotation_x(0.3 * math.sin(2 * turn))
        spin = rotation_x(time_s + index) @ rotation_y(0.5 * time_s + index)
        pose = orbit @ translation((0, 0, SATELLITE_DISTANCE)) @ spin @ scaling(size, size, size)
        placed.append(Placed(mesh, pose, Material("paint", color)))
    return placed


@lru_cache(maxsize=1)
def _row(mesh: Mesh, chosen: Material) -> list[Placed]:
    """Return five copies of the mesh in a row. The middle one has the user's material."""
    materials = [
        Material("metal", (1.0, 0.86, 0.57), roughness=0.22),  # gold
        Material("paint", (0.70, 0.04, 0.07)),
        chosen,
        Material("mirror"),
        Material("metal", (0.98, 0.82, 0.76), roughness=0.5),  # copper
    ]
    facing = rotation_y(1.1) @ rotation_x(math.pi / 2 if mesh is meshes.torus() else 0)
    points = mesh.positions @ facing[:3, :3].T
    reach = max(np.hypot(points[:, 0], points[:, 2]).max(), np.abs(points[:, 1]).max())
    size = ROW_ITEM_RADIUS / reach
    height = FLOOR_HEIGHT - size * points[:, 1].min()
    pose = facing @ scaling(size, size, size)
    return [
        Placed(mesh, translation((0, height, ROW_SPACING * (2 - i))) @ pose, material, ROW_SPACING)
        for i, material in enumerate(materials)
    ]


def _pool_rim(scene: Scene) -> Placed:
    stone = Material("stone", (0.86, 0.83, 0.77), gets_added_sun=not scene.sky.hdr)
    return Placed(pool.rim(), translation((0, WATER_HEIGHT, 0)), stone)
