"""Finding one circle anywhere in a frame, on a ground of any plain colour.

The ground's colour is taken from the frame's corners. Each row and column gives the points where
the ground ends, and a circle is fitted to as many of those as agree (RANSAC), so that a caption or
a dark part of the scene does not pull it aside.
"""

import math

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from ..layouts.disc import Circle
from .circles import circle_through, has_dark_corners
from .seams import LEVEL

_TRIALS = 600


def find_outline(
    shades: Floats, aspect: float, least_radius: float, must_be_sharp: bool
) -> Circle | None:
    """`shades` are a thumbnail's, or a part of them, and `aspect` is the shape that they stand for.

    `least_radius` is a fraction of the shorter side. `must_be_sharp` rules out a soft glow.
    """
    if min(shades.shape[:2]) < 24 or (contrast := _off_the_ground(shades)) is None:
        return None
    if must_be_sharp or not has_dark_corners(shades[:4], 1):
        return _outline(contrast, aspect, least_radius, must_be_sharp=True)
    # On black, a dark rim may hardly show. The second try looks past glints on the lens's barrel.
    tries = (_outline(contrast / each, aspect, least_radius, False) for each in (1, 4))
    return next(filter(None, tries), None)


def _outline(
    contrast: Floats, aspect: float, least_radius: float, must_be_sharp: bool
) -> Circle | None:
    is_picture = contrast > 1
    # From here on, lengths are in frame heights, so that a circle is round.
    pixel = np.array([aspect / contrast.shape[1], 1 / contrast.shape[0]])
    points = _ends_of_lines(is_picture) * pixel
    if len(points) < 40 or _is_a_rectangle(is_picture):
        return None
    if (fit := _best_circle(points, aspect, pixel.max(), least_radius)) is None:
        return None
    centre, radius, rim = fit

    rows, columns = np.indices(is_picture.shape)[:, ::3, ::3] + 0.5
    distance = np.hypot(columns * pixel[0] - centre[0], rows * pixel[1] - centre[1]) / radius
    outside, inside = (is_picture[::3, ::3][part] for part in (distance > 1.06, distance < 0.95))
    stands_out = outside.size > 0.02 * distance.size and outside.mean() < 0.08 < 0.3 < inside.mean()
    if not stands_out or not _goes_round(rim - centre, centre, radius, aspect):
        return None
    edge, whole = (contrast[::3, ::3][part] for part in (abs(distance - 0.95) < 0.03, distance < 1))
    if must_be_sharp and np.percentile(edge, 75) < 0.4 * np.percentile(whole, 75):
        return None
    return Circle(*map(float, (centre[0] / aspect, centre[1], radius / aspect, radius)))


