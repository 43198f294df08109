"""Detecting how much of the sphere a panorama covers: a full turn, a dome or a partial sweep."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np
from PIL import ExifTags, Image

from ..arrays import Floats, Pixels
from ..base.errors import hushed
from ..formats.picture import Picture
from ..layouts.band import Band
from ..layouts.equirect import Equirect
from .seams import FAINT, LEVEL, PLAIN, Seams, binned, variation
from .shapes import RESIZE_SLACK, SPHERE_ASPECT
from .thumbnail import BLACK, Thumbnail

_FRAME_HEIGHT_MM = 26.0  # the short side of a 4:3 frame with the diagonal of 35 mm film
_PHONE_FOCAL_LENGTH_MM = 26.0
_WIDEST_SWEEP_DEG = 330.0  # an estimate stops short of a full turn, as the ends do not meet

_SHORTEST_FOCAL_MM, _LONGEST_FOCAL_MM = 8, 1200  # a length beyond these is a mistake in the tags
_POLE_SNAP = 0.002  # as a share of the sphere's height; a smaller gap to a pole is rounding

# The jump between the ends, as a share of the difference between distant columns.
_SURE_JUMP = 0.15  # below this they meet, even with a step in exposure
_NARROW_JUMP = 0.4  # a picture narrower than 2:1 must be below this
_WIDE_JUMP = 0.5  # a wider one must be below this, or else within `_SMOOTH_STEPS`
_SMOOTH_STEPS = 1.5  # the same jump, in usual steps between neighbouring columns
_NARROWEST_PLAIN_SPHERE = 1.55  # an aspect ratio; a narrower plain picture is a 3:2 or 4:3 photo

# An end lies on a line if it differs from the scene by this many usual changes, plus this margin.
_LINE_CHANGES, _LINE_MARGIN = 3, 8 * LEVEL
_PLAIN_LINE_SHARE = 0.5  # of the scene's variation; a drawn line has less, a real post more
_BUSY_COLUMN = 4 * LEVEL  # if columns usually vary by more, a plain one is a border
_BLACK_BORDER_SHARE = 0.85  # a column with more of its length black is a border

_DOME_ASPECT = 4
_BRIGHTER_HORIZON = 8 * LEVEL  # by which a plain dome's bottom row outshines its top
# A zenith's row varies by less than this, and by less than this share of the busiest row.
_ZENITH_VARIATION, _ZENITH_SHARE = 4 * LEVEL, 0.25


def ends_meet(thumbnail: Thumbnail) -> bool:
    """Tell whether the left and right edges continue each other, as in a 360° panorama.

    Black or plain borders would match each other, so they do not count.
    """
    if _is_mostly_black(thumbnail):  # in a night sky, black ends are no border
        return _continue_each_other(thumbnail.ends, thumbnail)
    outermost, insets = thumbnail.ends, thumbnail.inset_ends
    candidates = [outermost]
    has_line = np.any([_are_on_a_line(outermost, inset) for inset in insets], axis=0)
    if has_line.any():
        # Look just past the line too, as the scene has changed least there.
        candidates += [ends for ends in insets if not _are_on_a_line(ends, insets[-1]).any()]
        # A plain line would match itself, and so proves nothing. Any other may be a real post.
        is_plain = variation(outermost) < _PLAIN_LINE_SHARE * variation(insets[-1]) + LEVEL
        if (has_line & is_plain).any():
            candidates.pop(0)
    return any(_continue_each_other(ends, thumbnail) for ends in candidates)


def _is_mostly_black(thumbnail: Thumbnail) -> bool:
    return bool(np.median(thumbnail.spread.max(axis=-1)) < BLACK)


def _continue_each_other(ends: Floats, thumbnail: Thumbnail) -> bool:
    """Tell whether a left and a right end match, compared with the picture's other columns."""
    spread = thumbnail.spread
    if not _is_mostly_black(thumbnail):
        if all(_is_border(end, spread) for end in ends[:, 0]):
            return False
        is_lit = ends[:, 0].max(axis=(0, 2)) >= BLACK
        if not is_lit.any():
            return False
        ends, spread = ends[:, :, is_lit], spread[:, is_lit]

    seam = Seams.between(ends[0], ends[1, :, ::-1])
    distant = np.abs(spread[:8] - spread[8:]).mean()
    if distant < PLAIN:  # all columns are alike, so rely on the seam and the shape
        return bool(seam.meet) and thumbnail.aspect > _NARROWEST_PLAIN_SPHERE
    if thumbnail.aspect < SPHERE_ASPECT:  # most such pictures are ordinary photos, so demand more
        return bool(seam.jump < _NARROW_JUMP * distant and seam.proven)
    # Any two columns of a seascape look alike. So the edges must match better than distant columns
    # do, or about as well as adjacent ones. A far better match passes even if the stitcher left a
    # small step.
    is_smooth = seam.jump < max(_WIDE_JUMP * distant, _SMOOTH_STEPS * seam.step)
    return bool((seam.meet and is_smooth) or seam.jump < _SURE_JUMP * distant)


