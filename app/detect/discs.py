"""Finding the circles in a picture, and choosing the lens that made them."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ..base.spelling import spelled
from ..directions import texel_centres
from ..layouts.disc import Circle, Discs
from ..layouts.dual_fisheye import DualFisheye
from ..layouts.fisheye import Fisheye
from ..options.reading import ReadingOptions
from . import circles, fisheyes, one_circle, outline
from .detection import Basis, Finding, refuse_unused
from .seams import LEVEL
from .shapes import CROP_SLACK, SPHERE_ASPECT
from .thumbnail import Thumbnail, Thumbnails, averaged

Warn = Callable[[str], None]
# As fractions of the frame's shorter side. A smaller circle is more likely a thing in a photo.
_LEAST_RADIUS, _LEAST_NAMED_RADIUS = 0.3, 0.1

_LEAST_RADIUS_IN_A_SPHERE = 0.45  # in a 2:1 frame, a smaller circle is more likely a planet

# Aspect ratios of the frame.
_NARROWEST, _WIDEST = 0.4, 3.7  # cameras put circles in no frame beyond these
_NARROWEST_FOR_TWO, _WIDEST_FILLED_BY_TWO = 1.7, 2.1  # two circles fill 16:9 or 2:1
_NARROWEST_SQUARE, _WIDEST_SQUARE = 0.95, 1.05  # one circle fills a square

_LEAST_DETAIL = 2 * LEVEL  # plainer circles match each other whatever they are
_EYES_DIFFER = 0.4  # two eyes differ by less than this share of their detail; two lenses by more


def find_discs(views: Thumbnails) -> tuple[Circle, ...] | None:
    """Return the picture's one circle or two, or None if it has none."""
    aspect = views.picture.aspect
    if not _NARROWEST < aspect < _WIDEST:
        return None
    count = 2 if aspect > _NARROWEST_FOR_TWO else 1
    if not views.top_rules_out(lambda top: _speaks_against_circles(top, count)):
        fits_one = _NARROWEST_SQUARE < aspect < _WIDEST_SQUARE
        fits_two = _NARROWEST_FOR_TWO < aspect < _WIDEST_FILLED_BY_TWO
        if found := _circles(views.whole, count, fills_frame=fits_one or fits_two):
            return found
        may_be_a_sphere = abs(aspect - SPHERE_ASPECT) < CROP_SLACK
        least_radius = _LEAST_RADIUS_IN_A_SPHERE if may_be_a_sphere else _LEAST_RADIUS
        if count == 2 and (found := _circles(views.whole, 1, False, least_radius)):
            return found
    return DualFisheye().circles if fisheyes.are_unmasked(views) else None


def are_two_eyes(thumbnail: Thumbnail, found: Sequence[Circle]) -> bool:
    """Tell whether two circles show the same view, as VR180's do.

    A front and a back lens also share the sky above, the ground below and a dark rim. So what
    depends only on height or on the distance from the centre is taken out first.
    """
    if len(found) != 2:
        return False
    offsets = (2 * texel_centres(96, 96) - 1) * 0.9
    inside = np.hypot(*np.moveaxis(2 * texel_centres(16, 16) - 1, -1, 0)) < 1
    x, y = (2 * texel_centres(16, 16)[inside] - 1).T
    # Fit powers of height and of radius, and keep the rest. In a sideways lens, x is the height.
    heights = [each**power for each in (y, x) for power in range(1, 6)]
    shared = np.column_stack([x**0, *heights, (x**2 + y**2) ** 2])
    rests = []
    for each in found:
        shades = thumbnail.look((each.u, each.v) + offsets * (each.radius_u, each.radius_v))
        small = averaged(shades, 16, 16)[inside]
        rests.append((small - shared @ np.linalg.lstsq(shared, small)[0]).ravel())
    first, second = rests
    difference, total = np.abs(first - second).mean(), np.abs(first + second).mean()
    return bool(total > _LEAST_DETAIL and difference < _EYES_DIFFER * total)


