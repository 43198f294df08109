"""A bounding volume hierarchy (BVH), to find quickly where a ray hits a mesh.

A BVH is a binary tree in which each node has a box around all the triangles below it. A ray that
misses a box can skip those triangles. Glass and the path tracer use it: see
shaders/scenes/bvh.wgsl.
"""

import math

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats


def build_bvh(corners: Floats) -> tuple[Floats, NDArray[np.intp]]:
    """Return the nodes' boxes as (2 × leaves, 2, 3), and the triangles' indices in leaf order.

    The tree is complete: node 1 is the root, and node n has the children 2n and 2n + 1. A few
    triangles appear twice, so that all leaves hold the same number.
    """
    depth = max(math.ceil(math.log2(len(corners) / 4)), 0)
    leaves = 2**depth
    order = np.resize(np.arange(len(corners)), leaves * math.ceil(len(corners) / leaves))
    centres = corners.mean(axis=1)
    for level in range(depth):  # halve every node of this level along its longest side
        nodes = order.reshape(2**level, -1)
        axes = np.ptp(centres[nodes], axis=1).argmax(axis=-1)
        order = np.take_along_axis(nodes, centres[nodes, axes[:, None]].argsort(), axis=1).ravel()

    points = corners[order].reshape(leaves, -1, 3)
    boxes = np.zeros((2 * leaves, 2, 3))
    boxes[leaves:] = np.stack([points.min(axis=1) - 1e-5, points.max(axis=1) + 1e-5], axis=1)
    for level in reversed(range(depth)):
        children = boxes[2 ** (level + 1) : 2 ** (level + 2)].reshape(-1, 4, 3)
        boxes[2**level : 2 ** (level + 1)] = np.stack([children.min(1), children.max(1)], axis=1)
    return boxes, order
