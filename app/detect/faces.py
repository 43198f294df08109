"""Detecting the layout of a cube map whose faces are separate pictures.

Game skies may leave out the floor (the bottom face), or the lower half of the walls (the four side
faces).
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..arrays import Floats, Pixels
from ..base.errors import SkyError
from ..base.spelling import spelled
from ..formats.picture import Picture
from ..formats.pixels import as_cube_face
from ..layouts.conventions import AS_NAMED, CEILING, FLOOR, WALLS, Convention
from ..layouts.cube import FACES
from ..options.reading import ReadingOptions
from .detection import FacesDetection, Pictures
from .face_order import fit
from .face_search import best_convention
from .seams import BOTTOM, EDGES_OF_FACE, cube_seams, outlines

_PROVEN_FLOOR_EDGES = 3  # of four; with fewer, the walls are not shown to reach the floor
_NARROWEST_FACE, _WIDEST_FACE = 0.98, 1.02  # aspect ratios; a face may be a pixel or two off square


def detect_faces(
    pictures: Pictures, options: ReadingOptions, order: Convention | None
) -> FacesDetection:
    """Work out the order and size of six faces, or of five that lack the floor."""
    cells, wide_walls, size = _cells(pictures), wide_walls_of(pictures), face_size_of(pictures)
    if order and None in cells:
        order = _with_floor_in(cells.index(None), order)
    conventions = [order] if order else pictures.conventions

    notes, upper_halves = [], list[int]()
    if wide_walls:
        stretched = outlines(square_cells(pictures, cells, size, upper_halves=[]))
        is_whole = _walls_reach_floor(pictures.name, stretched, conventions, options.horizon)
        upper_halves = [] if is_whole else list(wide_walls)
        notes += [_half_height_note(is_whole)] if options.horizon is None else []
    if None in cells:
        notes.append("has no bottom face, so it was given a plain floor; add one to replace that")

    # Mark sides that the files lack as NaN, so that they count neither for nor against an order.
    squares = square_cells(pictures, cells, size, upper_halves)
    sides = outlines(squares)
    sides[upper_halves, BOTTOM] = np.nan
    sides[[cell is None for cell in cells]] = np.nan
    names = ["none" if cell is None else Path(pictures.items[cell].name).name for cell in cells]
    files = tuple(names) if len(set(names)) == 6 else ()
    found = fit(
        squares, sides, conventions, is_settled=bool(order), is_named=pictures.is_named, files=files
    )

    reason = f"{'five' if None in cells else 'six'} faces; {found.reason}"
    if pictures.is_texture and found.convention == AS_NAMED:
        kind = pictures.first.file_format.upper()
        reason = f"a cube map texture ({kind}), with faces in GPU order"
    return FacesDetection(
        layout=FACES,
        basis="user" if order else "seams" if found.is_told_by_seams else "names",
        reason=reason,
        notes=(*notes, *found.warnings),
        idle_options=("span", "stereo") if wide_walls else ("span", "horizon", "stereo"),
        cells=cells,
        placements=found.convention.placements,
        face_size=size,
        wide_walls=wide_walls,
        walls_end_at_horizon=bool(upper_halves),
        file_names=files,
    )


def face_size_of(pictures: Pictures) -> int:
    """Return the size that every face will have, using only the pictures' headers."""
    cells = _cells(pictures)
    widths = [pictures.items[cells[wall] or 0].width for wall in wide_walls_of(pictures)]
    return max(widths) if widths else _usual_size(pictures.items)


def wide_walls_of(pictures: Pictures) -> tuple[int, ...]:
    """Return the walls' cells if all four are 2:1 under a square top, as in the Source engine."""
    aspects = [None if each is None else pictures.items[each].aspect for each in _cells(pictures)]
    cells = [placement.cell for placement in pictures.conventions[0].placements]
    walls, top = tuple(cells[face] for face in WALLS), cells[CEILING]
    return walls if aspects[top] == 1 and all(aspects[wall] == 2 for wall in walls) else ()


def square_cells(
    pictures: Pictures,
    cells: Sequence[int | None],
    size: int,
    upper_halves: Sequence[int],
    is_nearest: bool = False,
) -> list[Pixels]:
    """Return each cell's pixels at one size and depth. A missing one is black."""
    dtype, black = pictures.deepest.dtype, np.zeros((1, 1, 3), np.uint8)
    stored = (black if each is None else pictures.items[each].read() for each in cells)
    return [
        as_cube_face(each, size, dtype, i in upper_halves, is_nearest)
        for i, each in enumerate(stored)
    ]


def _cells(pictures: Pictures) -> tuple[int | None, ...]:
    """Return each cell's picture index. With five pictures, the floor's cell is None."""
    cells: list[int | None] = [*range(len(pictures.items))]
    if len(cells) == 5:
        cells.insert(pictures.conventions[0].placements[FLOOR].cell, None)
    return tuple(cells)


def _with_floor_in(empty_cell: int, order: Convention) -> Convention:
    """Fit the user's order to five pictures: `ny` is the missing one, wherever it is listed."""
    listed_at = order.placements[FLOOR].cell
    cells = [cell for cell in range(6) if cell != empty_cell]
    cells.insert(listed_at, empty_cell)
    placements = tuple(replace(each, cell=cells[each.cell]) for each in order.placements)
    return replace(order, placements=placements)


def _walls_reach_floor(
    name: str, cell_outlines: Floats, conventions: Sequence[Convention], horizon: float | None
) -> bool:
    """Tell whether 2:1 walls are whole faces squeezed to save memory, rather than upper halves.

    The `horizon` option decides if it is given. Otherwise they are whole if their bottom edges
    match the floor.
    """
    if horizon is None:
        seams = cube_seams(cell_outlines, best_convention(cell_outlines, conventions).placements)
        return bool(seams.proven[EDGES_OF_FACE[FLOOR]].sum() >= _PROVEN_FLOOR_EDGES)
    if horizon not in (0.5, 1):
        raise SkyError(
            f"{name}: its 2:1 sides end at the horizon, with {spelled('horizon', 1)}, "
            f"or are whole, with {spelled('horizon', 0.5)}; give one of those"
        )
    return horizon == 0.5


def _half_height_note(is_whole: bool) -> str:
    if is_whole:
        return (
            "its 2:1 sides run on into the floor, so they were stretched to squares; "
            f"{spelled('horizon', 1)} ends them at the horizon"
        )
    return (
        "its sides are half height, as in Source, so they fill the upper half and their last row "
        f"continues below; {spelled('horizon', 0.5)} stretches them instead"
    )


def _usual_size(pictures: Sequence[Picture]) -> int:
    """Return the commonest size among the square faces, or the larger in a tie."""
    square = [p.width for p in pictures if p.width == p.height]
    if not square:
        odd = pictures[0]
        if not _NARROWEST_FACE < odd.aspect < _WIDEST_FACE:
            raise SkyError(
                f"{odd.name}: cube faces must be square, and this is {odd.width}x{odd.height}; "
                "if it is a panorama, give the file itself"
            )
        square = [max(p.width, p.height) for p in pictures]
    counts = Counter(square)
    return max(counts, key=lambda size: (counts[size], size))
