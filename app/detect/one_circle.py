"""Judging whether one circle is a fisheye, a dome master, a mirror ball or an angular probe.

The pixels seldom prove it, so this takes the best evidence, and the warning names the rest.
"""

import math
import re
from pathlib import Path

import numpy as np
from PIL import ExifTags

from ..arrays import Floats
from ..base.spelling import listed, spelled
from ..layouts.angular import Angular
from ..layouts.disc import Circle, Discs
from ..layouts.dome_master import DomeMaster
from ..layouts.fisheye import Fisheye
from ..layouts.mirror_ball import MirrorBall
from . import circles
from .seams import LEVEL
from .sweeps import exif_number
from .thumbnail import Thumbnail, Thumbnails

_IN_WORDS: dict[type[Discs], str] = {
    Fisheye: "a fisheye that looks ahead",
    DomeMaster: "a fisheye that looks up",
    MirrorBall: "a mirror ball",
    Angular: "an angular light probe",
}
# Patterns to look for in a file's name. The first that matches decides.
_NAME_CLUES: dict[type[Discs], str] = {
    DomeMaster: r"dome|all.?sky|whole.?sky|planetari",
    Fisheye: r"fish.?eye|vr.?180",
    MirrorBall: r"mirror|chrome|(?<![a-z])ball(?![a-z])",
    Angular: r"angular|probe",
}
_LOOKS_UP = "it has sky in the middle and land around it"
# A fisheye has a short focal length, and a ball is shot from afar with a long one. A length between
# these tells nothing, as the lens may have had a fisheye adapter.
_LONGEST_FISHEYE_MM, _SHORTEST_FOR_A_BALL_MM = 16.0, 50.0

_CUT_BY_FRAME = 0.95  # in radii; a frame nearer than this to the centre cuts the circle
_NARROWEST_CROP, _WIDEST_CROP = 0.9, 1.1  # aspect ratios of a picture cropped to its circle
_RINGED_DETAIL = 0.93  # change outwards over change around; a ball's rim has more, a fisheye's less

# A lens that looks up has sky in its middle. That is blue or grey: its red exceeds neither its
# green nor its blue by more than this margin, in this share of the middle.
_SKY_RED_MARGIN, _SKY_SHARE = 2 * LEVEL, 0.85
# As shares of the sky's own blue.
_SKY_VARIATION = 0.15  # sky varies by less than this, and a horizon across the middle by more
_LAND_BLUE = 0.6  # land has less than this


def likely_lens(
    views: Thumbnails, circle: Circle, is_eye: bool, has_span: bool
) -> tuple[Discs, str]:
    """Return the lens, and the evidence in words."""
    if is_eye:
        return Fisheye((circle,)), "it is one of two eyes"
    kind, why = _likely_kind(views, circle, is_fisheye=has_span)
    if kind is Fisheye and _looks_up(views.whole, circle):
        kind, why = DomeMaster, _LOOKS_UP
    return kind((circle,)), why


def warning(lens: Discs, why: str) -> str:
    span = f" of {lens.span_deg:g}°" if lens.takes_span else ""
    others = [
        f"{spelled('layout', kind.name)} for {words}"
        for kind, words in _IN_WORDS.items()
        if kind is not type(lens)
    ]
    return (
        f"is a circle, and was taken as {_IN_WORDS[type(lens)]} "
        f"({spelled('layout', lens.name)}){span}, as {why}; otherwise pass {listed(others, 'or')}"
        + (f". {spelled('span')} sets a fisheye's angle" if span else "")
    )


def _likely_kind(views: Thumbnails, circle: Circle, is_fisheye: bool) -> tuple[type[Discs], str]:
    picture = views.picture
    for kind, pattern in _NAME_CLUES.items():
        if re.search(pattern, Path(picture.name).stem.lower()) and (
            kind.takes_span or not is_fisheye
        ):
            return kind, "its name says so"
    if is_fisheye:
        return Fisheye, "it was given a span"
    if focal_mm := exif_number(picture, ExifTags.Base.FocalLength):
        on_film_mm = exif_number(picture, ExifTags.Base.FocalLengthIn35mmFilm) or focal_mm
        if not _LONGEST_FISHEYE_MM < on_film_mm < _SHORTEST_FOR_A_BALL_MM:
            kind = Fisheye if on_film_mm <= _LONGEST_FISHEYE_MM else MirrorBall
            return kind, f"its lens was {focal_mm:g} mm long"
    if picture.dtype.kind == "f":
        return MirrorBall, "most HDR circles are"
    room = 0.5 - np.abs(np.array([circle.u, circle.v]) - 0.5)  # from its centre to the frame
    if (room < _CUT_BY_FRAME * np.array([circle.radius_u, circle.radius_v])).any():
        return Fisheye, "the frame cuts it"
    is_on_black = circles.has_dark_corners(views.whole.top_tenth, 1)
    if is_on_black and not _NARROWEST_CROP < picture.aspect < _WIDEST_CROP:
        return Fisheye, "it lies in a camera's black frame"
    if _looks_up(views.whole, circle):
        return DomeMaster, _LOOKS_UP
    if is_on_black and not _is_squeezed_at_rim(views.whole, circle):
        return Fisheye, "its rim is not squeezed as a ball's is"
    return MirrorBall, "nothing speaks against that"


def _is_squeezed_at_rim(thumbnail: Thumbnail, circle: Circle) -> bool:
    """Tell whether detail near the rim is drawn out into rings. If in doubt, say yes."""
    radii = np.linspace(0.86, 0.96, 11)
    light = np.array([_ring(thumbnail, circle, each, arcs=576).mean(axis=-1) for each in radii])
    outwards = np.abs(light[2:] - light[:-2]).mean()  # both steps are 0.02 of the radius long
    around = np.abs(light - np.roll(light, 2, axis=1)).mean()
    return bool(around < LEVEL or outwards > _RINGED_DETAIL * around)


def _looks_up(thumbnail: Thumbnail, circle: Circle) -> bool:
    """Tell whether the sky fills the middle, and reaches as far down the circle as it does up."""
    middle = np.vstack([_ring(thumbnail, circle, radius) for radius in (0.1, 0.25, 0.4)])
    edge = _ring(thumbnail, circle, 0.95)
    is_sky = (middle[:, 1:] >= middle[:, :1] - _SKY_RED_MARGIN).all(axis=1)
    above, below = np.split(_ring(thumbnail, circle, 0.45)[:, 2], 2)[::-1]
    sky_blue = np.median(middle[:, 2])
    is_even = abs(np.median(above) - np.median(below)) < _SKY_VARIATION * sky_blue
    has_land_on_top = np.median(np.split(edge, 2)[1][:, 2]) < _LAND_BLUE * sky_blue
    is_smooth = np.abs(middle[:, 2] - sky_blue).mean() < _SKY_VARIATION * sky_blue
    return bool(is_sky.mean() > _SKY_SHARE and is_even and has_land_on_top and is_smooth)


def _ring(thumbnail: Thumbnail, circle: Circle, radius: float, arcs: int = 24) -> Floats:
    """Return the mean shade in each arc of a ring, clockwise from the right."""
    bearings = (np.arange(576) + 0.5) * math.tau / 576
    outwards = np.column_stack([np.cos(bearings), np.sin(bearings)])
    uv = (circle.u, circle.v) + radius * outwards * (circle.radius_u, circle.radius_v)
    means: Floats = thumbnail.look(uv).reshape(arcs, -1, 3).mean(axis=1)
    return means
