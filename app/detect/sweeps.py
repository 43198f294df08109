"""How far round a picture goes: a full turn, a dome, or a sweep that stops short."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np
from PIL import ExifTags, Image

from ..arrays import Floats
from ..base.errors import hushed
from ..formats.picture import Picture
from ..layouts.band import Band
from ..layouts.equirect import Equirect
from .seams import LEVEL, PLAIN, Seams, variation
from .thumbnail import BLACK, Thumbnail

_FRAME_HEIGHT_MM = 26.0  # the short side of a 4:3 frame with the diagonal of 35 mm film
_PHONE_FOCAL_LENGTH_MM = 26.0
_WIDEST_SWEEP_DEG = 330.0


def ends_meet(thumbnail: Thumbnail) -> bool:
    """Whether the left and right edges continue each other, as a full turn's do."""
    ends, spread = thumbnail.ends, thumbnail.spread
    if np.median(spread.max(axis=-1)) >= BLACK:  # in a night sky, black is no border
        if _has_line_at_an_end(thumbnail):
            ends = thumbnail.inset_ends
        if all(_is_border(end, spread) for end in ends[:, 0]):
            return False
        is_lit = ends[:, 0].max(axis=(0, 2)) >= BLACK
        if not is_lit.any():
            return False
        ends, spread = ends[:, :, is_lit], spread[:, is_lit]

    seam = Seams.between(ends[0], ends[1, :, ::-1])
    distant = np.abs(spread[:8] - spread[8:]).mean()
    if distant < PLAIN:  # every column is alike, so nothing speaks against it
        return bool(seam.meet) and thumbnail.aspect > 1.55
    if thumbnail.aspect < 2:  # most such pictures are ordinary photos, so it takes proof
        return bool(seam.jump < 0.4 * distant and seam.proven)
    # Any two columns of a seascape look alike. The edges must agree better than distant ones do,
    # or as well as neighbours. A stitcher may leave a small step.
    is_smooth = seam.jump < max(0.5 * distant, 1.5 * seam.step)
    return bool((seam.meet and is_smooth) or seam.jump < 0.15 * distant)


def is_dome(thumbnail: Thumbnail) -> bool:
    """4:1, and its top row is one colour, as the zenith must be, while lower rows are not."""
    if abs(thumbnail.aspect - 4) > 0.02:
        return False
    shades = thumbnail.shades
    deviation = np.abs(shades - np.median(shades, axis=1, keepdims=True)).mean(axis=-1)
    by_row = np.percentile(deviation, 80, axis=1)  # a lone sun or star does not count
    if max(shades[0].mean(), shades[-1].mean()) < BLACK and by_row[-1] < LEVEL:  # borders
        return False
    if by_row.max() < LEVEL:  # a bare gradient. The sky darkens upwards, and has no floor.
        return bool(shades[-1].mean() > shades[0].mean() + 8 * LEVEL)
    return bool(by_row[0] < min(4 * LEVEL, 0.25 * by_row.max()))


def sweep_span_deg(picture: Picture) -> tuple[float, str]:
    """A guess, and its grounds. A sweep is about as high as the short side of one frame."""
    focal_mm = _focal_length_mm(picture)
    grounds = "a guess for a phone's usual lens"
    if focal_mm:
        grounds = f"judged by its focal length of {focal_mm:g} mm"
    span_rad = picture.aspect * _FRAME_HEIGHT_MM / (focal_mm or _PHONE_FOCAL_LENGTH_MM)
    return min(max(round(math.degrees(span_rad)), 1), _WIDEST_SWEEP_DEG), grounds


def with_horizon(band: Band, horizon: float) -> Band:
    top = 0.5 - horizon * band.height
    # A fraction typed with two digits should still reach the pole that it is meant to.
    for at_pole in (0.0, 1 - band.height):
        if isinstance(band, Equirect) and abs(top - at_pole) < 0.002:
            top = at_pole
    return replace(band, top=top)


def _has_line_at_an_end(thumbnail: Thumbnail) -> bool:
    """As a grid, a thin frame or a careless resize leaves. It hides whether the scene goes on."""
    outer, inset, further = (
        thumbnail.ends[:, 0],
        thumbnail.inset_ends[:, 0],
        thumbnail.inset_ends[:, 1],
    )
    change, usual = np.abs([outer - inset, inset - further]).mean(axis=(2, 3))
    is_plain = variation(thumbnail.ends) < 0.5 * variation(thumbnail.inset_ends) + LEVEL
    return bool((is_plain & (change > 3 * usual + 8 * LEVEL)).any())


def _is_border(column: Floats, spread: Floats) -> bool:
    """Black, or of one colour where other columns are not."""
    usual = np.median(variation(spread[:, np.newaxis]))
    is_plain = variation(column[np.newaxis]) < LEVEL / 2 and usual > 4 * LEVEL
    return bool(is_plain or np.mean(column.max(axis=-1) < BLACK) > 0.85)


def _focal_length_mm(picture: Picture) -> float | None:
    """As on 35 mm film. The true length says nothing without the sensor's size."""
    exif = Image.Exif()
    with suppress(Exception), hushed():  # about odd EXIF data
        exif.load(picture.exif)
        focal_mm = float(exif.get_ifd(ExifTags.IFD.Exif)[ExifTags.Base.FocalLengthIn35mmFilm])
        return focal_mm if 8 <= focal_mm <= 1200 else None
    return None
