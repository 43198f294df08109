"""Everything that is the same at any time of day, ready for the GPU."""

from dataclasses import dataclass

import numpy as np

from .bvh import build_hierarchy, thin_foliage
from .coast import build_coast, survey_land
from .court import build_court
from .mesh import Floats
from .noise import billow_volume, smooth_volume


@dataclass(frozen=True)
class World:
    triangles: Floats
    bvh_nodes: Floats  # Rays are traced against the court alone.
    bvh_triangles: Floats
    lamps: Floats
    land_heights: Floats
    noise: Floats


def build_world() -> World:
    court, land = build_court(), survey_land()
    bvh_nodes, bvh_triangles = build_hierarchy(thin_foliage(court.triangles()))
    return World(
        triangles=np.concatenate([court.triangles(), build_coast(land)]),
        bvh_nodes=bvh_nodes,
        bvh_triangles=bvh_triangles,
        lamps=np.array(court.lamps),
        land_heights=land[..., 1:2],
        noise=np.stack([smooth_volume(), billow_volume()], axis=-1),
    )
