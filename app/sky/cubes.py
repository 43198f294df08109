"""From six files, or the cells of one image, to a cube `Sky`."""

import os
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from ..arrays import Pixels
from ..base.errors import SkyError
from ..base.memory import check_memory
from ..base.spelling import spelled
from ..directions import FACE_LABELS
from . import layouts, recognize
from .edges import Seams, best_convention, outlines, report_edges
from .formats.picture import Picture, check_size
from .formats.pixels import resized, with_depth
from .layouts import Convention
from .model import Cube, Sky


def sky_from_faces(
    name: str, pictures: Sequence[Picture], conventions: Sequence[Convention], max_pixels: int
) -> Sky:
    size = _usual_size(pictures)
    check_size(name, size, size, max_pixels, count=6)
    needed_bytes = sum(picture.byte_count for picture in pictures)
    check_memory(f"{name}: reading six faces of {size}x{size}", needed_bytes, "export it smaller")
    with ThreadPoolExecutor(min(6, os.cpu_count() or 1)) as pool:
        cells = list(pool.map(Picture.read, pictures))

    deepest = max(pictures, key=lambda picture: (picture.dtype.kind == "f", picture.dtype.itemsize))
    for picture in pictures:
        if (picture.width, picture.height) != (size, size):
            picture.warn(
                f"is {picture.width}x{picture.height}, and was resized to {size}x{size} "
                "like the other faces"
            )
        if picture.dtype.kind != deepest.dtype.kind:
            picture.warn("is not HDR as other faces are; its white was taken as 1.0")
    cells = [resized(with_depth(cell, deepest.dtype), size) for cell in cells]

    convention, seams = best_convention(outlines(cells), conventions)
    faces = convention.faces(cells)
    sources = [Path(pictures[placement.cell].name).name for placement in convention.placements]
    files = dict(zip(FACE_LABELS, sources, strict=True)) if len(set(sources)) == 6 else {}
    labels = [f"{label} ({file})" for label, file in files.items()] or FACE_LABELS
    warnings = [warning for picture in pictures for warning in picture.warnings]
    return Sky(
        name,
        Cube(faces),
        "faces",
        reason=f"six faces; {_why(convention, conventions, seams)}",
        file_format=deepest.file_format,
        metadata=pictures[0].metadata | ({"faces": files} if files else {}),
        warnings=(*dict.fromkeys(warnings), *_misfit_warnings(name, faces, seams, labels)),
    )


def sky_from_grid(
    picture: Picture, layout: str, order: Convention | None, *, certain: bool
) -> Sky | None:
    """Cut up a picture. Unless the layout is `certain`, None if it proves to be no cube map."""
    columns, rows = min(layouts.GRIDS[layout], key=lambda grid: _stretch(picture, *grid))
    if _stretch(picture, columns, rows) > 1.25 or picture.width < columns or picture.height < rows:
        shapes = " or ".join(f"{across}:{down}" for across, down in layouts.GRIDS[layout])
        raise SkyError(
            f"{picture.name}: {picture.width}x{picture.height} is not the {shapes} of a {layout}; "
            f"choose another {spelled('layout')}, or leave it out"
        )
    cells = layouts.split(picture.read(), columns, rows)
    cell_outlines = outlines(cells)

    conventions: Sequence[Convention] = layouts.CONVENTIONS[layout]
    if order:
        conventions = [order]
    elif picture.envmap == "cube" and layout == "strip":
        conventions, certain = [layouts.OPENEXR], True
    elif picture.description == layouts.description_of(layout):
        conventions, certain = conventions[:1], True
    elif layout == "cross":
        conventions = recognize.likely_crosses(cells)
    elif layout == "vertical-cross":
        conventions = recognize.likely_vertical_crosses(cells, cell_outlines)
    convention, seams = best_convention(cell_outlines, conventions)
    grid = recognize.Grid(cells, cell_outlines, columns)
    if not certain and not recognize.is_cube_map(layout, grid, convention, seams):
        return None

    faces = convention.faces(cells)
    size = max(max(face.shape[:2]) for face in faces)
    if (picture.width, picture.height) != (columns * size, rows * size):
        picture.warn(
            f"{picture.width}x{picture.height} does not divide into {columns}x{rows} squares; "
            f"its faces were resized to {size}x{size}"
        )
    faces = tuple(resized(face, size) for face in faces)
    if convention.caution:
        picture.warn(convention.caution)
    return Sky(
        picture.name,
        Cube(faces),
        layout,
        reason=f"{columns}x{rows} squares; {_why(convention, conventions, seams)}",
        file_format=picture.file_format,
        metadata={**picture.metadata, "image_size": [picture.width, picture.height]},
        warnings=(*picture.warnings, *_misfit_warnings(picture.name, faces, seams, FACE_LABELS)),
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


def _misfit_warnings(
    name: str, faces: Sequence[Pixels], seams: Seams, labels: Sequence[str]
) -> list[str]:
    # The faces of a test card are plain at the edges, and not meant to meet.
    test_card = np.median(seams.detail) < recognize.PLAIN and not seams.proven.any()
    if seams.meet.all() or test_card:
        return []
    report = report_edges(faces, labels)
    cause = (
        "; ".join(report.suspects) or f"check the faces, or their order ({spelled('face_order')})"
    )
    return [f"{name}: {np.sum(~seams.meet)} of the 12 edges do not meet: {cause}"]


def _usual_size(pictures: Sequence[Picture]) -> int:
    """The size of most faces, or the larger where opinions are split."""
    square = [p.width for p in pictures if p.width == p.height]
    if not square:
        odd = pictures[0]
        if not 0.98 < odd.aspect < 1.02:
            raise SkyError(
                f"{odd.name}: cube faces must be square, and this is {odd.width}x{odd.height}; "
                "if it is a panorama, give the file itself"
            )
        square = [max(p.width, p.height) for p in pictures]
    counts = Counter(square)
    return max(counts, key=lambda size: (counts[size], size))


def _stretch(picture: Picture, columns: int, rows: int) -> float:
    """How far from square the cells would be: 1 for not at all."""
    cell_aspect = picture.aspect * rows / columns
    return max(cell_aspect, 1 / cell_aspect)


def _why(convention: Convention, conventions: Sequence[Convention], seams: Seams) -> str:
    if len(conventions) == 1:
        return convention.name
    if np.sum(seams.proven) >= 3:
        return f"{convention.name}, as its edges meet best"
    return f"{convention.name}, the likeliest, as the edges do not tell"
