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
_REACHES = np.linspace(0.5, 1.5, 401)  # along a ray, in radii of a circle that fills its cell
_DARK = 0.2  # the corners of a real camera's frame hold flare and noise


def has_dark_corners(rows: Floats, count: int) -> bool:
    """Beside each of `count` circles, in these rows near the top or the bottom of a thumbnail."""
    corners = (np.arange(count)[:, None] + [0.02, 0.06, 0.94, 0.98]) / count
    light = rows[:, (corners.ravel() * rows.shape[1]).astype(int)].max(axis=-1)
    return bool(np.mean(light < _DARK) > 0.6)


def find_circles(thumbnail: Thumbnail, count: int) -> tuple[Circle, ...] | None:
    """`count` circles side by side that nearly fill the frame, or None if they are not there."""
    top, bottom = thumbnail.top_tenth, thumbnail.shades[-len(thumbnail.top_tenth) :]
    if min(thumbnail.shades.shape[:2]) < 24 or not has_dark_corners(
        np.vstack([top, bottom]), count
    ):
        return None
    cells = filling_circles(count, aspect=count)
    # Round, or squeezed along with a frame that was resized to another shape.
    likely = (filling_circles(count, thumbnail.aspect)[0], cells[0])
    radii = [(circle.radius_u, circle.radius_v) for circle in likely]
    fits = [
        [_fitted(thumbnail, cell, np.array(each)) for cell in cells]
        for each in dict.fromkeys(radii)
    ]
    best = max(fits, key=lambda pairs: min(share for _, share in pairs))
    circles, shares = zip(*best, strict=True)
    # A dark scene hides much of a rim, and the frame may cut some off.
    if min(shares) < 0.15 or np.mean(shares) < 0.3 or not _stand_out(thumbnail, circles):
        return None
    return circles


def _fitted(thumbnail: Thumbnail, cell: Circle, radii: Floats) -> tuple[Circle, float]:
    """The circle along which the light falls most, and the share of it at which it does."""
    falls = _falls(thumbnail, cell, radii)
    rays = np.arange(_RAYS)

    # Every likely circle is tried (Hough's method). A ray meets it at about radius + offset · way.
    offsets = (texel_centres(21, 21).reshape(-1, 2) - 0.5) * 0.315
    reaches = np.arange(0.8, 1.15, 0.015)[:, None, None] + offsets @ _OUTWARDS.T
    steps = np.searchsorted(_REACHES, reaches.reshape(-1, _RAYS))
    rough = steps[falls[rays, steps].sum(axis=1).argmax()]

    nearby = rough[:, None] + np.arange(-12, 13)
    # The fall is as great for some way across a sharp rim, whose place is in the middle of that.
    peaks = falls[rays[:, None], nearby]
    is_rim = peaks.max(axis=1) > 0.15
    weights = peaks >= 0.9 * peaks.max(axis=1, keepdims=True)
    reach = (weights * _REACHES[nearby]).sum(axis=1) / weights.sum(axis=1)
    points = (_OUTWARDS * reach[:, None])[is_rim]
    if len(points) < _RAYS // 8:
        return cell, 0.0
    pixel = float((1 / (radii * thumbnail.shades.shape[1::-1])).max())
    centre, radius = _circle_through(points)
    points = points[np.abs(np.linalg.norm(points - centre, axis=1) - radius) < max(pixel, 0.015)]
    if len(np.unique(np.sign(points - centre), axis=0)) < 3:  # one arc proves no circle
        return cell, 0.0
    centre, radius = _circle_through(points)
    if max(*np.abs(centre), abs(radius - 1)) < max(0.6 * pixel, 0.005):  # drawn to fit exactly
        centre, radius = np.zeros(2), 1.0
    numbers = [*((cell.u, cell.v) + centre * radii), *(radius * radii)]
    return Circle(*map(float, numbers)), len(points) / _RAYS


def _falls(thumbnail: Thumbnail, cell: Circle, radii: Floats) -> Floats:
    """How sharply the light falls to darkness at each step of each ray from the cell's centre."""
    offsets = _OUTWARDS[:, None] * _REACHES[:, None] * radii
    light = thumbnail.look(offsets + np.array([cell.u, cell.v])).max(axis=-1)
    sums = np.cumsum(light, axis=1)
    inner, outer = sums - np.roll(sums, 10, axis=1), np.roll(sums, -10, axis=1) - sums
    inner, outer = inner / 10, outer / 10
    is_in_cell = (np.abs(offsets) < (cell.radius_u, cell.radius_v)).all(axis=-1)
    counts = np.roll(is_in_cell, -10, axis=1) & (outer < 2 * _DARK)
    counts[:, :10] = counts[:, -10:] = False
    return np.where(counts, (inner - outer).clip(0) / (np.abs(inner) + 0.1), 0)


def _circle_through(points: Floats) -> tuple[Floats, float]:
    """By least squares, as x² + y² = 2ax + 2by + c is linear in a, b and c."""
    terms = np.column_stack([2 * points, np.ones(len(points))])
    solution = np.linalg.lstsq(terms, (points**2).sum(axis=1))[0]
    return solution[:2], math.sqrt(max(solution[2] + solution[:2] @ solution[:2], 0))


def _stand_out(thumbnail: Thumbnail, circles: tuple[Circle, ...]) -> bool:
    """Whether the frame is dark outside the circles, and clearly brighter inside."""
    uv = texel_centres(96, 64)
    light = thumbnail.look(uv).max(axis=-1)
    radius = np.min(
        [np.linalg.norm((uv - (c.u, c.v)) / (c.radius_u, c.radius_v), axis=-1) for c in circles], 0
    )
    outside, rim = light[radius > 1.12], light[(radius > 0.7) & (radius < 0.95)]
    if not outside.size:
        return False
    is_dark = np.percentile(outside, 85) < _DARK
    edge = light[(radius > 0.88) & (radius < 0.96)]
    ends_sharply = np.percentile(edge, 75) > 0.5 * np.median(light[radius < 0.7])  # unlike a glow
    return bool(is_dark and ends_sharply and np.median(rim) > 2 * np.median(outside) + 2 * LEVEL)
