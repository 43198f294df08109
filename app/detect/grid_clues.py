"""Telling a cross, a strip or a grid of faces from an ordinary photo of the same shape."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Pixels
from ..layouts.conventions import CROSSES, VERTICAL_CROSSES, Convention
from ..layouts.grids import STRIP, Grid
from .seams import (
    BOTTOM,
    ENOUGH_PROVEN,
    LEFT,
    LEVEL,
    PLAIN,
    RIGHT,
    TOP,
    Seams,
    cube_seams,
    sparse,
    tones,
    typical_light,
)

# A border between cells is a break if its jump exceeds this many usual steps, plus this margin.
_BREAK_STEPS, _BREAK_MARGIN = 2.5, 2 * LEVEL
_ONE_COLOUR = PLAIN / 2  # a cell that varies less is empty, or a face of plain colour
_SAME_IN_BOTH_EYES = 8 * LEVEL  # the most by which a face's mean colour differs between two eyes
_LEAST_FACE_TO_COMPARE = 32  # in pixels; smaller faces resemble each other by chance
_CLEARLY_MORE_ALIKE = 0.1  # a difference between two correlations that is more than chance

# The counts that tell a cube map from a photo of its shape. "Met" and "proven" count the cube's
# twelve edges (see `Seams`), and "breaks" count abrupt borders between neighbouring cells.
_PROVEN_BEYOND_CHANCE = 8  # more than any photo has
_LONG_STRIP_BREAKS, _LONG_STRIP_PROVEN = 2, 4  # together, these will do for a long strip
_STRIP_MET = 10  # a 6:1 panorama has fewer
_GRID_BREAKS = 4  # enough alone for a 3×2 or 2×3 grid
_GRID_MET, _GRID_PROVEN = 8, 7  # or these together
_GRID_PROVEN_IF_ALL_MEET = 5  # or this, if all twelve meet
_CROSS_MET = 11  # one edge may be spoilt
_CROSS_OUTLINE_BREAKS = 8  # enough alone, whatever lies around the cross
_CROSS_EMPTY_SPARES = 4  # of six; a credit or a logo may take up a spare cell or two
_CROSS_BREAKS = 3  # enough if the spare cells are empty


@dataclass(frozen=True, eq=False)
class Cells:
    """An image cut into cells."""

    pixels: Sequence[Pixels]
    outlines: Floats
    columns: int

    @cached_property
    def borders(self) -> Seams:
        """The seams between neighbouring cells. An ordinary photo is smooth across all of them."""
        count, columns = len(self.pixels), self.columns
        pairs = [(i, RIGHT, i + 1, LEFT) for i in range(count) if (i + 1) % columns]
        pairs += [(i, BOTTOM, i + columns, TOP) for i in range(count - columns)]
        cell, side, other, other_side = np.array(pairs).T
        return Seams.between(self.outlines[cell, side], self.outlines[other, other_side])

    @property
    def breaks(self) -> int:
        """The number of borders between cells at which the image changes abruptly."""
        return int(np.sum(self.borders.jump > _BREAK_STEPS * self.borders.step + _BREAK_MARGIN))


def is_cube_map(layout: Grid, grid: Cells, convention: Convention, seams: Seams) -> bool:
    """Tell whether the image is a cube map in `layout`, rather than a photo of the same shape.

    The evidence is cube edges that meet when folded, abrupt breaks between neighbouring cells, and,
    for a cross, empty spare cells. How much is needed depends on what else has that shape.
    """
    met, proven = seams.meet.sum(), seams.proven.sum()
    plain, colours = _plain_cells(grid.pixels)
    # 8:1 and 12:1 images are more often panoramas, so require strong evidence.
    if layout is STRIP and len(grid.pixels) > 6:
        has_breaks = grid.breaks >= _LONG_STRIP_BREAKS
        has_faces = proven >= _LONG_STRIP_PROVEN or _has_spares(grid)
        return bool(proven >= _PROVEN_BEYOND_CHANCE or (has_breaks and has_faces))
    if plain.all():
        return True
    if layout is STRIP:  # the only alternative is a panorama that happens to be 6:1
        return bool(
            met >= _STRIP_MET or grid.breaks > 0 or grid.borders.proven.sum() < ENOUGH_PROVEN
        )
    if not layout.is_cross:
        return bool(
            grid.breaks >= _GRID_BREAKS
            or (met >= _GRID_MET and proven >= _GRID_PROVEN)
            or (met == 12 and proven >= _GRID_PROVEN_IF_ALL_MEET)
        )

    # Five cube edges join cells that are neighbours in a cross, so they meet in any photo. More
    # than those must meet.
    if met >= _CROSS_MET and proven >= _PROVEN_BEYOND_CHANCE:
        return True
    used = np.isin(np.arange(len(grid.pixels)), [p.cell for p in convention.placements])
    if grid.breaks >= _CROSS_OUTLINE_BREAKS:
        return True
    if plain[~used].sum() < _CROSS_EMPTY_SPARES:
        return False
    background = np.median(colours[~used], axis=0)
    filled = ~plain | (np.abs(colours - background).max(axis=1) > PLAIN)
    return bool(
        grid.breaks >= _CROSS_BREAKS or (met == 12 and filled[used].all()) or _is_starry(grid, used)
    )


def is_padded(grid: Cells) -> bool:
    """Tell whether the cells after a strip's sixth are empty."""
    return bool(_plain_cells(grid.pixels)[0][6:].all())


