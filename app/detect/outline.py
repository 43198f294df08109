"""Finding one circle anywhere in a frame, on a ground of any plain colour.

The ground here is the background around the circle, and its colour is taken from the corners. Each
row and column gives the points where the ground ends. A circle is fitted to as many of those as
agree (RANSAC), so that a caption or a dark part of the scene does not pull it aside.
"""

import math

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from ..layouts.disc import Circle
from .circles import LEAST_SIDE, circle_through, has_dark_corners
from .seams import LEVEL

_TRIALS = 600  # how many circles to try, each through three random points

# A ground is plain if its noise is below these. A lens's black surround may hold flare.
_GROUND_NOISE, _DARK_GROUND_NOISE = 0.03, 0.1
_DARK_GROUND = 0.2  # a ground darker than this may be such a surround
# In the top rows alone: differences from the corners' colour.
_PLAIN_CORNERS = 2 * LEVEL  # the corners themselves differ by less
_ALL_GROUND, _CLEARLY_PICTURE = 3 * LEVEL, 16 * LEVEL  # between these lies a panorama's gradient

# Telling a photo in a border from a circle.
_OCCUPIED_SHARE = 0.1  # a row or column with less picture in it holds only specks or a caption
_LEAST_BOX_SIDE = 8  # in pixels; a smaller box has no corners to test
_FILLED_CORNERS = 3  # of the box's four; a circle fills none

# Fitting a circle.
_LEAST_POINTS = 40  # fewer fit some circle by chance
_LEAST_DETERMINANT = 1e-3  # below this, three points lie nearly on a line
_ON_RIM_RADII, _ON_RIM_PIXELS = 0.012, 1.5  # a point within either distance is on the rim
# The rim must be found in this share of the 5° arcs that are in the frame, in this many at least,
# and in this many quadrants. Less could be any curve in a photo.
_LEAST_ARC_SHARE, _LEAST_ARCS, _LEAST_QUADRANTS = 0.4, 14, 3

# Checking a circle. These zones are in radii from its centre, and leave out the rim's blur.
_INSIDE_END, _OUTSIDE_START = 0.95, 1.06
_EDGE_HALF_WIDTH = 0.03  # the edge is a thin ring about `_INSIDE_END`
_LEAST_OUTSIDE_SHARE = 0.02  # of the frame; with less, there is no ground to compare
_MOST_PICTURE_OUTSIDE, _LEAST_PICTURE_INSIDE = 0.08, 0.3  # the shares that differ from the ground
# At its edge, a lens keeps more than this share of the whole circle's contrast, and a glow less.
_SHARP_EDGE_SHARE = 0.4


def find_outline(
    shades: Floats, aspect: float, least_radius: float, must_be_sharp: bool
) -> Circle | None:
    """Return the circle in `shades`, or None if there is none.

    `shades` are a thumbnail's, or a part of them, and `aspect` is the shape that they stand for.
    `least_radius` is a fraction of the shorter side. `must_be_sharp` rules out a soft glow.
    """
    if min(shades.shape[:2]) < LEAST_SIDE or (contrast := _off_the_ground(shades)) is None:
        return None
    if must_be_sharp or not has_dark_corners(shades[:4], 1):
        return _outline(contrast, aspect, least_radius, must_be_sharp=True)
    # On black, a dark rim may hardly show. If that fails, try again at a quarter of the contrast,
    # which hides glints on the lens's barrel.
    tries = (_outline(contrast / each, aspect, least_radius, False) for each in (1, 4))
    return next(filter(None, tries), None)


