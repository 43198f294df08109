"""Detecting how a 360° camera's two fisheye images are rotated.

Cameras often mount their sensors sideways to save room.
"""

from dataclasses import replace

import numpy as np

from ..layouts.dual_fisheye import DualFisheye
from .seams import FAINT, LEVEL, binned
from .shapes import RESIZE_SLACK, SPHERE_ASPECT
from .sweeps import is_surely_a_panorama
from .thumbnail import Thumbnail, Thumbnails
from .upright import lens_uprightness

_CLEARLY_BETTER = 0.7  # how much higher an unusual roll must score in uprightness

_LEAST_HEIGHT = 64  # in pixels; in a smaller picture, the lenses overlap by too few to compare
_BETTER_SEAM = 0.7  # turning one circle over must cut the mismatch to this share of what it was
_TRUE_OVERLAP = 0.3  # two real lenses mismatch by less than this share of what unrelated ones do
_BREAK_STEP = 1.5  # a step this many times any near it is a break between two pictures
# A blank band lies below the circles if their bottoms and their centres are higher than these, as
# fractions of the height from the top.
_BOTTOM_ABOVE_BAND, _CENTRE_ABOVE_BAND = 0.95, 0.48


def matched(thumbnail: Thumbnail, lens: DualFisheye) -> DualFisheye:
    """Return `lens`, with its second circle upside down if that clearly improves the seam."""
    first, last = lens.circles
    upside_down = replace(last, radius_u=-last.radius_u, radius_v=-last.radius_v)
    other = replace(lens, circles=(first, upside_down))
    return (
        other
        if _mismatch(thumbnail, other) + LEVEL < _BETTER_SEAM * _mismatch(thumbnail, lens)
        else lens
    )


def are_unmasked(views: Thumbnails) -> bool:
    """Tell whether a 2:1 picture is two fisheyes whose corners were not blacked out.

    Such a picture breaks down its middle, yet its two circles agree where they overlap.
    """
    if (
        abs(views.picture.aspect - SPHERE_ASPECT) > RESIZE_SLACK
        or views.picture.height < _LEAST_HEIGHT
    ):
        return False
    if views.top_rules_out(_is_one_piece) or _is_one_piece(views.whole):
        return False
    if is_surely_a_panorama(views.whole):
        return False
    lens = with_best_span(views.whole, DualFisheye())
    first, last = lens.circles
    mirrored = replace(lens, circles=(first, replace(last, radius_u=-last.radius_u)))
    unrelated = _mismatch(views.whole, mirrored, inwards=0)
    return _mismatch(views.whole, lens, inwards=0) + FAINT < _TRUE_OVERLAP * unrelated


def with_best_span(thumbnail: Thumbnail, lens: DualFisheye) -> DualFisheye:
    """Return the lens with the span, in whole degrees, at which its circles agree best."""

    def misfit(span_deg: int) -> float:
        return _mismatch(thumbnail, lens.spanning(float(span_deg)), inwards=0, arcs=192)

    roughly_deg = min(range(182, 230, 4), key=misfit)
    return lens.spanning(float(min(range(roughly_deg - 2, roughly_deg + 3), key=misfit)))


def _is_one_piece(thumbnail: Thumbnail) -> bool:
    """Tell whether the picture changes no more across its middle than it does nearby."""
    middle = thumbnail.shades.shape[1] // 2
    columns = binned(thumbnail.shades[:, middle - 9 : middle + 9].swapaxes(0, 1))
    steps = np.abs(np.diff(columns, axis=0)).mean(axis=(1, 2))
    return bool(steps[8] < _BREAK_STEP * np.delete(steps, 8).max() + FAINT)


def likely_roll_deg(thumbnail: Thumbnail, lens: DualFisheye) -> float:
    """Return 0 for upright lenses, or ±90 for lenses on their sides.

    The seam cannot tell, because a roll turns both images together. So assume the usual mounting
    for this kind of frame, unless another roll makes the scene look clearly more upright.
    """
    first, last = lens.circles
    # A Ricoh Theta, whose lenses lie sideways, leaves a blank band below the circles.
    has_band_below = first.v + first.radius_v < _BOTTOM_ABOVE_BAND and first.v < _CENTRE_ABOVE_BAND
    usual = [90.0 if has_band_below else 0.0]
    # Circles that are 180° apart were probably each turned 90°, in opposite directions.
    if last.radius_v < 0:
        usual = [90.0, -90.0]
    return max(
        (0.0, 90.0, -90.0),
        key=lambda roll: (
            lens_uprightness(thumbnail, lens, roll) + _CLEARLY_BETTER * (roll in usual)
        ),
    )


def _mismatch(
    thumbnail: Thumbnail, lens: DualFisheye, inwards: float = 0.03, arcs: int = 24
) -> float:
    """Return how much the two lenses' images differ along the seam between them.

    Differences are averaged over each of `arcs` parts of the seam; long parts hide parallax.
    `inwards` moves the samples towards each lens's centre, away from its dark rim.
    """
    bearings = np.linspace(0, 2 * np.pi, 24 * 16, endpoint=False)
    seam = np.stack([np.cos(bearings), np.sin(bearings), 0 * bearings], axis=-1)
    first, last = (
        thumbnail.look(lens.uv_in_circle(index, seam + np.array([0, 0, towards * inwards])))
        for index, towards in enumerate((-1, 1))
    )
    difference = (first - last).reshape(arcs, -1, 3).mean(axis=1)
    return float(np.abs(difference - difference.mean(axis=0)).mean())  # exposures may differ