def is_dome(thumbnail: Thumbnail) -> bool:
    """Tell whether the picture is the upper half of a sphere, from the zenith to the horizon.

    Such a picture is 4:1. Its top row is a single point, so is one colour, unlike the lower rows.
    """
    if abs(thumbnail.aspect - _DOME_ASPECT) > RESIZE_SLACK:
        return False
    shades = thumbnail.shades
    deviation = np.abs(shades - np.median(shades, axis=1, keepdims=True)).mean(axis=-1)
    by_row = np.percentile(deviation, 80, axis=1)  # a lone sun or star does not count
    # A black top and bottom are borders, not the zenith and the horizon.
    if max(shades[0].mean(), shades[-1].mean()) < BLACK and by_row[-1] < LEVEL:
        return False
    # Every row is one colour. Such a gradient is a dome if it is brightest at the horizon, below.
    if by_row.max() < LEVEL:
        return bool(shades[-1].mean() > shades[0].mean() + _BRIGHTER_HORIZON)
    return bool(by_row[0] < min(_ZENITH_VARIATION, _ZENITH_SHARE * by_row.max()))


def sweep_span_deg(picture: Picture) -> tuple[float, str]:
    """Estimate a sweep's horizontal angle, and return it with a phrase that says how.

    A sweep is about as high as the short side of one camera frame, so the focal length gives the
    scale, and the aspect ratio then gives the angle.
    """
    focal_mm = _focal_length_mm(picture)
    grounds = "a guess for a phone's usual lens"
    if focal_mm:
        grounds = f"judged by its focal length of {focal_mm:g} mm"
    span_rad = picture.aspect * _FRAME_HEIGHT_MM / (focal_mm or _PHONE_FOCAL_LENGTH_MM)
    return min(max(round(math.degrees(span_rad)), 1), _WIDEST_SWEEP_DEG), grounds


def with_horizon(band: Band, horizon: float) -> Band:
    """Move `band` so that the horizon lies at the fraction `horizon` of its height from the top."""
    top = 0.5 - horizon * band.height
    # Snap to a pole that is very near, since a typed fraction such as 0.67 is rounded.
    for at_pole in (0.0, 1 - band.height):
        if isinstance(band, Equirect) and abs(top - at_pole) < _POLE_SNAP:
            top = at_pole
    return replace(band, top=top)


def _are_on_a_line(ends: Floats, inset_ends: Floats) -> Pixels:
    """Tell, for the left and the right of `ends`, whether it lies on a thin line down the edge.

    A drawn grid, a frame or a careless resize can leave one, and it hides whether the ends meet.
    """
    inset, further = inset_ends.swapaxes(0, 1)
    change, usual = np.abs([ends[:, 0] - inset, inset - further]).mean(axis=(2, 3))
    return np.asarray(change > _LINE_CHANGES * usual + _LINE_MARGIN)


def _is_border(column: Floats, spread: Floats) -> bool:
    """Tell whether a column is mostly black, or is one colour while typical columns are not."""
    usual = np.median(variation(spread[:, np.newaxis]))
    is_plain = variation(column[np.newaxis]) < FAINT and usual > _BUSY_COLUMN
    return bool(is_plain or np.mean(column.max(axis=-1) < BLACK) > _BLACK_BORDER_SHARE)


def exif_number(picture: Picture, tag: int) -> float | None:
    """Return a positive number from the camera's part of the EXIF tags."""
    exif = Image.Exif()
    with suppress(Exception), hushed():  # Pillow warns of odd EXIF data
        exif.load(picture.exif)
        number = float(exif.get_ifd(ExifTags.IFD.Exif)[tag])
        return number if number > 0 else None
    return None


def _focal_length_mm(picture: Picture) -> float | None:
    """Return the 35 mm equivalent focal length, as the true one needs the sensor's size too."""
    focal_mm = exif_number(picture, ExifTags.Base.FocalLengthIn35mmFilm)
    return focal_mm if focal_mm and _SHORTEST_FOCAL_MM <= focal_mm <= _LONGEST_FOCAL_MM else None


def is_a_panorama(top: Thumbnail) -> bool:
    """Tell whether the top row is one colour, as a zenith is, or the ends clearly meet."""
    return any(_signs_of_a_panorama(top))


def is_surely_a_panorama(thumbnail: Thumbnail) -> bool:
    """Tell whether the top row is one colour and the ends clearly meet, as in no rarer layout."""
    return all(_signs_of_a_panorama(thumbnail))


def _signs_of_a_panorama(top: Thumbnail) -> tuple[bool, bool]:
    has_zenith = variation(binned(top.shades[:1])) < PLAIN
    return bool(has_zenith), bool(Seams.between(top.ends[0], top.ends[1, :, ::-1]).proven)