def _outline(
    contrast: Floats, aspect: float, least_radius: float, must_be_sharp: bool
) -> Circle | None:
    is_picture = contrast > 1
    # From here on, lengths are in frame heights, so that a circle is round.
    pixel = np.array([aspect / contrast.shape[1], 1 / contrast.shape[0]])
    points = _ends_of_lines(is_picture) * pixel
    if len(points) < _LEAST_POINTS or _is_a_rectangle(is_picture):
        return None
    if (fit := _best_circle(points, aspect, pixel.max(), least_radius)) is None:
        return None
    centre, radius, rim = fit

    rows, columns = np.indices(is_picture.shape)[:, ::3, ::3] + 0.5
    distance = np.hypot(columns * pixel[0] - centre[0], rows * pixel[1] - centre[1]) / radius
    outside, inside = (
        is_picture[::3, ::3][part] for part in (distance > _OUTSIDE_START, distance < _INSIDE_END)
    )
    stands_out = (
        outside.size > _LEAST_OUTSIDE_SHARE * distance.size
        and outside.mean() < _MOST_PICTURE_OUTSIDE
        and inside.mean() > _LEAST_PICTURE_INSIDE
    )
    if not stands_out or not _goes_round(rim - centre, centre, radius, aspect):
        return None
    is_edge = abs(distance - _INSIDE_END) < _EDGE_HALF_WIDTH
    edge, whole = (contrast[::3, ::3][part] for part in (is_edge, distance < 1))
    if must_be_sharp and np.percentile(edge, 75) < _SHARP_EDGE_SHARE * np.percentile(whole, 75):
        return None
    return Circle(*map(float, (centre[0] / aspect, centre[1], radius / aspect, radius)))


def has_plain_corners(top: Floats) -> bool:
    """Tell whether the top rows of a thumbnail have one colour at both ends, and not in between."""
    width = top.shape[1]
    ends = np.hstack([top[:, : width // 50 + 1], top[:, -(width // 50 + 1) :]])
    ground = np.median(ends, axis=(0, 1))
    is_plain = np.percentile(np.abs(ends - ground).max(axis=-1), 80) < _PLAIN_CORNERS
    # Near a panorama's top, whole rows share the zenith's colour, and then drift from it together.
    departures = np.abs(top - ground).max(axis=-1)
    return bool(
        is_plain and (departures.max() < _ALL_GROUND or (departures > _CLEARLY_PICTURE).any())
    )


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
    # Take the second noisiest corner, as one may hold a caption.
    noise = np.sort(np.percentile(np.abs(corners - ground).max(axis=-1), 80, axis=1))[2]
    if noise > (_DARK_GROUND_NOISE if ground.max() < _DARK_GROUND else _GROUND_NOISE):
        return None
    return np.asarray(np.abs(shades - ground).max(axis=-1) / (1.5 * noise + 10 * LEVEL))


def _is_a_rectangle(is_picture: NDArray[np.bool_]) -> bool:
    """Tell whether it fills the corners of its bounding box, as a photo in a border does."""
    rows, columns = (np.nonzero(is_picture.mean(axis=axis) > _OCCUPIED_SHARE)[0] for axis in (1, 0))
    if min(len(rows), len(columns)) < _LEAST_BOX_SIDE:
        return False
    return bool(is_picture[np.ix_(rows[[3, -4]], columns[[3, -4]])].sum() >= _FILLED_CORNERS)


def _ends_of_lines(is_picture: NDArray[np.bool_]) -> Floats:
    """Return (x, y) where the picture starts and ends in each row and column, within the frame."""
    points = []
    for lines, order in ((is_picture, [0, 1]), (is_picture.T, [1, 0])):
        length = lines.shape[1]
        runs = lines[:, :-2] & lines[:, 1:-1] & lines[:, 2:]  # three in a row, to skip specks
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
    is_triangle = np.abs(np.linalg.det(terms)) > _LEAST_DETERMINANT
    squares = (triples**2).sum(axis=-1, keepdims=True)
    solved = np.linalg.solve(terms[is_triangle], squares[is_triangle])[..., 0]
    centres = solved[:, :2]
    radii = np.sqrt(solved[:, 2] + (centres**2).sum(axis=1))
    is_likely = (radii > least_radius * min(aspect, 1)) & (radii < math.hypot(aspect, 1) / 2)
    if not is_likely.any():
        return None
    centres, radii = centres[is_likely], radii[is_likely]

    slack = np.maximum(_ON_RIM_RADII * radii, _ON_RIM_PIXELS * pixel)[:, None]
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
    return bool(
        len(found) >= max(_LEAST_ARC_SHARE * in_frame.sum(), _LEAST_ARCS)
        and len(np.unique(found // 18)) >= _LEAST_QUADRANTS
    )