def as_named(named: Discs, views: Thumbnails, options: ReadingOptions, warn: Warn) -> Finding:
    """Place a lens that the user named. If no circles can be seen, they fill the frame."""
    count = len(named.circles)
    fills_frame = count == 2 or _NARROWEST_SQUARE < views.picture.aspect < _WIDEST_SQUARE
    found = _circles(views.whole, count, fills_frame, _LEAST_NAMED_RADIUS)
    found = found or _circles(views.whole, count, fills_frame=True)
    lens = replace(named, circles=found) if found else named.placed(views.picture.aspect)
    has_rim = found or circles.has_dark_corners(views.whole.top_tenth, count)
    if isinstance(lens, Fisheye) and not (has_rim or options.span):
        warn(
            f"shows no rim, so it was taken as {lens.span_deg:g}° across its shorter side; if the "
            f"circle was cropped, things look too large, so give the true {spelled('span')}"
        )
    return _finished(lens, "user", "it was said to be one", views, options, warn)


def as_seen(
    found: tuple[Circle, ...], views: Thumbnails, options: ReadingOptions, warn: Warn, is_eye: bool
) -> Finding:
    """Choose the lens for circles that were found, and warn that it is a guess."""
    if len(found) == 1:
        lens, why = one_circle.likely_lens(views, found[0], is_eye, bool(options.span))
        warn(one_circle.warning(replace(lens, span_deg=options.span or lens.span_deg), why))
        return _finished(lens, "shape", f"it is a circle, and {why}", views, options, warn)

    pair = DualFisheye(found)
    if not options.span and not circles.has_dark_corners(views.whole.top_tenth, 2):
        pair = fisheyes.with_best_span(views.whole, pair)
    warn(
        f"holds two circles, and was unwarped as two fisheye lenses of "
        f"{options.span or pair.span_deg:g}° ({spelled('layout', pair.name)}); the camera's own "
        f"software stitches better. If the seam does not fit, try another {spelled('span')}; if "
        f"it is stitched already, {spelled('layout', 'equirect')}"
    )
    return _finished(pair, "shape", "it holds two circles", views, options, warn)


def _finished(
    lens: Discs, basis: Basis, reason: str, views: Thumbnails, options: ReadingOptions, warn: Warn
) -> Finding:
    """Apply the options, and for two lenses, find how they were mounted."""
    unused = ["horizon"] if lens.takes_span else ["horizon", "span"]
    refuse_unused(views.picture.name, options, f"a {lens.name} picture", *unused)
    lens = lens.spanning(options.span) if options.span else lens
    if not isinstance(lens, DualFisheye):
        return Finding(lens, basis, reason)

    lens = fisheyes.matched(views.whole, lens)
    roll_deg = fisheyes.likely_roll_deg(views.whole, lens)
    if roll_deg and options.pose is None:
        warn(
            f"its lenses seem to lie on their sides, so it was rolled by {roll_deg:g}°; if it "
            f"is not upright, pass {spelled('pose', '0,0')} or "
            f"{spelled('pose', f'0,{-roll_deg:g}')}"
        )
    if lens.circles[1].radius_v < 0:
        reason += "; they agree at the seam once the right one is half turned"
    return Finding(lens, basis, reason, roll_deg)


def _speaks_against_circles(top: Thumbnail, count: int) -> bool:
    is_dark = circles.has_dark_corners(top.top_tenth, count)
    return not (is_dark or outline.has_plain_corners(top.shades))


def _circles(
    thumbnail: Thumbnail, count: int, fills_frame: bool, least_radius: float = _LEAST_RADIUS
) -> tuple[Circle, ...] | None:
    """Return `count` circles side by side. `fills_frame` says that they may be as large as it."""
    # `find_circles` needs a black surround, but copes with soft rims and night scenes, so try it
    # first. `find_outline` takes any plain surround.
    if fills_frame and (found := circles.find_circles(thumbnail, count)):
        return found
    parts = np.array_split(thumbnail.shades, count, axis=1)
    may_be_a_sphere = abs(thumbnail.aspect - SPHERE_ASPECT) < CROP_SLACK
    found_in_parts = [
        outline.find_outline(part, thumbnail.aspect / count, least_radius, may_be_a_sphere)
        for part in parts
    ]
    whole = tuple(
        replace(each, u=(index + each.u) / count, radius_u=each.radius_u / count)
        for index, each in enumerate(found_in_parts)
        if each
    )
    return whole if len(whole) == count else None
