"""Searching every way to place six pictures on a cube for the one whose edges meet.

Edges cannot tell which way is up or forward, so the search leaves that choice to its caller.
"""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, reduce

import numpy as np

from ..arrays import Floats, Pixels
from ..directions import FACE_AXES
from ..layouts.conventions import CEILING, FLOOR, WALLS, Convention, Placement
from .seams import (
    CUBE_EDGES,
    EDGES_OF_FACE,
    ENOUGH_PROVEN,
    PLAIN,
    Seams,
    cube_seams,
    side_of,
    variation,
)

Arrangement = tuple[Placement, ...]  # one for each face, in the order +X −X +Y −Y +Z −Z

# All 48 placements: eight consecutive ones for each cell, the four unmirrored ones first.
_PLACEMENTS = [
    Placement(cell, turns, mirrored)
    for cell, mirrored, turns in itertools.product(range(6), (False, True), range(4))
]
# These are in units of `Seams.cost`, where 1 is one edge that jumps 2.7 times as much as expected.
_CLEAR_GAIN = 0.75  # a smaller difference between two arrangements may be chance
# The search adds these for each face that it changes, so that it changes no more than it must.
_PRICE_OF_CHANGE, _PRICE_OF_TURN, _PRICE_OF_MIRROR = 0.3, 0.1, 0.6
_FEW_FACES = 2  # changing no more than this many is a slight repair

_WORTH_MENDING = 2 * _CLEAR_GAIN  # a repair must save at least this much cost
_RIVAL_MISFIT = 1.25  # a side whose misfit is within this factor of the best fits about as well
_CLOSE_MISFIT = 0.35  # as a share of an edge's detail; true neighbours leave less than this
_MOST_LOOSE_COST = 0.4  # the cost left on edges that are not close, as a share of the cost saved
_MOST_PLAIN_FACES = 2  # as a top and a floor may be; more than that are not excused

# Counts of edges. One is "telling" if it is proven, and no other side would fit there.
_TELLING_TO_MIRROR = 2  # of a face's own four, before it is mirrored
_TELLING_FOR_A_SLIGHT_REPAIR, _TELLING_FOR_A_REPAIR = 2, 3
_MOST_BROKEN_OF_A_FACE = 2  # a face that is moved or turned must fit at least half its neighbours
_PROVEN_WHEN_HEALED, _APART_BEFORE_HEALED = 4, 2  # these will do in place of telling edges


@dataclass(frozen=True)
class Repair:
    """An arrangement whose edges meet, and the known convention that is nearest to it."""

    usual: Convention
    placements: Arrangement

    @property
    def has_an_evident_top(self) -> bool:
        """Whether so much was right already that there is no doubt which way is up."""
        usual, mended = self.usual.placements, self.placements
        poles = mended[CEILING].cell, mended[FLOOR].cell
        if poles == (usual[FLOOR].cell, usual[CEILING].cell):
            return False  # top and bottom also look swapped when every face is stored bottom-up
        if poles == (usual[CEILING].cell, usual[FLOOR].cell) and not self._turns_a_wall:
            return True
        return sum(old != new for old, new in zip(usual, mended, strict=True)) <= _FEW_FACES

    @property
    def is_simple(self) -> bool:
        """Whether it turns none of the four walls, or else moves none of the faces."""
        pairs = zip(self.usual.placements, self.placements, strict=True)
        return not self._turns_a_wall or all(old.cell == new.cell for old, new in pairs)

    @property
    def _turns_a_wall(self) -> bool:
        return any(self.placements[face].turns for face in WALLS)


def best_convention(cell_outlines: Floats, conventions: Sequence[Convention]) -> Convention:
    """Return the first of `conventions`, unless a later one's edges meet clearly better."""
    best, best_cost = conventions[0], cube_seams(cell_outlines, conventions[0].placements).cost
    for convention in conventions[1:]:
        seams = cube_seams(cell_outlines, convention.placements)
        if seams.proven.sum() >= ENOUGH_PROVEN and seams.cost < best_cost - _CLEAR_GAIN:
            best, best_cost = convention, seams.cost
    return best


