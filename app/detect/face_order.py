"""Choosing which cell holds which face: by a known convention, or else by matching edges.

A cell is one stored square: a file, or a part of a strip, grid or cross.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Pixels
from ..base.spelling import listed, spelled
from ..directions import FACE_LABELS
from ..layouts.conventions import Convention
from . import seam_report
from .face_search import Arrangement, Repair, best_convention, mended
from .seams import ENOUGH_PROVEN, PLAIN, Seams, cube_seams, side_of
from .upright import cube_uprightness

# These are scores from `upright`. An outdoor scene leads its upside-down self by 2 to 8, but snow
# or a bright floor can give the wrong one a lead of about 2.
_CLEAR_LEAD = 2.5  # with a smaller lead over the next best, the user is told of the doubt
_SIMPLE_REPAIR_BONUS = 3.0  # a repair is seldom simple by chance

_MARK = 2 * PLAIN  # a bin that differs from its side's usual colour by more than this is a mark
_MARKED_SHARE = 0.1  # a side with more of its length marked is not plain
_MOST_MARKED_SIDES = 6  # on a test card; a real horizon would cross eight sides


@dataclass(frozen=True)
class Fit:
    convention: Convention
    seams: Seams
    reason: str
    warnings: tuple[str, ...]
    is_mended: bool = False
    is_told_by_seams: bool = False  # whether the seams, rather than a default, decided the order


def fit(
    cells: Sequence[Pixels],
    cell_outlines: Floats,
    conventions: Sequence[Convention],
    *,
    is_settled: bool = False,
    is_named: bool = True,
    files: Sequence[str] = (),
) -> Fit:
    """Choose the face order, and word a warning if its edges do not meet.

    Use the best of `conventions`, unless the edges prove another order. `is_settled` forbids that
    correction: the user gave the order, or the file's description says that this app wrote it.
    """
    if not is_settled and (repairs := mended(cell_outlines, conventions, is_named=is_named)):
        repair, remark = _upright(cells, repairs)
        return _mended_fit(cell_outlines, repair, remark, files)
    convention = best_convention(cell_outlines, conventions)
    seams = cube_seams(cell_outlines, convention.placements)
    reason = convention.name
    told = len(conventions) > 1 and bool(np.sum(seams.proven) >= ENOUGH_PROVEN)
    if len(conventions) > 1:
        why = "as its edges meet best" if told else "the likeliest, as the edges do not tell"
        reason += f", {why}"
    warnings = []
    if seams.broken.any() and not _is_test_card(cell_outlines, seams):
        labels = _labels(convention.placements, files)
        if is_settled:
            causes = seam_report.suspects(placed(cell_outlines, convention.placements), labels)
        else:
            causes = seam_report.strangers(seams, labels)
        warnings.append(_misfit(seams, causes))
    return Fit(convention, seams, reason, tuple(warnings), is_told_by_seams=told)


def placed(cell_outlines: Floats, placements: Arrangement) -> Floats:
    """Return the six faces' outlines, by applying `placements` to the cells' outlines."""
    return np.array([[side_of(cell_outlines, p, side) for side in range(4)] for p in placements])


def _upright(cells: Sequence[Pixels], repairs: Sequence[Repair]) -> tuple[Repair, str]:
    """Choose the repair that has the right face on top. Return it, and what to tell the user."""
    if len(repairs) == 1:  # a face is missing, and that is the floor
        return repairs[0], ""
    if len(evident := [each for each in repairs if each.has_an_evident_top]) == 1:
        return evident[0], ""

    scores = np.array(cube_uprightness(cells, [each.placements for each in repairs]))
    scores += [_SIMPLE_REPAIR_BONUS if each.is_simple else 0 for each in repairs]
    second, best = np.argsort(scores)[-2:]
    how = "Which way is up was judged from its scene"
    if scores[best] - scores[second] < _CLEAR_LEAD:
        how = "Neither its edges nor its scene show clearly which way is up"
    on_side = [spelled("pose", each) for each in ("0,90", "0,-90", "90,0", "-90,0")]
    return repairs[best], (
        f". {how}; if it is upside down, pass {spelled('pose', '0,180')}, and if it is on its "
        f"side, {listed(on_side, 'or')}"
    )


def _mended_fit(cell_outlines: Floats, repair: Repair, remark: str, files: Sequence[str]) -> Fit:
    """Return the fit for a corrected order, with a warning of how it differs from the usual one."""
    usual, placements = repair.usual, repair.placements
    convention = Convention(f"{usual.name}, mended so that its edges meet", placements)
    cure = tuple(placement.among(usual.inverse) for placement in placements)
    faults = "; ".join(seam_report.faults(cure, _labels(usual.placements, files)))
    warnings = []
    if faults:
        warnings.append(
            f"{faults}; mended with {spelled('face_order', convention.face_order)}, as the edges "
            f"then meet; {spelled('face_order', usual.face_order)} takes the faces as "
            f"{'named' if files else 'they are'}{remark}"
        )
    seams = cube_seams(cell_outlines, placements)
    if seams.broken.any():
        warnings.append(_misfit(seams, seam_report.strangers(seams, _labels(placements, files))))
    return Fit(
        convention, seams, convention.name, tuple(warnings), is_mended=True, is_told_by_seams=True
    )


def _is_test_card(cell_outlines: Floats, seams: Seams) -> bool:
    """Tell whether the faces look like a test card, whose edges are not meant to meet.

    A test card's sides are plain, apart from a stray letter or star.
    """
    sides = cell_outlines[:, :, 0]
    departures = np.abs(sides - np.median(sides, axis=2, keepdims=True)).mean(axis=-1)
    is_marked = (departures > _MARK).mean(axis=-1) > _MARKED_SHARE
    return not seams.proven.any() and bool(is_marked.sum() <= _MOST_MARKED_SIDES)


def _labels(placements: Arrangement, files: Sequence[str]) -> list[str]:
    return [
        f"{label} ({files[placement.cell]})" if files else label
        for label, placement in zip(FACE_LABELS, placements, strict=True)
    ]


def _misfit(seams: Seams, causes: Sequence[str]) -> str:
    count = np.sum(~seams.meet)
    cause = "; ".join(causes) or f"check the faces, or their order ({spelled('face_order')})"
    return f"{count} of the 12 edges {'does' if count == 1 else 'do'} not meet: {cause}"
