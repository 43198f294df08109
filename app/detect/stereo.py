"""Detecting stereo pairs, whose two halves look alike."""

import numpy as np

from ..arrays import Floats
from ..formats.picture import Picture
from .seams import LEVEL
from .thumbnail import Thumbnail, averaged

_AXES = {"over-under": 0, "side-by-side": 1}
_SHIFTS = (-4, -2, -1, -0.5, 0, 0.5, 1, 2, 4)  # in 256ths of the frame's width


def find_stereo(thumbnail: Thumbnail, *, needs_parallax: bool) -> str | None:
    """Return "over-under" or "side-by-side" if the picture is a stereo pair, or else None.

    A symmetrical sky also has similar halves. `needs_parallax` rules that out, by requiring the
    small sideways shifts that there are between two eyes' views.
    """
    if min(thumbnail.shades.shape[:2]) < 32:
        return None
    shades = averaged(thumbnail.shades, 256, 128)
    for arrangement, axis in _AXES.items():
        first, second = np.split(shades, 2, axis)
        if _are_alike(first, second, axis) and (not needs_parallax or _has_parallax(first, second)):
            return arrangement
    return None


def has_unlike_sides(thumbnail: Thumbnail) -> bool:
    """Tell whether the left and right halves differ too much to be a side-by-side pair."""
    left, right = np.split(averaged(thumbnail.shades, 16, 1), 2, axis=1)
    difference = _difference(left, right)
    return difference > LEVEL / 2 and difference > 0.5 * _difference(left, np.roll(right, 4, 1))


def first_eye(picture: Picture, arrangement: str | None) -> Picture:
    """Return the top or the left half. With no arrangement, return the whole."""
    if arrangement is None:
        return picture
    if arrangement == "over-under":
        return picture.top_left(picture.width, max(picture.height // 2, 1))
    return picture.top_left(max(picture.width // 2, 1), picture.height)


def _are_alike(first: Floats, second: Floats, axis: int) -> bool:
    """Tell whether two halves match far better as they are than with one shifted a long way.

    The comparison rejects plain and repeating patterns, which match even when shifted.
    """
    first, second = averaged(first, 32, 16), averaged(second, 32, 16)
    length = first.shape[axis]
    others = [np.roll(second, eighths * length // 8, axis) for eighths in range(2, 7)]
    unrelated = min(_difference(first, other) for other in others)
    # A single panorama whose floor reflects its sky can have similar halves too. Reject halves that
    # match about as well with one flipped upside down.
    if axis == 0:
        unrelated = min(unrelated, 2 * _difference(first, second[::-1]))
    return unrelated > 2 * LEVEL and _difference(first, second) < 0.3 * unrelated


def _has_parallax(first: Floats, second: Floats) -> bool:
    """Tell whether the halves differ, and small sideways shifts, block by block, reduce that."""

    def in_blocks(shift: float) -> Floats:
        whole = int(np.floor(shift))
        moved = np.roll(second, whole, 1) * (1 - shift + whole)
        moved += np.roll(second, whole + 1, 1) * (shift - whole)
        return averaged(np.abs(first - moved).astype(np.float32), 8, 8)

    unshifted = in_blocks(0).mean()
    shifted = np.min([in_blocks(shift).mean(axis=-1) for shift in _SHIFTS], axis=0)
    return bool(unshifted > LEVEL / 2 and shifted.mean() < 0.75 * unshifted)


def _difference(first: Floats, second: Floats) -> float:
    return float(np.abs(first - second).mean())
