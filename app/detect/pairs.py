"""Deciding whether a picture is a stereo pair, and telling the user when it is or may be."""

from collections.abc import Callable

from ..base.spelling import spelled
from ..layouts.band import Band
from ..layouts.disc import Circle
from ..layouts.dual_fisheye import DualFisheye
from ..layouts.fisheye import Fisheye
from ..layouts.table import LENSES
from ..options.reading import ReadingOptions
from . import discs, stereo
from .advice import spelled_together
from .shapes import is_two_to_one
from .thumbnail import Thumbnails

# Aspect ratios of a whole frame. A narrower one is more often a stereo photo than a stereo sky.
_NARROWEST_OVER_UNDER = 0.9
_NARROWEST_SIDE_BY_SIDE = 1.5


def find_pair(
    views: Thumbnails,
    options: ReadingOptions,
    find_circles: Callable[[], tuple[Circle, ...] | None],
    warn: Callable[[str], None],
) -> str | None:
    """Return "over-under" or "side-by-side" if one eye should be used, or else None.

    Halves that match get a warning either way.
    """
    named = LENSES.get(options.layout or "")
    may_be_fisheyes = named is None or isinstance(named, Fisheye)
    if circles := find_circles():
        if not discs.are_two_eyes(views.whole, circles):
            return None
        arrangement, is_pair = "side-by-side", may_be_fisheyes
    elif halves := _matching_halves(views):
        arrangement, is_pair = halves, _is_a_pair(views, options, halves)
    else:
        return None

    if is_pair:
        half = "top" if arrangement == "over-under" else "left"
        warn(
            f"its halves look alike, so it was taken as a stereo pair ({arrangement}), and the "
            f"{half} one is used; if it is one picture, pass {spelled('stereo', 'none')}"
        )
        return arrangement
    if not stereo.are_mirror_images(views.whole, arrangement):
        # An eye that is one circle is neither a band nor two lenses, whatever was named.
        is_misnamed = isinstance(named, DualFisheye) or (circles and isinstance(named, Band))
        as_pair = spelled_together(stereo=arrangement, layout="fisheye" if is_misnamed else None)
        warn(
            f"its halves look alike, but it was taken as one picture; if it is a stereo pair, pass "
            f"{as_pair}, and if not, {spelled('stereo', 'none')}"
        )
    return None


def _matching_halves(views: Thumbnails) -> str | None:
    if is_two_to_one(views.picture) and views.top_rules_out(stereo.has_unlike_sides):
        return None
    return stereo.matching_halves(views.whole)


def _is_a_pair(views: Thumbnails, options: ReadingOptions, arrangement: str) -> bool:
    """Tell whether there is more reason than their likeness to take two halves as two eyes."""
    picture, named = views.picture, LENSES.get(options.layout or "")
    if isinstance(named, Fisheye):  # one lens never shows the same thing twice
        return True
    if named and not isinstance(named, Band):
        return False
    if arrangement == "side-by-side" and picture.aspect < _NARROWEST_SIDE_BY_SIDE:
        return False
    if picture.aspect < _NARROWEST_OVER_UNDER:
        # Accept it only if the user says that it is a sky, or each half holds a circle.
        eye = Thumbnails(stereo.first_eye(picture, arrangement))
        return bool(named or options.span or discs.find_discs(eye))
    # A whole sphere is 2:1 too, and may happen to repeat itself.
    return not is_two_to_one(picture) or stereo.has_parallax(views.whole, arrangement)
