"""A bounding volume hierarchy over triangles, laid out for `trace.wgsl`."""

import numpy as np

from .mesh import ALBEDO, KIND, POSITION, Floats, Indices, Kind

LEAF_THINNING = 4


def thin_foliage(triangles: Floats) -> Floats:
    """Swap small leaves for fewer, larger ones of equal area: bounced light cannot tell."""
    corners = triangles[..., POSITION]
    is_leaf = (triangles[:, 0, KIND] == Kind.LEAF) & (np.ptp(corners, axis=1).max(axis=1) < 0.25)
    kept = triangles[is_leaf][::LEAF_THINNING].copy()
    middle = kept[..., POSITION].mean(axis=1, keepdims=True)
    kept[..., POSITION] = middle + (kept[..., POSITION] - middle) * np.sqrt(LEAF_THINNING)
    return np.concatenate([triangles[~is_leaf], kept])


def running_area(bounds: Floats, group: Indices) -> Floats:
    """Surface area of the box around each prefix of a group. Bounds are (-low, high) rows."""
    # Lifting each group above the one before restarts the running maximum.
    lift = group * 1000.0
    reach = np.maximum.accumulate(bounds + lift, axis=1) - lift
    x, y, z = reach[:3] + reach[3:]
    return np.asarray(x * y + y * z + z * x)


def build_hierarchy(triangles: Floats) -> tuple[Floats, Floats]:
    """Return (nodes, triangles) as rows of four floats.

    A node is (low, next node on a miss), (high, triangle or -1). Nodes are in depth-first order,
    so a hit always continues at the following one and the shader needs no stack. All nodes of a
    level are split at once, by the surface area heuristic (MacDonald and Booth, 1990).
    """
    corners = triangles[..., POSITION]
    bounds = np.vstack([-corners.min(axis=1).T, corners.max(axis=1).T])
    ranks = np.argsort(np.argsort(bounds[3:] - bounds[:3], axis=1, kind="stable"), axis=1)
    nodes = np.zeros((2 * len(corners) - 1, 8), np.float32)
    members: Indices = np.arange(len(corners))
    ids, counts = np.array([0]), np.array([len(corners)])
    while True:
        starts = np.cumsum(counts) - counts
        box = np.maximum.reduceat(bounds[:, members], starts, axis=1) + 1e-4
        held = np.where(counts == 1, members[starts], -1)
        nodes[ids] = np.column_stack([-box[:3].T, ids + 2 * counts - 1, box[3:].T, held])

        members = members[np.repeat(counts > 1, counts)]
        ids, counts = ids[counts > 1], counts[counts > 1]
        if len(ids) == 0:
            break
        members, left = best_splits(bounds, ranks, members, counts)
        ids = np.column_stack([ids + 1, ids + 2 * left]).ravel()
        counts = np.column_stack([left, counts - left]).ravel()

    # A triangle is one corner and two edges, with its albedo in the fourth column.
    edges = corners - corners[:, :1] * np.array([[0], [1], [1]])
    packed = np.concatenate([edges, triangles[:, 0, ALBEDO, None]], axis=-1)
    return nodes.reshape(-1, 4), packed.reshape(-1, 4)


def best_splits(
    bounds: Floats, ranks: Indices, members: Indices, counts: Indices
) -> tuple[Indices, Indices]:
    """Sort each group along its best axis, and say how many of its members go left."""
    starts = np.cumsum(counts) - counts
    group = np.repeat(np.arange(len(counts)), counts)
    place = np.arange(len(members))
    left = place - starts[group]
    right = counts[group] - left
    orders = np.array([members[np.argsort(group * len(rank) + rank[members])] for rank in ranks])
    costs = np.empty(orders.shape)
    for cost, order in zip(costs, orders, strict=True):
        ordered = bounds[:, order]
        area_left = np.roll(running_area(ordered, group), 1)
        area_right = running_area(ordered[:, ::-1], -group[::-1])[::-1]
        # The small last term breaks ties towards the middle, which keeps the tree shallow.
        cost[:] = area_left * left + area_right * right + 1e-7 * np.abs(left - right)
    costs[:, starts] = np.inf
    lowest = costs.min(axis=0)
    is_best = lowest == np.minimum.reduceat(lowest, starts)[group]
    cut = np.maximum.reduceat(np.where(is_best, place, 0), starts)
    return orders[costs[:, cut].argmin(axis=0)[group], place], cut - starts
