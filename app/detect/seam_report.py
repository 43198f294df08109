"""Describing for the user which edges of a cube do not meet, and which faces are to blame."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Pixels
from ..directions import FACE_LABELS
from ..formats.picture import Picture
from ..layouts.conventions import AS_NAMED
from ..sky.model import Panorama
from .face_search import Arrangement, mended
from .seams import (
    CUBE_EDGES,
    EDGES_OF_FACE,
    LEVEL,
    Seams,
    binned,
    cube_seams,
    outlines,
    tones,
    typical_light,
)
from .sweeps import ends_meet
from .thumbnail import Thumbnail

# What is wrong with a face, keyed by the (turns, mirrored) that correct it.
_FAULTS = {
    (1, False): "turned 90° clockwise",
    (2, False): "turned 180°",
    (3, False): "turned 90° anticlockwise",
    (0, True): "mirrored left to right",
    (2, True): "mirrored top to bottom",
    (1, True): "mirrored about a diagonal",
    (3, True): "mirrored about a diagonal",
}

_MET_WITH_ONE_WRONG_FACE = 8  # one wrong face can break only four of the twelve edges
# A panorama's seam is open if, along this share of it, the jump exceeds this many usual steps plus
# this margin. JPEG's blocks or a stitcher's blending leave less, which nobody would see.
_OPEN_SHARE, _OPEN_STEPS, _OPEN_MARGIN = 0.2, 3, 3 * LEVEL


@dataclass(frozen=True)
class EdgeReport:
    errors: dict[str, float]  # the mean jump across each edge, in 8-bit levels
    apart: tuple[str, ...]  # the edges that do not meet
    suspects: tuple[str, ...]  # faces that look turned, mirrored, swapped or from another sky


def report_edges(faces: Sequence[Pixels], names: Sequence[str] = FACE_LABELS) -> EdgeReport:
    face_outlines = outlines(faces)
    seams = cube_seams(face_outlines, AS_NAMED.placements)
    labels = [f"{FACE_LABELS[face]}/{FACE_LABELS[other]}" for face, _, other, _ in CUBE_EDGES]
    errors = (round(float(jump / LEVEL), 2) for jump in seams.jump)
    return EdgeReport(
        dict(zip(labels, errors, strict=True)),
        tuple(itertools.compress(labels, ~seams.meet)),
        () if seams.meet.all() else tuple(suspects(face_outlines, names)),
    )


def suspects(face_outlines: Floats, names: Sequence[str]) -> list[str]:
    """Return a phrase for each face that looks swapped, turned, mirrored or from another sky."""
    repairs = mended(face_outlines, [AS_NAMED], is_named=True)
    placements = repairs[0].placements if repairs else AS_NAMED.placements
    seams = cube_seams(face_outlines, placements)
    placed_names = [names[placement.cell] for placement in placements]
    return [*faults(placements, names), *strangers(seams, placed_names)]


def faults(cure: Arrangement, names: Sequence[str]) -> Iterator[str]:
    """Yield a phrase for each swapped, turned or mirrored face that `cure` corrects."""
    for face, placement in enumerate(cure):
        name = names[placement.cell]
        if cure[placement.cell].cell != face:
            yield f"{name} looks swapped: it belongs at {FACE_LABELS[face]}"
        elif placement.cell > face:
            yield f"{names[face]} and {name} look swapped"
        if fault := _FAULTS.get((placement.turns, placement.mirrored)):
            yield f"{name} looks {fault}"


def strangers(seams: Seams, names: Sequence[str]) -> list[str]:
    """Return a phrase for each face that meets none of its four neighbours."""
    if seams.meet.sum() < _MET_WITH_ONE_WRONG_FACE:
        return []
    alone = ~(EDGES_OF_FACE & seams.meet).any(axis=1)
    return [f"{name} fits none of its neighbours" for name in itertools.compress(names, alone)]


@dataclass(frozen=True)
class SeamReport:
    """How a full turn's right edge meets its left."""

    jump: float  # the mean difference across the seam, in 8-bit levels
    is_open: bool  # whether a step or a line shows there


def goes_right_round(panorama: Panorama) -> bool:
    """Tell whether the scene carries on across the seam, as detection judges it.

    It may do so even if the seam is open: a line may be drawn there, or the exposure may change.
    """
    picture = Picture("", panorama.width, panorama.height, panorama.dtype, "", panorama.strips)
    return ends_meet(Thumbnail.at(picture))


def report_seam(panorama: Panorama) -> SeamReport:
    """Compare the step across the seam with the steps between the columns beside it."""
    columns = np.arange(-4, 4) % panorama.width
    lines = np.concatenate([strip[:, columns] for strip in panorama.strips()]).swapaxes(0, 1)
    steps = np.abs(np.diff(binned(tones(lines, typical_light([lines]))), axis=0)).mean(axis=-1)
    jumps, usual = steps[3], np.delete(steps, 3, axis=0).mean(axis=0)
    is_open = (jumps > _OPEN_STEPS * usual + _OPEN_MARGIN).mean() > _OPEN_SHARE
    return SeamReport(round(float(jumps.mean() / LEVEL), 2), bool(is_open))
