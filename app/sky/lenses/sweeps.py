"""How far round a picture goes: a full turn, a dome, or a sweep that stops short."""

import math
import warnings
from contextlib import suppress
from dataclasses import replace

import numpy as np
from PIL import ExifTags, Image

from ...arrays import Floats
from ..edges import LEVEL, Seams
from ..formats.picture import Picture
from .bands import Band
from .glance import BLACK, Glance

_PLAIN = 1.5 * LEVEL
_FRAME_HEIGHT_MM = 26.0  # the short side of a 4:3 frame with the diagonal of 35 mm film
_PHONE_FOCAL_LENGTH_MM = 26.0
_WIDEST_SWEEP_DEG = 330.0


def ends_meet(glance: Glance) -> bool:
    """Whether the left and right edges continue each other, as a full turn's do."""
    columns = _between_borders(glance)
    if columns is None:
        return False
    seam, distant = _seam(columns), _distant(columns)
    if distant < _PLAIN:  # every column is alike, so nothing speaks against it
        return bool(seam.meet[0]) and glance.aspect > 1.55
    if glance.aspect < 2:  # most such pictures are ordinary photos, so it takes proof
        return bool(seam.jump[0] < 0.4 * distant and seam.proven[0])
    # Any two columns of a seascape look alike. The edges must agree better than distant ones do,
    # or as well as neighbours. A stitcher may leave a small step.
    is_smooth = seam.jump[0] < max(0.5 * distant, 1.5 * seam.step[0])
    return bool((seam.meet[0] and is_smooth) or seam.jump[0] < 0.25 * distant)


def is_dome(glance: Glance) -> bool:
    """4:1, and its top row is one colour, as the zenith must be, while lower rows are not."""
    shades = glance.shades
    variation = np.abs(shades - shades.mean(axis=1, keepdims=True)).mean(axis=(1, 2))
    is_border = max(shades[0].mean(), shades[-1].mean()) < BLACK and variation[-1] < LEVEL
    if abs(glance.aspect - 4) > 0.02 or is_border:
        return False
    if variation.max() < LEVEL:  # a bare gradient. The sky darkens upwards, and has no floor.
        return bool(shades[-1].mean() > shades[0].mean() + 8 * LEVEL)
    return bool(variation[0] < min(3 * LEVEL, 0.25 * variation.max()))


def sweep_span_deg(picture: Picture) -> tuple[float, str]:
    """A guess, and its grounds. A sweep is about as high as the short side of one frame."""
    focal_mm = _focal_length_mm(picture)
    grounds = "a guess for a phone's usual lens"
    if focal_mm:
        grounds = f"judged by its focal length of {focal_mm:g} mm"
    span_rad = picture.aspect * _FRAME_HEIGHT_MM / (focal_mm or _PHONE_FOCAL_LENGTH_MM)
    return min(max(round(math.degrees(span_rad)), 1), _WIDEST_SWEEP_DEG), grounds


def centred(kind: type[Band], aspect: float, span_deg: float) -> Band:
    """About yaw 0 and the horizon, with square pixels there."""
    width = span_deg / 360
    height = 2 * width / aspect
    return kind((1 - width) / 2, (1 - height) / 2, width, height)


def with_horizon(band: Band, horizon: float) -> Band:
    top = 0.5 - horizon * band.height
    # A fraction typed with two digits should still reach the pole that it is meant to.
    for at_pole in (0.0, 1 - band.height):
        if band.name == "equirect" and abs(top - at_pole) < 0.002:
            top = at_pole
    return replace(band, top=top)


def _between_borders(glance: Glance) -> Floats | None:
    """The columns, without the rows in which both ends are black. None if the ends are a frame."""
    columns = glance.columns
    ends, inner = columns[[0, 2]], columns[5:]
    is_black = ends.max(axis=(0, 2)) < BLACK
    if np.median(inner.max(axis=-1)) < BLACK:  # a night sky is black all over
        return columns
    if is_black.mean() > 0.85:
        return None
    if _detail(ends).max() < LEVEL / 2 and np.median(_detail(inner)) > 4 * LEVEL:
        return None
    return columns[:, ~is_black]


def _detail(columns: Floats) -> Floats:
    return np.asarray(np.abs(columns - columns.mean(axis=1, keepdims=True)).mean(axis=(1, 2)))


def _seam(columns: Floats) -> Seams:
    return Seams.between(columns[np.newaxis, :2], columns[np.newaxis, 2:4, ::-1])


def _distant(columns: Floats) -> float:
    return float(np.abs(columns[4:12] - columns[12:]).mean())


def _focal_length_mm(picture: Picture) -> float | None:
    """As on 35 mm film. The true length says nothing without the sensor's size."""
    exif = Image.Exif()
    with suppress(Exception), warnings.catch_warnings(action="ignore"):  # about odd EXIF data
        exif.load(picture.exif)
        focal_mm = float(exif.get_ifd(ExifTags.IFD.Exif)[ExifTags.Base.FocalLengthIn35mmFilm])
        return focal_mm if 8 <= focal_mm <= 1200 else None
    return None