def mended(
    cell_outlines: Floats, conventions: Sequence[Convention], *, is_named: bool
) -> list[Repair]:
    """Search for an arrangement whose edges meet clearly better than the best convention's.

    Return one repair for each face that could be the top, the nearest to a convention first. Return
    none if no correction is needed or the evidence is too weak. `is_named` means that each cell is
    labelled as a certain face, by its file name or its place in a cross; a strip's cells are not.
    """
    start = best_convention(cell_outlines, conventions).placements
    if cube_seams(cell_outlines, start).cost < _WORTH_MENDING:
        return []
    table = _SideTable(cell_outlines)
    if not table.seams.proven.any():
        return []
    for variants in (4, 8):  # try the four turns first, and add mirrors only if those fail
        found = table.search(start, variants)
        if cube_seams(cell_outlines, found).cost < _CLEAR_GAIN:
            break
    if not _is_proven(table, start, found):
        return []

    # Turning or mirroring the whole cube leaves its seams the same. Of those orientations, keep
    # the ones that have any missing face at the bottom.
    absent = np.array([np.isnan(outline).all() for outline in cell_outlines])
    views = [tuple(face.among(found) for face in symmetry) for symmetry in _symmetries()]
    views = [view for view in views if absent[view[FLOOR].cell] == absent.any()]
    repairs = [Repair(usual, view) for usual in conventions for view in views]
    repairs.sort(key=lambda each: _distance(each.usual.placements, each.placements, is_named))
    nearest_by_floor: dict[int, Repair] = {}
    for repair in repairs:
        nearest_by_floor.setdefault(repair.placements[FLOOR].cell, repair)
    return list(nearest_by_floor.values())


