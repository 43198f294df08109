"""Detecting a cube map whose faces are packed into one image: a cross, a strip or a grid."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace

from ..base.errors import SkyError
from ..base.spelling import spelled
from ..formats.picture import Picture
from ..layouts.conventions import AS_NAMED, OPENEXR, OPTIFINE, Convention
from ..layouts.grids import CROSS, STRIP, VERTICAL_CROSS, WIDE_GRID, Grid, split
from ..layouts.table import GRIDS
from . import grid_clues
from .detection import Basis, GridDetection
from .face_order import fit, placed
from .face_search import best_convention
from .seams import cube_seams, outlines

_OPTIFINE_FOLDER = re.compile(r"(optifine|mcpatcher)[/\\]sky[/\\]", re.IGNORECASE)

_PROVEN_WHEN_SOLVED = 8  # a photo cut into cells cannot be mended to prove this many edges
_LEAST_RESIZED_CELL = 16  # in pixels; with smaller cells, a shape that nearly fits is chance
# How far from square cells may be (see `_stretch`). A cross is allowed more, as its outline will
# confirm it. A named layout is allowed more again, and most of all the 3×2 grid of a video frame.
_STRETCH, _CROSS_STRETCH = 1.01, 1.05
_NAMED_STRETCH, _NAMED_VIDEO_STRETCH = 1.25, 1.5


def detect_grid(
    picture: Picture, layout: Grid, order: Convention | None, *, is_certain: bool
) -> GridDetection | None:
    """Work out which cell of the grid holds which face.

    Return None if the picture does not look like a cube map, unless the layout `is_certain`.
    """
    columns, rows = _shape_of(picture, layout)
    pixels = split(picture.read(), columns, rows)
    cells = grid_clues.Cells(pixels, outlines(pixels), columns)

    is_ours = picture.description == layout.note
    declared = layout.conventions[:1] if is_ours else _declared(picture, layout)
    conventions = declared or _likely(layout, cells)
    usual = best_convention(cells.outlines, conventions)

    # In a cross, a cell's position says which face it is, so treat its cells like six named files.
    six = (usual if layout.is_cross else AS_NAMED).placements
    if layout.is_cross:
        conventions = [replace(AS_NAMED, name=usual.name)]
    found = fit(
        [placement.face(pixels) for placement in six],
        placed(cells.outlines, six),
        [order] if order else conventions,
        is_settled=bool(order) or is_ours,
        is_named=layout.is_cross,
    )

    is_solved = (
        found.is_mended
        and found.seams.meet.all()
        and found.seams.proven.sum() >= _PROVEN_WHEN_SOLVED
    )
    if not (is_certain or declared or is_solved):
        seams = cube_seams(cells.outlines, usual.placements)
        if not grid_clues.is_cube_map(layout, cells, usual, seams):
            return None

    placements = tuple(each.among(six) for each in found.convention.placements)
    size = max(max(pixels[each.cell].shape[:2]) for each in placements)
    is_long_strip = layout is STRIP and len(pixels) > 6
    notes = []
    if (picture.width, picture.height) != (columns * size, rows * size):
        notes.append(
            f"{picture.width}x{picture.height} does not divide into {columns}x{rows} squares; "
            f"its faces were resized to {size}x{size}"
        )
    if is_long_strip and not is_certain and not grid_clues.is_padded(cells):
        kind = "stereo strip" if len(pixels) == 12 else "strip"
        notes.append(
            f"is a {kind} of {len(pixels)} squares, and the first six were used; "
            f"if it is a panorama, give {spelled('layout', 'equirect')}"
        )
    by_pixels: Basis = "seams" if found.seams.proven.any() else "shape"
    return GridDetection(
        layout=layout,
        basis="user" if is_certain else "tags" if declared else by_pixels,
        reason=f"{columns}x{rows} squares; {found.reason}",
        notes=(*notes, *found.warnings),
        idle_options=("span", "horizon") if is_long_strip else ("span", "horizon", "stereo"),
        columns=columns,
        rows=rows,
        placements=placements,
        face_size=size,
        is_long_strip=is_long_strip,
    )


def grid_by_shape(picture: Picture) -> Grid | None:
    """Return the layout that has this shape, allowing for the rounding of a resize."""
    for layout in GRIDS.values():
        for columns, rows in layout.shapes:
            size = picture.width / columns
            exact = picture.width * rows == picture.height * columns
            slack = _CROSS_STRETCH if layout.is_cross else _STRETCH
            if (exact and size >= 1) or (
                size >= _LEAST_RESIZED_CELL and _stretch(picture, columns, rows) < slack
            ):
                return layout
    return None


def _shape_of(picture: Picture, layout: Grid) -> tuple[int, int]:
    columns, rows = min(layout.shapes, key=lambda shape: _stretch(picture, *shape))
    most = _NAMED_VIDEO_STRETCH if layout is WIDE_GRID else _NAMED_STRETCH
    if _stretch(picture, columns, rows) > most or picture.width < columns or picture.height < rows:
        shapes = " or ".join(f"{across}:{down}" for across, down in layout.shapes[:2])
        raise SkyError(
            f"{picture.name}: {picture.width}x{picture.height} is not the {shapes} of a "
            f"{layout.name}; choose another {spelled('layout')}, or leave it out"
        )
    return columns, rows


def _declared(picture: Picture, layout: Grid) -> Sequence[Convention]:
    """Return the order implied by the file's header or folder, if any.

    This settles skies such as star fields, whose edges reveal nothing.
    """
    if layout is STRIP and picture.envmap == "cube":
        return [OPENEXR]
    if layout is WIDE_GRID and _OPTIFINE_FOLDER.search(os.path.abspath(picture.name)):
        return [OPTIFINE]
    return []


def _likely(layout: Grid, cells: grid_clues.Cells) -> Sequence[Convention]:
    if layout is CROSS:
        return grid_clues.likely_crosses(cells.pixels)
    if layout is VERTICAL_CROSS:
        return grid_clues.likely_vertical_crosses(cells.pixels, cells.outlines)
    return layout.conventions


def _stretch(picture: Picture, columns: int, rows: int) -> float:
    """Return how far from square the cells would be: 1 for not at all."""
    cell_aspect = picture.aspect * rows / columns
    return max(cell_aspect, 1 / cell_aspect)
