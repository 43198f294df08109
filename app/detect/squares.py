"""Detecting octahedral and equal-area maps: squares in which each edge is its own mirror image."""

import re
from collections.abc import Callable
from pathlib import Path

import numpy as np

from ..arrays import Floats
from ..base.spelling import spelled
from ..directions import texel_centres
from ..layouts.equal_area import EqualArea
from ..layouts.octahedral import Octahedral
from . import sweeps
from .detection import Finding
from .seams import LEFT, LEVEL, PLAIN, RIGHT, TOP, Seams, outlines, variation
from .shapes import CROP_SLACK, SPHERE_ASPECT
from .sweeps import is_a_panorama
from .thumbnail import Thumbnail, Thumbnails
from .upright import lens_uprightness

_IN_WORDS = {
    Octahedral(): "an octahedral map that looks ahead",
    EqualArea(): "an equal-area map, as pbrt's are",
}
_NAME_CLUES = {EqualArea(): r"equ(?:al|i).?area|pbrt|clarberg", Octahedral(): r"octa"}

_LEAST_WIDTH = 16  # in pixels; a narrower picture has too little edge to compare
_NARROWEST_SQUARE, _WIDEST_SQUARE = 0.98, 1.02  # aspect ratios

_FOLD_MISFIT = 0.55  # as a share of an edge's detail; a true fold leaves less than this
_MOST_EDGES = 3  # of four; a fold may run along a sharp line in the scene, so one is excused
_PROVEN_IF_SQUARE = 2  # the shape is evidence too, so fewer edges need prove it
_LEAST_CHANGE = 2 * LEVEL  # an edge whose changes vary less has no pattern to correlate
_MIRRORED_CORRELATION = 0.7  # between the changes in an edge's two halves; chance gives less

# A diamond's reach is 0 at the centre and 1 on its outline.
_OUTSIDE_REACH = 1.05
_RIM_REACH, _RIM_HALF_WIDTH = 0.92, 0.03  # a thin band just inside the outline
_LIT = 4 * LEVEL  # a pixel that differs from the background by more than this is picture
_MOST_LIT_OUTSIDE, _LEAST_LIT_RIM = 0.01, 0.9  # as shares; a circle or a photo fails one of them


def find_folded_square(views: Thumbnails, warn: Callable[[str], None]) -> Finding | None:
    picture = views.picture
    if (
        not _NARROWEST_SQUARE < picture.aspect < SPHERE_ASPECT + CROP_SLACK
        or picture.width < _LEAST_WIDTH
    ):
        return None
    # A video's frame may stretch the square, but a panorama of that shape is far more likely.
    is_square = picture.aspect < _WIDEST_SQUARE
    if not is_square and (views.top_rules_out(is_a_panorama) or is_a_panorama(views.whole)):
        return None
    thumbnail = views.whole
    if is_square and _is_diamond_on_plain(thumbnail):
        evidence = "all of it lies within a diamond"
    elif _edges_mirror_themselves(thumbnail, is_square):
        evidence = "each edge mirrors itself"
    else:
        return None

    # Both layouts have such edges, but they put the zenith in different places. So unless the
    # file's name says, take the one in which the scene looks more upright.
    stem = Path(picture.name).stem.lower()
    named = [lens for lens, pattern in _NAME_CLUES.items() if re.search(pattern, stem)]
    lens = (
        named[0] if named else max(_IN_WORDS, key=lambda each: lens_uprightness(thumbnail, each, 0))
    )
    (other,) = _IN_WORDS.keys() - {lens}
    warn(
        f"{evidence}, so it was taken as {_IN_WORDS[lens]} ({spelled('layout', lens.name)}); "
        f"for {_IN_WORDS[other]}, pass {spelled('layout', other.name)}. An octahedral map with the "
        f"zenith in its middle needs {spelled('pose', '90,0')} too"
    )
    return Finding(lens, "seams", evidence)


def _edges_mirror_themselves(thumbnail: Thumbnail, is_square: bool) -> bool:
    (sides,) = outlines([thumbnail.pixels])
    folds = Seams.between(sides, sides)
    is_proven = folds.proven & (folds.misfit < _FOLD_MISFIT * folds.detail)
    needed = _PROVEN_IF_SQUARE if is_square else _MOST_EDGES
    is_folded = folds.meet.sum() >= _MOST_EDGES and is_proven.sum() >= needed
    if not (is_folded or (is_square and _changes_are_mirrored(sides))):
        return False
    # A circle that touches the frame is symmetrical too, but its corners are plain.
    corners = np.concatenate([sides[:, 0, :16], sides[:, 0, -16:]], axis=1)
    if np.abs(corners - np.median(corners, axis=(0, 1))).mean() < LEVEL:
        return False
    # A panorama whose floor reflects its sky has symmetrical left and right edges too. But those
    # also continue each other, and its top row is one colour.
    ends = Seams.between(sides[LEFT], sides[RIGHT])
    return not (ends.proven and variation(sides[TOP]) < PLAIN and sweeps.ends_meet(thumbnail))


def _changes_are_mirrored(sides: Floats) -> bool:
    """Tell whether the edges change at mirrored places, even if their colours differ there.

    That happens when the folds run along the joints of a tiled floor.
    """
    changes = np.abs(np.diff(sides[:, 0], axis=1)).mean(axis=-1)
    half = changes.shape[1] // 2
    first, second = changes[:, :half], changes[:, : -half - 1 : -1]
    if min(first.std(axis=1).min(), second.std(axis=1).min()) < _LEAST_CHANGE:
        return False
    correlations = [np.corrcoef(*pair)[0, 1] for pair in zip(first, second, strict=True)]
    return bool(sum(each > _MIRRORED_CORRELATION for each in correlations) >= _MOST_EDGES)


def _is_diamond_on_plain(thumbnail: Thumbnail) -> bool:
    """Tell whether only the middle diamond is lit, as when a sky has no ground."""
    uv = texel_centres(96, 96)
    shades, reach = thumbnail.look(uv), np.abs(2 * uv - 1).sum(axis=-1)
    differs = np.abs(shades - np.median(shades[reach > _OUTSIDE_REACH], axis=0)).max(axis=-1) > _LIT
    return bool(
        differs[reach > _OUTSIDE_REACH].mean() < _MOST_LIT_OUTSIDE
        and differs[abs(reach - _RIM_REACH) < _RIM_HALF_WIDTH].mean() > _LEAST_LIT_RIM
    )