class _SideTable:
    """The seams between all pairs of the 24 sides, plain and mirrored, measured in advance."""

    def __init__(self, cell_outlines: Floats) -> None:
        self.outlines = cell_outlines
        # Every side is the top side of some placement of its cell, so comparing tops is enough.
        tops = np.array([side_of(cell_outlines, each, 0) for each in _PLACEMENTS], np.float32)
        self.seams = Seams.between(tops[:, np.newaxis], tops[np.newaxis])
        index = np.arange(len(_PLACEMENTS))
        self.rows = [index // 4 * 4 + (index + side) % 4 for side in range(4)]  # [side][placement]

    def search(self, start: Arrangement, variants: int) -> Arrangement:
        """Return the arrangement of lowest seam cost, with a penalty for each change from `start`.

        Any solution can be turned as a whole so that one face is placed as in `start`. So fix each
        face in turn, and search over the other five. `variants` is 4 to try turns, or 8 to try
        mirrors as well.
        """
        prices = np.array([[_price(old, new) for new in _PLACEMENTS] for old in start], np.float32)
        trials = []
        for held in range(6):
            cells = [placement.cell for face, placement in enumerate(start) if face != held]
            orders = np.array(list(itertools.permutations(cells)))
            # Work in batches, to keep the array of costs to about a megabyte.
            for some in np.split(orders, 1 if variants == 4 else 15):
                trials.append(self._search_around(held, start[held], some, variants, prices))
        return min(trials, key=lambda trial: trial[0])[1]

    def _search_around(
        self, held: int, held_as: Placement, orders: Pixels, variants: int, prices: Floats
    ) -> tuple[float, Arrangement]:
        """Return the lowest cost and its arrangement, with face `held` fixed as `held_as`.

        All candidates are scored in one array, with an axis for the `orders` of the cells, and an
        axis for the variants of each of the other five faces.
        """
        others = [face for face in range(6) if face != held]
        order, *variant = np.indices((len(orders), *[variants] * 5), sparse=True)
        choices = {face: 8 * orders[order, i] + variant[i] for i, face in enumerate(others)}
        choices[held] = np.array(_PLACEMENTS.index(held_as))

        costs = self.seams.costs.astype(np.float32)
        terms = [prices[face][choices[face]] for face in others] + [
            costs[self.rows[side][choices[face]], self.rows[other_side][choices[other]]]
            for face, side, other, other_side in CUBE_EDGES
        ]
        # Sum the terms that involve the last face separately, so that broadcasting makes a
        # full-size array only in the final addition.
        terms.sort(key=lambda term: term.shape[::-1])
        total = reduce(np.add, (term for term in terms if term.shape[-1] == 1))
        total = total + reduce(np.add, (term for term in terms if term.shape[-1] > 1))
        best = np.unravel_index(np.argmin(total), total.shape)
        picked = (np.broadcast_to(choices[face], total.shape)[best] for face in range(6))
        return float(total[best]), tuple(_PLACEMENTS[index] for index in picked)

    def is_only_match(self, placements: Arrangement) -> list[bool]:
        """Tell, for each edge, whether no other side would fit there nearly as well."""
        matches = []
        for face, side, other, other_side in CUBE_EDGES:
            row = self.rows[side][_PLACEMENTS.index(placements[face])]
            column = self.rows[other_side][_PLACEMENTS.index(placements[other])]
            rivals = self.seams.misfit[row] <= _RIVAL_MISFIT * self.seams.misfit[row, column] + 1e-6
            rivals[row // 8 * 8 :][:8] = False  # a side always matches its own mirror image
            matches.append(rivals.sum() == 1)
        return matches


def _price(old: Placement, new: Placement) -> float:
    if new == old:
        return 0
    return _PRICE_OF_CHANGE + _PRICE_OF_TURN * (new.turns > 0) + _PRICE_OF_MIRROR * new.mirrored


def _is_proven(table: _SideTable, start: Arrangement, found: Arrangement) -> bool:
    """Tell whether the evidence for `found` is strong enough to replace `start`.

    Among millions of arrangements, some always fit better by chance. So `found` must be much
    better, leave almost no edge broken, and have edges that match in only one way.
    """
    before, after = cube_seams(table.outlines, start), cube_seams(table.outlines, found)
    gain = before.cost - after.cost
    if gain < _WORTH_MENDING:
        return False

    # Excuse the edges of up to two plain faces (often the top and floor), and of one face that
    # belongs to another sky. Of the other edges, at most one may be broken.
    is_plain = np.array([not any(variation(table.outlines[p.cell]) > PLAIN) for p in found])
    is_apart = (EDGES_OF_FACE & after.meet).sum(axis=1) <= 1
    is_excused = (is_plain & (is_plain.sum() <= _MOST_PLAIN_FACES)) | (
        is_apart & (is_apart.sum() == 1)
    )
    excused = EDGES_OF_FACE[is_excused].any(axis=0)
    if (after.broken & ~excused).sum() > 1 or after.proven.sum() < ENOUGH_PROVEN:
        return False
    # Faint, blurred pictures nearly meet in any order. Only in the true order is the remaining
    # mismatch small compared with the detail along the edges.
    is_close = after.misfit < _CLOSE_MISFIT * after.detail
    if after.costs[~excused & ~is_close].sum() > _MOST_LOOSE_COST * gain:
        return False

    # Copies of one picture match when mirrored, as do test cards made from one template. So an edge
    # counts as evidence only if no other side fits it.
    is_telling = after.proven & table.is_only_match(found)
    for face, (old, new) in enumerate(zip(start, found, strict=True)):
        own = EDGES_OF_FACE[face]
        if new.mirrored != old.mirrored and is_telling[own].sum() < _TELLING_TO_MIRROR:
            return False
        if new != old and not is_plain[face] and after.broken[own].sum() > _MOST_BROKEN_OF_A_FACE:
            return False
    # Under a clear sky all walls look alike, so no match is unique. Accept the arrangement anyway
    # if it makes every edge meet, where at least two did not.
    is_healed = (
        after.meet.all()
        and after.proven.sum() >= _PROVEN_WHEN_HEALED
        and (~before.meet).sum() >= _APART_BEFORE_HEALED
    )
    is_slight = sum(old != new for old, new in zip(start, found, strict=True)) <= _FEW_FACES
    needed = _TELLING_FOR_A_SLIGHT_REPAIR if is_slight else _TELLING_FOR_A_REPAIR
    return bool(is_telling.sum() >= needed or is_healed)


def _distance(usual: Arrangement, view: Arrangement, is_named: bool) -> tuple[int, ...]:
    """Return a sort key for how far `view` is from `usual`, the least likely changes first."""
    pairs = list(zip(usual, view, strict=True))
    mirrored = sum(new.mirrored for new in view)
    moved = sum(old.cell != new.cell for old, new in pairs)
    changed = sum(old != new for old, new in pairs)
    # Walls are rarely stored turned, so preferring upright ones keeps the horizon level.
    tipped = sum(view[face].turns > 0 for face in WALLS)
    if is_named:
        return mirrored, moved > 0, tipped > 0, changed, moved, tipped
    return mirrored, tipped, changed, moved


@cache
def _symmetries() -> list[Arrangement]:
    """Return the 48 ways to turn or mirror a whole cube, found by tracking its faces' corners."""
    corners = [
        np.array([[out + u * right + v * down for u in (-1, 1)] for v in (-1, 1)])
        for right, down, out in FACE_AXES.astype(int)
    ]
    placement_with = {p.face(corners).tobytes(): p for p in _PLACEMENTS}
    return [
        tuple(placement_with[(face[..., axes] * signs).tobytes()] for face in corners)
        for axes in itertools.permutations(range(3))
        for signs in itertools.product((1, -1), repeat=3)
    ]
