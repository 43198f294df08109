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
        return int(np.sum(self.borders.jump > 2.5 * self.borders.step + 2 * LEVEL))


def is_cube_map(layout: Grid, grid: Cells, convention: Convention, seams: Seams) -> bool:
    """Tell whether the image is a cube map in `layout`, rather than a photo of the same shape.

    The evidence is cube edges that meet when folded, abrupt breaks between neighbouring cells, and,
    for a cross, empty spare cells. How much is needed depends on what else has that shape.
    """
    met, proven = seams.meet.sum(), seams.proven.sum()
    plain, colours = _plain_cells(grid.pixels)
    # 8:1 and 12:1 images are more often panoramas, so require strong evidence.
    if layout is STRIP and len(grid.pixels) > 6:
        return bool(proven >= 8 or (grid.breaks >= 2 and (proven >= 4 or _has_spares(grid))))
    if plain.all():
        return True
    if layout is STRIP:  # the only alternative is a panorama that happens to be 6:1
        return bool(met >= 10 or grid.breaks > 0 or grid.borders.proven.sum() < 3)
    if not layout.is_cross:
        return bool(grid.breaks >= 4 or (met >= 8 and proven >= 7) or (met == 12 and proven >= 5))

    # Five cube edges join cells that are neighbours in a cross, so they meet in any photo. More
    # than those must meet.
    if met >= 11 and proven >= 8:
        return True
    used = np.isin(np.arange(len(grid.pixels)), [p.cell for p in convention.placements])
    if grid.breaks >= 8:  # the outline of the cross stands out, whatever lies around it
        return True
    if plain[~used].sum() < 4:  # a credit or a logo may take up a spare cell or two
        return False
    background = np.median(colours[~used], axis=0)
    filled = ~plain | (np.abs(colours - background).max(axis=1) > PLAIN)
    return bool(grid.breaks >= 3 or (met == 12 and filled[used].all()) or _is_starry(grid, used))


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
    clear = len(back) >= 32 and as_stored > half_turned + 0.1
    return [upright, turned] if clear else [turned, upright]


def _has_spares(grid: Cells) -> bool:
    """Tell whether the cells after the sixth are padding, or a stereo pair's second eye."""
    _, colours = _plain_cells(grid.pixels)
    is_pair = len(colours) == 12 and np.abs(colours[:6] - colours[6:]).max() < 8 * LEVEL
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
    return variation < PLAIN / 2, colours