def likely_crosses(cells: Sequence[Pixels]) -> list[Convention]:
    """Return the horizontal crosses, putting last any whose top and bottom cells are both empty."""
    plain, colours = _plain_cells(cells)
    background = np.median(colours[[0, 1, 2, 3, 8, 9, 10, 11]], axis=0)
    empty = plain & (np.abs(colours - background).max(axis=1) < PLAIN)
    return sorted(CROSSES, key=lambda cross: all(empty[p.cell] for p in cross.placements[2:4]))


def likely_vertical_crosses(cells: Sequence[Pixels], outlines: Floats) -> list[Convention]:
    """Return the two vertical crosses, with −Z half turned or upright, the likelier first.

    Half turned is usual. Upright comes first only if the edges give no evidence, and −Z as stored
    resembles another wall clearly more than it does when turned.
    """
    turned, upright = VERTICAL_CROSSES
    if any(cube_seams(outlines, cross.placements).proven.any() for cross in VERTICAL_CROSSES):
        return [turned, upright]
    right, left, _, _, front, back = upright.faces(cells)
    samples = np.array([sparse(face, 64) for face in (right, left, front, back)])
    shades = tones(samples, typical_light(cells))
    marks = np.abs(shades - np.median(shades, axis=(1, 2), keepdims=True)).mean(axis=-1)
    marks -= marks.mean(axis=(1, 2), keepdims=True)
    marks /= np.maximum(marks.std(axis=(1, 2), keepdims=True), LEVEL)
    as_stored, half_turned = (
        (marks[:3] * view).mean(axis=(1, 2)).max() for view in (marks[3], marks[3, ::-1, ::-1])
    )
    clear = len(back) >= _LEAST_FACE_TO_COMPARE and as_stored > half_turned + _CLEARLY_MORE_ALIKE
    return [upright, turned] if clear else [turned, upright]


def _has_spares(grid: Cells) -> bool:
    """Tell whether the cells after the sixth are padding, or a stereo pair's second eye."""
    _, colours = _plain_cells(grid.pixels)
    is_pair = len(colours) == 12 and np.abs(colours[:6] - colours[6:]).max() < _SAME_IN_BOTH_EYES
    return bool(is_pair or is_padded(grid))


def _is_starry(grid: Cells, used: Pixels) -> bool:
    """Tell whether all the used cells have some detail, and at most one spare cell does.

    This reads every pixel, because sampling would miss sparse stars on black.
    """
    varies = np.array([cell.max() > cell.min() for cell in grid.pixels])
    return bool(varies[used].all() and varies[~used].sum() <= 1)


def _plain_cells(cells: Sequence[Pixels]) -> tuple[Pixels, Floats]:
    """Return two arrays: whether each cell is all one colour, and each cell's mean colour."""
    samples = tones(np.array([sparse(cell) for cell in cells]), typical_light(cells))
    colours = samples.mean(axis=(1, 2))
    variation = np.abs(samples - colours[:, np.newaxis, np.newaxis]).mean(axis=(1, 2, 3))
    return variation < _ONE_COLOUR, colours
