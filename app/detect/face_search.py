"""Solving the cube: which of all the ways to place six pictures makes their edges meet.

Edges cannot tell which way is up or forward, so that is left to the known conventions.
"""

import itertools
from collections.abc import Sequence
from functools import cache, reduce

import numpy as np

from ..arrays import Floats, Pixels
from ..directions import FACE_AXES
from ..layouts.conventions import FLOOR, WALLS, Convention, Placement
from .seams import CUBE_EDGES, EDGES_OF_FACE, PLAIN, Seams, cube_seams, side_of, variation

Arrangement = tuple[Placement, ...]  # of +X −X +Y −Y +Z −Z

# Every way to use a cell. Those of one cell lie together, the four unmirrored ones first.
_PLACEMENTS = [
    Placement(cell, turns, mirrored)
    for cell, mirrored, turns in itertools.product(range(6), (False, True), range(4))
]
# On the scale of `Seams.cost`, where 1 is one edge that jumps 2.7 times as much as it should.
_CLEAR_GAIN = 0.75
_PRICE_OF_CHANGE, _PRICE_OF_TURN, _PRICE_OF_MIRROR = 0.3, 0.1, 0.6


def best_convention(cell_outlines: Floats, conventions: Sequence[Convention]) -> Convention:
    """The first of `conventions`, unless the edges speak clearly for a later one."""
    best, best_cost = conventions[0], cube_seams(cell_outlines, conventions[0].placements).cost
    for convention in conventions[1:]:
        seams = cube_seams(cell_outlines, convention.placements)
        if seams.proven.sum() >= 3 and seams.cost < best_cost - _CLEAR_GAIN:
            best, best_cost = convention, seams.cost
    return best


def mended(
    cell_outlines: Floats, conventions: Sequence[Convention], *, is_named: bool
) -> tuple[Convention, Arrangement] | None:
    """What the edges prove instead of the best convention, with the convention nearest to it.

    `is_named` says that each cell claims to be a certain face, as files do and a strip does not.
    """
    start = best_convention(cell_outlines, conventions).placements
    if cube_seams(cell_outlines, start).cost < 2 * _CLEAR_GAIN:
        return None
    table = _SideTable(cell_outlines)
    if not table.seams.proven.any():
        return None
    for variants in (4, 8):  # mirrors are tried only if turns leave edges apart
        found = table.search(start, variants)
        if cube_seams(cell_outlines, found).cost < _CLEAR_GAIN:
            break
    if not _is_proven(table, start, found):
        return None

    absent = np.array([np.isnan(outline).all() for outline in cell_outlines])
    views = [tuple(face.among(found) for face in symmetry) for symmetry in _symmetries()]
    views = [view for view in views if absent[view[FLOOR].cell] == absent.any()]
    return min(
        itertools.product(conventions, views),
        key=lambda pair: _distance(pair[0].placements, pair[1], is_named),
    )


