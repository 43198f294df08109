"""Octahedral and equal-area maps. They are square, and each edge is its own mirror image."""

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
from .sweeps import is_a_panorama
from .thumbnail import Thumbnail, Thumbnails
from .upright import lens_uprightness

_IN_WORDS = {
    Octahedral(): "an octahedral map that looks ahead",
    EqualArea(): "an equal-area map, as pbrt's are",
}
_NAME_CLUES = {EqualArea(): r"equ(?:al|i).?area|pbrt|clarberg", Octahedral(): r"octa"}


def find_folded_square(views: Thumbnails, warn: Callable[[str], None]) -> Finding | None:
    picture = views.picture
    if not 0.98 < picture.aspect < 2.05 or picture.width < 16:
        return None
    # A video's frame may stretch the square, but a panorama of that shape is far more likely.
    is_square = picture.aspect < 1.02
    if not is_square and (views.top_rules_out(is_a_panorama) or is_a_panorama(views.whole)):
        return None
    thumbnail = views.whole
    if is_square and _is_diamond_on_plain(thumbnail):
        evidence = "all of it lies within a diamond"
    elif _edges_mirror_themselves(thumbnail, is_square):
        evidence = "each edge mirrors itself"
    else:
        return None

    # Both have such edges. They differ in which way is up.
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
    # A fold may run along a sharp line in the scene, so one edge is excused.
    is_proven = folds.proven & (folds.misfit < 0.55 * folds.detail)
    is_folded = folds.meet.sum() >= 3 and is_proven.sum() >= (2 if is_square else 3)
    if not (is_folded or (is_square and _changes_are_mirrored(sides))):
        return False
    # A circle that touches the frame is symmetrical too, but its corners are plain.
    corners = np.concatenate([sides[:, 0, :16], sides[:, 0, -16:]], axis=1)
    if np.abs(corners - np.median(corners, axis=(0, 1))).mean() < LEVEL:
        return False
    # A sky that its floor reflects also has such ends, but there the left continues the right.
    ends = Seams.between(sides[LEFT], sides[RIGHT])
    return not (ends.proven and variation(sides[TOP]) < PLAIN and sweeps.ends_meet(thumbnail))


def _changes_are_mirrored(sides: Floats) -> bool:
    """Tell whether the edges change at mirrored places, even if their colours differ there.

    So it is when the folds run along the joints of a tiled floor.
    """
    changes = np.abs(np.diff(sides[:, 0], axis=1)).mean(axis=-1)
    half = changes.shape[1] // 2
    first, second = changes[:, :half], changes[:, : -half - 1 : -1]
    if min(first.std(axis=1).min(), second.std(axis=1).min()) < 2 * LEVEL:
        return False
    return bool(
        sum(np.corrcoef(*pair)[0, 1] > 0.7 for pair in zip(first, second, strict=True)) >= 3
    )


def _is_diamond_on_plain(thumbnail: Thumbnail) -> bool:
    """Tell whether only the middle diamond is lit, as when a sky has no ground."""
    uv = texel_centres(96, 96)
    shades, reach = thumbnail.look(uv), np.abs(2 * uv - 1).sum(axis=-1)
    differs = np.abs(shades - np.median(shades[reach > 1.05], axis=0)).max(axis=-1) > 4 * LEVEL
    return bool(
        differs[reach > 1.05].mean() < 0.01 and differs[abs(reach - 0.92) < 0.03].mean() > 0.9
    )