def has_plain_corners(top: Floats) -> bool:
    """Tell whether the top rows of a thumbnail have one colour at both ends, and not in between."""
    width = top.shape[1]
    ends = np.hstack([top[:, : width // 50 + 1], top[:, -(width // 50 + 1) :]])
    ground = np.median(ends, axis=(0, 1))
    is_plain = np.percentile(np.abs(ends - ground).max(axis=-1), 80) < 2 * LEVEL
    # Near a panorama's top, whole rows share the zenith's colour, and then drift from it together.
    departures = np.abs(top - ground).max(axis=-1)
    return bool(is_plain and (departures.max() < 3 * LEVEL or (departures > 16 * LEVEL).any()))


def _off_the_ground(shades: Floats) -> Floats | None:
    """Return how much each pixel differs from the corners, where up to 1 may be noise.

    Return None if the corners are not plain and alike.
    """
    rows, columns = (max(side // 20, 2) for side in shades.shape[:2])
    corners = np.array(
        [
            shades[down, across].reshape(-1, 3)
            for down in (slice(rows), slice(-rows, None))
            for across in (slice(columns), slice(-columns, None))
        ]
    )
    ground = np.median(corners, axis=(0, 1))
    # One corner may hold a caption.
    noise = np.sort(np.percentile(np.abs(corners - ground).max(axis=-1), 80, axis=1))[2]
    if noise > (0.1 if ground.max() < 0.2 else 0.03):  # a lens's black surround holds flare
        return None
    return np.asarray(np.abs(shades - ground).max(axis=-1) / (1.5 * noise + 10 * LEVEL))


def _is_a_rectangle(is_picture: NDArray[np.bool_]) -> bool:
    """Tell whether it fills the corners of its bounding box, as a photo in a border does."""
    rows, columns = (np.nonzero(is_picture.mean(axis=axis) > 0.1)[0] for axis in (1, 0))
    if min(len(rows), len(columns)) < 8:
        return False
    return bool(is_picture[np.ix_(rows[[3, -4]], columns[[3, -4]])].sum() >= 3)


def _ends_of_lines(is_picture: NDArray[np.bool_]) -> Floats:
    """Return (x, y) where the picture starts and ends in each row and column, within the frame."""
    points = []
    for lines, order in ((is_picture, [0, 1]), (is_picture.T, [1, 0])):
        length = lines.shape[1]
        runs = lines[:, :-2] & lines[:, 1:-1] & lines[:, 2:]  # a speck is no start
        (index,) = np.nonzero(runs.any(axis=1))
        for along in (runs[index].argmax(axis=1), length - runs[index, ::-1].argmax(axis=1)):
            is_inner = (along > 0) & (along < length)
            points.append(np.column_stack([along, index + 0.5])[is_inner][:, order])
    return np.concatenate(points)


def _best_circle(
    points: Floats, aspect: float, pixel: float, least_radius: float
) -> tuple[Floats, float, Floats] | None:
    """Return the centre, the radius, and the points that lie on the rim."""
    triples = points[np.random.default_rng(0).integers(len(points), size=(_TRIALS, 3))]
    terms = np.concatenate([2 * triples, np.ones((_TRIALS, 3, 1))], axis=-1)
    is_triangle = np.abs(np.linalg.det(terms)) > 1e-3
    squares = (triples**2).sum(axis=-1, keepdims=True)
    solved = np.linalg.solve(terms[is_triangle], squares[is_triangle])[..., 0]
    centres = solved[:, :2]
    radii = np.sqrt(solved[:, 2] + (centres**2).sum(axis=1))
    is_likely = (radii > least_radius * min(aspect, 1)) & (radii < math.hypot(aspect, 1) / 2)
    if not is_likely.any():
        return None
    centres, radii = centres[is_likely], radii[is_likely]

    slack = np.maximum(0.012 * radii, 1.5 * pixel)[:, None]
    past_rim = np.linalg.norm(points - centres[:, None], axis=-1) - radii[:, None]
    is_on_rim = np.abs(past_rim) < slack
    # A dark scene ends before the rim, but nothing should lie beyond it.
    best = (is_on_rim.sum(axis=1) - 0.5 * (past_rim > slack).sum(axis=1)).argmax()
    rim = points[is_on_rim[best]]
    centre, radius = circle_through(rim)
    return (centre, radius, rim) if radius > least_radius * min(aspect, 1) else None


def _goes_round(rim: Floats, centre: Floats, radius: float, aspect: float) -> bool:
    """Tell whether the rim was found along much of the part of the circle that is in the frame."""
    bearings = (np.arange(72) + 0.5) * math.tau / 72
    on_circle = centre + radius * np.column_stack([np.cos(bearings), np.sin(bearings)])
    in_frame = ((on_circle > 0) & (on_circle < (aspect, 1))).all(axis=1)
    found = np.unique((np.arctan2(rim[:, 1], rim[:, 0]) % math.tau / math.tau * 72).astype(int))
    return bool(len(found) >= max(0.4 * in_frame.sum(), 14) and len(np.unique(found // 18)) >= 3)
