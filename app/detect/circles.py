"""Finding bright circles on black: one for a mirror ball, and two for a pair of fisheye lenses."""

import math

import numpy as np

from ..arrays import Floats
from ..directions import texel_centres
from ..layouts.disc import Circle, filling_circles
from .seams import LEVEL
from .thumbnail import Thumbnail

_RAYS = 120
_BEARINGS = (np.arange(_RAYS) + 0.5) * math.tau / _RAYS
_OUTWARDS = np.stack([np.cos(_BEARINGS), np.sin(_BEARINGS)], axis=-1)
# Distances to sample along each ray, where 1 is the radius of a circle that fills its cell.
_REACHES = np.linspace(0.5, 1.5, 401)
_DARK = 0.2  # well above black, as a real camera's corners hold flare and noise

_DARK_CORNER_SHARE = 0.6  # of the corners' pixels; a caption or flare may light the rest
LEAST_SIDE = 24  # in pixels; a smaller thumbnail shows no rim that could be traced

# Finding a rim. A fall is a drop in brightness along a ray, as a share of the brightness before it.
_LEAST_FALL = 0.15  # a smaller one is shading in the scene
_NEAR_PEAK = 0.9  # falls this close to a ray's largest belong to the same edge
_BRIGHTEST_SURROUND = 2 * _DARK  # just outside a rim, where flare is strongest
_LEAST_RIM_POINTS = _RAYS // 8  # fewer do not fix a circle
_LEAST_QUADRANTS = 3  # a shorter arc may be any curve in the scene
_ON_RIM = 0.015  # in radii; a point further from the fitted circle is something else
_SNAP_PIXELS, _SNAP_RADII = 0.6, 0.005  # a fit this close to filling its cell is taken to fill it
# The share of rays that must find a rim: in each circle, and on average.
_LEAST_RIM_SHARE, _LEAST_MEAN_RIM_SHARE = 0.15, 0.3

# The zones that `_stand_out` compares, in radii from a circle's centre.
_MIDDLE_END, _RING_END = 0.7, 0.95  # the ring starts where the middle ends
_EDGE_START, _EDGE_END = 0.88, 0.96
_OUTSIDE_START = 1.12
_SHARP_EDGE_SHARE = 0.5  # of the middle's brightness; a lens keeps more at its edge, a glow less
_RING_CONTRAST, _RING_MARGIN = 2, 2 * LEVEL  # by which the ring must outshine the outside


def has_dark_corners(rows: Floats, count: int) -> bool:
    """Tell whether the corners around `count` side-by-side circles are mostly dark.

    `rows` are taken from near the top or the bottom of a thumbnail.
    """
    corners = (np.arange(count)[:, None] + [0.02, 0.06, 0.94, 0.98]) / count
    light = rows[:, (corners.ravel() * rows.shape[1]).astype(int)].max(axis=-1)
    return bool(np.mean(light < _DARK) > _DARK_CORNER_SHARE)


def find_circles(thumbnail: Thumbnail, count: int) -> tuple[Circle, ...] | None:
    """Return `count` side-by-side circles that nearly fill the frame, or None if there are none."""
    top, bottom = thumbnail.top_tenth, thumbnail.shades[-len(thumbnail.top_tenth) :]
    if min(thumbnail.shades.shape[:2]) < LEAST_SIDE or not has_dark_corners(
        np.vstack([top, bottom]), count
    ):
        return None
    cells = filling_circles(count, aspect=count)
    # Try true circles, and the ellipses that they become if the frame was resized unevenly.
    likely = (filling_circles(count, thumbnail.aspect)[0], cells[0])
    radii = [(circle.radius_u, circle.radius_v) for circle in likely]
    fits = [
        [_fitted(thumbnail, cell, np.array(each)) for cell in cells]
        for each in dict.fromkeys(radii)
    ]
    best = max(fits, key=lambda pairs: min(share for _, share in pairs))
    circles, shares = zip(*best, strict=True)
    # Only part of each rim need be found: a dark scene hides much, and the frame may crop it.
    if (
        min(shares) < _LEAST_RIM_SHARE
        or np.mean(shares) < _LEAST_MEAN_RIM_SHARE
        or not _stand_out(thumbnail, circles)
    ):
        return None
    return circles


