"""From the cells of one image to a cube `Sky`."""

import os
import re
from collections.abc import Sequence

from ..arrays import Floats, Pixels
from ..base.errors import SkyError
from ..base.spelling import spelled
from . import layouts, recognize
from .arrangements import best_convention
from .fitting import fit, placed
from .formats.picture import Picture
from .formats.pixels import resized
from .layouts import AS_NAMED, Convention
from .model import Cube, Sky
from .seams import cube_seams, outlines

_OPTIFINE_FOLDER = re.compile(r"(optifine|mcpatcher)[/\\]sky[/\\]", re.IGNORECASE)


def sky_from_grid(
    picture: Picture, layout: str, order: Convention | None, *, certain: bool
) -> Sky | None:
    """Cut up a picture. Unless the layout is `certain`, None if it proves to be no cube map."""
    columns, rows = _grid_of(picture, layout)
    cells = layouts.split(picture.read(), columns, rows)
    grid = recognize.Grid(cells, outlines(cells), columns)
    is_ours = picture.description == layouts.description_of(layout)
    declared = layouts.CONVENTIONS[layout][:1] if is_ours else _declared(picture, layout)
    conventions = declared or _likely(layout, grid)
    usual = best_convention(grid.outlines, conventions)

    # The cells of a cross are named by their places, so from here on they are like six files.
    is_cross = "cross" in layout
    six, six_outlines = _six_cells(grid, usual if is_cross else AS_NAMED)
    conventions = [order] if order else [AS_NAMED] if is_cross else conventions
    found = fit(six_outlines, conventions, is_settled=bool(order) or is_ours, is_named=is_cross)
    is_solved = found.is_mended and found.seams.meet.all() and found.seams.proven.sum() >= 8
    if not (certain or declared or is_solved):
        seams = cube_seams(grid.outlines, usual.placements)
        if not recognize.is_cube_map(layout, grid, usual, seams):
            return None

    faces = found.convention.faces(six)
    size = max(max(face.shape[:2]) for face in faces)
    if (picture.width, picture.height) != (columns * size, rows * size):
        picture.warn(
            f"{picture.width}x{picture.height} does not divide into {columns}x{rows} squares; "
            f"its faces were resized to {size}x{size}"
        )
    metadata = {**picture.metadata, "image_size": [picture.width, picture.height]}
    if layout == "strip" and len(cells) > 6:
        metadata["cells"] = f"the first 6 of {len(cells)}"
        if not certain and not recognize.is_padded(grid):
            kind = "stereo strip" if len(cells) == 12 else "strip"
            picture.warn(
                f"is a {kind} of {len(cells)} squares, and the first six were used; "
                f"if it is a panorama, give {spelled('layout', 'equirect')}"
            )
    reason = found.reason.replace(AS_NAMED.name, usual.name) if is_cross else found.reason
    return Sky(
        picture.name,
        Cube(tuple(resized(face, size) for face in faces)),
        layout,
        reason=f"{columns}x{rows} squares; {reason}",
        file_format=picture.file_format,
        metadata=metadata,
        warnings=(*picture.warnings, *(f"{picture.name}: {note}" for note in found.warnings)),
    )


def layout_by_shape(picture: Picture) -> str | None:
    """The single-image layout with this shape, allowing for the rounding of a resize."""
    for layout, grids in layouts.GRIDS.items():
        for columns, rows in grids:
            size = picture.width / columns
            exact = picture.width * rows == picture.height * columns
            slack = 1.05 if "cross" in layout else 1.01  # its outline gives a cross away
            if (exact and size >= 1) or (size >= 16 and _stretch(picture, columns, rows) < slack):
                return layout
    return None


def _grid_of(picture: Picture, layout: str) -> tuple[int, int]:
    columns, rows = min(layouts.GRIDS[layout], key=lambda grid: _stretch(picture, *grid))
    if _stretch(picture, columns, rows) > 1.25 or picture.width < columns or picture.height < rows:
        shapes = " or ".join(f"{across}:{down}" for across, down in layouts.GRIDS[layout][:2])
        raise SkyError(
            f"{picture.name}: {picture.width}x{picture.height} is not the {shapes} of a {layout}; "
            f"choose another {spelled('layout')}, or leave it out"
        )
    return columns, rows


def _declared(picture: Picture, layout: str) -> Sequence[Convention]:
    """What a file's header or folder says of it, which edges cannot in a field of stars."""
    if layout == "strip" and picture.envmap == "cube":
        return [layouts.OPENEXR]
    if layout == "3x2" and _OPTIFINE_FOLDER.search(os.path.abspath(picture.name)):
        return [layouts.OPTIFINE]
    return []


def _likely(layout: str, grid: recognize.Grid) -> Sequence[Convention]:
    if layout == "cross":
        return recognize.likely_crosses(grid.cells)
    if layout == "vertical-cross":
        return recognize.likely_vertical_crosses(grid.cells, grid.outlines)
    return layouts.CONVENTIONS[layout]


def _six_cells(grid: recognize.Grid, convention: Convention) -> tuple[Sequence[Pixels], Floats]:
    return convention.faces(grid.cells), placed(grid.outlines, convention.placements)


def _stretch(picture: Picture, columns: int, rows: int) -> float:
    """How far from square the cells would be: 1 for not at all."""
    cell_aspect = picture.aspect * rows / columns
    return max(cell_aspect, 1 / cell_aspect)
