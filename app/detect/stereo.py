"""Detecting stereo pairs, whose two halves look alike."""

import numpy as np

from ..arrays import Floats
from ..formats.picture import Picture
from .seams import FAINT, LEVEL
from .thumbnail import Thumbnail, averaged

_AXES = {"over-under": 0, "side-by-side": 1}
_SHIFTS = (-4, -2, -1, -0.5, 0, 0.5, 1, 2, 4)  # parallax, in 256ths of the frame's width
_LEAST_SIDE = 32  # in pixels; a smaller picture shows too little to compare
_LEFT_AFTER_SHIFTS = 0.75  # shifts leave less than this share of the difference between two eyes

# Two halves' difference, as a share of their difference once one is shifted a long way.
_ALIKE = 0.3  # two eyes differ by less than this
_UNLIKE = 0.5  # halves that differ by more are not eyes, even judging by their top rows alone
_LEAST_DETAIL = 2 * LEVEL  # plainer halves match however they are shifted


def matching_halves(thumbnail: Thumbnail) -> str | None:
    """Return "over-under" or "side-by-side" if two halves look alike, or else None."""
    if min(thumbnail.shades.shape[:2]) < _LEAST_SIDE:
        return None
    small = _small(thumbnail)
    for arrangement, axis in _AXES.items():
        first, second = np.split(small, 2, axis)
        if _are_alike(first, second, axis):
            return arrangement
    return None


def has_parallax(thumbnail: Thumbnail, arrangement: str) -> bool:
    """Tell whether the halves differ by small sideways shifts, as two eyes' views do.

    A sky that repeats itself has matching halves too, but no such shifts.
    """
    first, second = _halves(thumbnail, arrangement)

    def in_blocks(shift: float) -> Floats:
        whole = int(np.floor(shift))
        moved = np.roll(second, whole, 1) * (1 - shift + whole)
        moved += np.roll(second, whole + 1, 1) * (shift - whole)
        return averaged(np.abs(first - moved).astype(np.float32), 8, 8)

    unshifted = in_blocks(0).mean()
    shifted = np.min([in_blocks(shift).mean(axis=-1) for shift in _SHIFTS], axis=0)
    return bool(unshifted > FAINT and shifted.mean() < _LEFT_AFTER_SHIFTS * unshifted)


def are_mirror_images(thumbnail: Thumbnail, arrangement: str) -> bool:
    """Tell whether the halves match as well with one mirrored, as in a symmetrical studio."""
    first, second = (averaged(half, 32, 16) for half in _halves(thumbnail, arrangement))
    return _difference(first, second[:, ::-1]) < _difference(first, second) + LEVEL


def has_unlike_sides(thumbnail: Thumbnail) -> bool:
    """Tell whether the left and right halves differ too much to be a side-by-side pair."""
    left, right = np.split(averaged(thumbnail.shades, 16, 1), 2, axis=1)
    difference = _difference(left, right)
    return difference > FAINT and difference > _UNLIKE * _difference(left, np.roll(right, 4, 1))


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
    return unrelated > _LEAST_DETAIL and _difference(first, second) < _ALIKE * unrelated


def _small(thumbnail: Thumbnail) -> Floats:
    return averaged(thumbnail.shades, 256, 128)


def _halves(thumbnail: Thumbnail, arrangement: str) -> tuple[Floats, Floats]:
    first, second = np.split(_small(thumbnail), 2, _AXES[arrangement])
    return first, second


def _difference(first: Floats, second: Floats) -> float:
    return float(np.abs(first - second).mean())