def _fitted(thumbnail: Thumbnail, cell: Circle, radii: Floats) -> tuple[Circle, float]:
    """Fit a circle to the bright-to-dark edge in `cell`, one circle's share of the frame.

    Return the circle, and the fraction of rays on which its rim was found. A coarse search picks a
    circle, each ray finds the rim near it, and least squares fits those points.
    """
    falls = _falls(thumbnail, cell, radii)
    rays = np.arange(_RAYS)

    # Score every likely centre and radius (a Hough transform). A ray meets a circle whose centre is
    # slightly offset at a distance of about radius + dot(offset, ray direction).
    offsets = (texel_centres(21, 21).reshape(-1, 2) - 0.5) * 0.315
    reaches = np.arange(0.8, 1.15, 0.015)[:, None, None] + offsets @ _OUTWARDS.T
    steps = np.searchsorted(_REACHES, reaches.reshape(-1, _RAYS))
    rough = steps[falls[rays, steps].sum(axis=1).argmax()]

    nearby = rough[:, None] + np.arange(-12, 13)
    # At a sharp rim the drop is equally large for several steps, so take the middle of them.
    peaks = falls[rays[:, None], nearby]
    is_rim = peaks.max(axis=1) > _LEAST_FALL
    weights = peaks >= _NEAR_PEAK * peaks.max(axis=1, keepdims=True)
    reach = (weights * _REACHES[nearby]).sum(axis=1) / weights.sum(axis=1)
    points = (_OUTWARDS * reach[:, None])[is_rim]
    if len(points) < _LEAST_RIM_POINTS:
        return cell, 0.0
    pixel = float((1 / (radii * thumbnail.shades.shape[1::-1])).max())
    centre, radius = circle_through(points)
    points = points[np.abs(np.linalg.norm(points - centre, axis=1) - radius) < max(pixel, _ON_RIM)]
    if len(np.unique(np.sign(points - centre), axis=0)) < _LEAST_QUADRANTS:
        return cell, 0.0
    centre, radius = circle_through(points)
    # A circle this close to filling its cell was probably drawn to fill it exactly.
    if max(*np.abs(centre), abs(radius - 1)) < max(_SNAP_PIXELS * pixel, _SNAP_RADII):
        centre, radius = np.zeros(2), 1.0
    numbers = [*((cell.u, cell.v) + centre * radii), *(radius * radii)]
    return Circle(*map(float, numbers)), len(points) / _RAYS


def _falls(thumbnail: Thumbnail, cell: Circle, radii: Floats) -> Floats:
    """Return the relative drop in brightness at each step of each ray from the cell's centre.

    It compares the ten steps before with the ten after, and is 0 unless those after are dark and
    inside the cell.
    """
    offsets = _OUTWARDS[:, None] * _REACHES[:, None] * radii
    light = thumbnail.look(offsets + np.array([cell.u, cell.v])).max(axis=-1)
    sums = np.cumsum(light, axis=1)
    inner, outer = sums - np.roll(sums, 10, axis=1), np.roll(sums, -10, axis=1) - sums
    inner, outer = inner / 10, outer / 10
    is_in_cell = (np.abs(offsets) < (cell.radius_u, cell.radius_v)).all(axis=-1)
    counts = np.roll(is_in_cell, -10, axis=1) & (outer < _BRIGHTEST_SURROUND)
    counts[:, :10] = counts[:, -10:] = False
    return np.where(counts, (inner - outer).clip(0) / (np.abs(inner) + 0.1), 0)


def circle_through(points: Floats) -> tuple[Floats, float]:
    """Return the centre and radius of the least-squares circle through `points`.

    The circle x² + y² = 2ax + 2by + c is linear in a, b and c, and its centre is (a, b).
    """
    terms = np.column_stack([2 * points, np.ones(len(points))])
    solution = np.linalg.lstsq(terms, (points**2).sum(axis=1))[0]
    return solution[:2], math.sqrt(max(solution[2] + solution[:2] @ solution[:2], 0))


def _stand_out(thumbnail: Thumbnail, circles: tuple[Circle, ...]) -> bool:
    """Tell whether the frame is dark outside the circles, and clearly brighter inside."""
    uv = texel_centres(96, 64)
    light = thumbnail.look(uv).max(axis=-1)
    radius = np.min(
        [np.linalg.norm((uv - (c.u, c.v)) / (c.radius_u, c.radius_v), axis=-1) for c in circles], 0
    )
    outside = light[radius > _OUTSIDE_START]
    ring = light[(radius > _MIDDLE_END) & (radius < _RING_END)]
    if not outside.size:
        return False
    is_dark = np.percentile(outside, 85) < _DARK
    edge = light[(radius > _EDGE_START) & (radius < _EDGE_END)]
    # A soft glow on black fades towards its edge, whereas a lens's image stays bright.
    ends_sharply = np.percentile(edge, 75) > _SHARP_EDGE_SHARE * np.median(
        light[radius < _MIDDLE_END]
    )
    is_brighter = np.median(ring) > _RING_CONTRAST * np.median(outside) + _RING_MARGIN
    return bool(is_dark and ends_sharply and is_brighter)