class _SideTable:
    """The seam between every two of the 24 sides, each as it is and mirrored."""

    def __init__(self, cell_outlines: Floats) -> None:
        self.outlines = cell_outlines
        # Any side of a face is the top of the same cell, turned further.
        tops = np.array([side_of(cell_outlines, each, 0) for each in _PLACEMENTS], np.float32)
        self.seams = Seams.between(tops[:, np.newaxis], tops[np.newaxis])
        index = np.arange(len(_PLACEMENTS))
        self.rows = [index // 4 * 4 + (index + side) % 4 for side in range(4)]  # [side][placement]

    def search(self, start: Arrangement, variants: int) -> Arrangement:
        """The cheapest arrangement, where leaving `start` has a small price for each face.

        Any cube can be turned so that one face is as in `start`, so each is held in turn.
        """
        prices = np.array([[_price(old, new) for new in _PLACEMENTS] for old in start], np.float32)
        trials = []
        for held in range(6):
            cells = [placement.cell for face, placement in enumerate(start) if face != held]
            orders = np.array(list(itertools.permutations(cells)))
            for some in np.split(orders, 1 if variants == 4 else 15):  # a megabyte at a time
                trials.append(self._search_around(held, start[held], some, variants, prices))
        return min(trials, key=lambda trial: trial[0])[1]

    def _search_around(
        self, held: int, held_as: Placement, orders: Pixels, variants: int, prices: Floats
    ) -> tuple[float, Arrangement]:
        """All variants⁵ of each order at once: an axis for the orders, and one for each face."""
        others = [face for face in range(6) if face != held]
        order, *variant = np.indices((len(orders), *[variants] * 5), sparse=True)
        choices = {face: 8 * orders[order, i] + variant[i] for i, face in enumerate(others)}
        choices[held] = np.array(_PLACEMENTS.index(held_as))

        costs = self.seams.costs.astype(np.float32)
        terms = [prices[face][choices[face]] for face in others] + [
            costs[self.rows[side][choices[face]], self.rows[other_side][choices[other]]]
            for face, side, other, other_side in CUBE_EDGES
        ]
        # Summing the terms of the last face apart keeps all but the final sum small.
        terms.sort(key=lambda term: term.shape[::-1])
        total = reduce(np.add, (term for term in terms if term.shape[-1] == 1))
        total = total + reduce(np.add, (term for term in terms if term.shape[-1] > 1))
        best = np.unravel_index(np.argmin(total), total.shape)
        picked = (np.broadcast_to(choices[face], total.shape)[best] for face in range(6))
        return float(total[best]), tuple(_PLACEMENTS[index] for index in picked)

    def is_only_match(self, placements: Arrangement) -> list[bool]:
        """For each edge, whether no third side would fit it nearly as well."""
        matches = []
        for face, side, other, other_side in CUBE_EDGES:
            row = self.rows[side][_PLACEMENTS.index(placements[face])]
            column = self.rows[other_side][_PLACEMENTS.index(placements[other])]
            rivals = self.seams.misfit[row] <= 1.25 * self.seams.misfit[row, column] + 1e-6
            rivals[row // 8 * 8 :][:8] = False  # a side always matches its own mirror image
            matches.append(rivals.sum() == 1)
        return matches


def _price(old: Placement, new: Placement) -> float:
    if new == old:
        return 0
    return _PRICE_OF_CHANGE + _PRICE_OF_TURN * (new.turns > 0) + _PRICE_OF_MIRROR * new.mirrored


def _is_proven(table: _SideTable, start: Arrangement, found: Arrangement) -> bool:
    """Among millions of arrangements some always fit better by chance, so better is not enough."""
    before, after = cube_seams(table.outlines, start), cube_seams(table.outlines, found)
    gain = before.cost - after.cost
    if gain < 2 * _CLEAR_GAIN:
        return False

    # A plain top or floor, or one foreign face, need not meet the rest. The rest must.
    is_plain = np.array([not any(variation(table.outlines[p.cell]) > PLAIN) for p in found])
    is_apart = (EDGES_OF_FACE & after.meet).sum(axis=1) <= 1
    is_excused = (is_plain & (is_plain.sum() <= 2)) | (is_apart & (is_apart.sum() == 1))
    excused = EDGES_OF_FACE[is_excused].any(axis=0)
    if (after.broken & ~excused).sum() > 1 or after.proven.sum() < 3:
        return False
    # Faint, blurred pictures all but meet anyhow. Only the true order leaves little to explain.
    is_close = after.misfit < 0.35 * after.detail
    if after.costs[~excused & ~is_close].sum() > 0.4 * gain:
        return False

    # Copies of one picture match when mirrored, and so do the cards of one template.
    is_telling = after.proven & table.is_only_match(found)
    for face, (old, new) in enumerate(zip(start, found, strict=True)):
        own = EDGES_OF_FACE[face]
        if new.mirrored != old.mirrored and is_telling[own].sum() < 2:
            return False
        if new != old and not is_plain[face] and after.broken[own].sum() > 2:
            return False
    # Under a clear sky all walls are alike, and the proof is that nothing is left broken.
    is_healed = after.meet.all() and after.proven.sum() >= 4 and (~before.meet).sum() >= 2
    is_slight = sum(old != new for old, new in zip(start, found, strict=True)) <= 2
    return bool(is_telling.sum() >= (2 if is_slight else 3) or is_healed)


def _distance(usual: Arrangement, view: Arrangement, is_named: bool) -> tuple[int, ...]:
    """How much `view` asks us to disbelieve, the gravest first."""
    pairs = list(zip(usual, view, strict=True))
    mirrored = sum(new.mirrored for new in view)
    moved = sum(old.cell != new.cell for old, new in pairs)
    changed = sum(old != new for old, new in pairs)
    # Hardly anyone stores walls on their sides, so upright walls keep the horizon level.
    tipped = sum(view[face].turns > 0 for face in WALLS)
    if is_named:
        return mirrored, moved > 0, tipped > 0, changed, moved, tipped
    return mirrored, tipped, changed, moved


@cache
def _symmetries() -> list[Arrangement]:
    """The 48 ways to turn or mirror a whole cube, found by following the corners of its faces."""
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
