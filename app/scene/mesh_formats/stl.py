"""STL, as text or binary. Its normals are those of flat triangles, so they are not read."""

import logging
from pathlib import Path
from typing import Any

import numpy as np

from ...arrays import Floats
from ..mesh_limits import check_stl


def read(path: Path) -> tuple[Floats, Floats]:
    check_stl(path)
    import trimesh

    logging.getLogger("trimesh").setLevel(logging.CRITICAL)  # it logs tracebacks for trifles
    scene: Any = trimesh.load_scene(path, file_type="stl", process=False)
    solids = [solid.vertices[solid.faces] for solid in scene.geometry.values() if len(solid.faces)]
    corners = np.concatenate([np.empty((0, 3, 3)), *solids])
    return corners, np.zeros_like(corners)
