"""From the files of its faces to a cube `Sky`, also where a game leaves out what is never seen."""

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
from ..color import from_linear, to_linear
from ..directions import FACE_LABELS
from ..options.reading import ReadingOptions
from .arrangements import FLOOR, WALLS, best_convention
from .fitting import fit
from .formats.picture import Picture, check_size
from .formats.pixels import resized, with_depth
from .layouts import Convention
from .model import Cube, Sky
from .seams import BOTTOM, EDGES_OF_FACE, cube_seams, outlines


def sky_from_faces(
    name: str,
    pictures: Sequence[Picture],
    conventions: Sequence[Convention],
    order: Convention | None,
    options: ReadingOptions,
    *,
    is_named: bool = True,
) -> Sky:
    """Six pictures, or five that lack the floor of the first convention."""
    slots = _slots(pictures, conventions[0])
    halves = _half_height_walls(slots, conventions[0])
    size = max(slot.width for slot in halves.values()) if halves else _usual_size(pictures)
    check_size(name, size, size, options.max_pixels, count=6)
    needed_bytes = sum(picture.byte_count for picture in pictures)
    check_memory(f"{name}: reading six faces of {size}x{size}", needed_bytes, "export it smaller")

    deepest = max(pictures, key=lambda picture: (picture.dtype.kind == "f", picture.dtype.itemsize))
    for picture in pictures:
        if (picture.width, picture.height) != (size, size) and not halves:
            picture.warn(
                f"is {picture.width}x{picture.height}, and was resized to {size}x{size} "
                "like the other faces"
            )
        if picture.dtype.kind != deepest.dtype.kind:
            picture.warn("is not HDR as other faces are; its white was taken as 1.0")

    def read(slot: Picture | None) -> Pixels:
        return with_depth(slot.read() if slot else np.zeros((1, 1, 3), np.uint8), deepest.dtype)

    with ThreadPoolExecutor(min(6, os.cpu_count() or 1)) as pool:
        stored = list(pool.map(read, slots))
    cells = [resized(cell, size) for cell in stored]
    conventions = [order] if order else conventions

    notes, short_walls = [], []
    metadata = dict(pictures[0].metadata)
    if halves:
        is_whole = _walls_reach_floor(name, cells, conventions, options.horizon)
        short_walls = [] if is_whole else list(halves)
        for cell in short_walls:
            cells[cell] = _upper_half(stored[cell], size)
        metadata["half_height_sides"] = "stretched" if is_whole else "above the horizon"
        notes += [_half_height_note(is_whole)] if options.horizon is None else []

    cell_outlines = outlines(cells)
    cell_outlines[short_walls, BOTTOM] = np.nan
    cell_outlines[[slot is None for slot in slots]] = np.nan
    sources = [Path(slot.name).name if slot else "none" for slot in slots]
    files = sources if len(set(sources)) == 6 else []
    found = fit(cell_outlines, conventions, is_settled=bool(order), is_named=is_named, files=files)
    placements = found.convention.placements
    if None in slots:
        cells[slots.index(None)] = _plain_floor(found.convention.faces(cells))
        notes.append("has no bottom face, so it was given a plain floor; add one to replace that")
    if files:
        metadata["faces"] = {FACE_LABELS[face]: files[p.cell] for face, p in enumerate(placements)}

    warnings = [warning for picture in pictures for warning in picture.warnings]
    warnings += [f"{name}: {note}" for note in (*notes, *found.warnings)]
    return Sky(
        name,
        Cube(found.convention.faces(cells)),
        "faces",
        reason=f"{'five' if None in slots else 'six'} faces; {found.reason}",
        file_format=deepest.file_format,
        metadata=metadata,
        warnings=tuple(dict.fromkeys(warnings)),
    )


def has_half_height_walls(pictures: Sequence[Picture], convention: Convention) -> bool:
    return bool(_half_height_walls(_slots(pictures, convention), convention))


def _slots(pictures: Sequence[Picture], convention: Convention) -> list[Picture | None]:
    """The picture in each of the six cells."""
    floor = convention.placements[FLOOR].cell
    return [*pictures[:floor], *[None] * (6 - len(pictures)), *pictures[floor:]]


def _half_height_walls(
    slots: Sequence[Picture | None], convention: Convention
) -> dict[int, Picture]:
    """By cell. In Source, walls that end at the horizon stand under a square top."""
    cells = [placement.cell for placement in convention.placements]
    walls = {cells[f]: slot for f in WALLS if (slot := slots[cells[f]]) and slot.aspect == 2}
    top = slots[cells[2]]
    return walls if len(walls) == 4 and top and top.aspect == 1 else {}


def _walls_reach_floor(
    name: str, stretched: Sequence[Pixels], conventions: Sequence[Convention], horizon: float | None
) -> bool:
    """Some 2:1 walls are whole ones, squeezed to save memory. Those run on into the floor."""
    if horizon is None:
        cell_outlines = outlines(stretched)
        seams = cube_seams(cell_outlines, best_convention(cell_outlines, conventions).placements)
        return bool(seams.proven[EDGES_OF_FACE[FLOOR]].sum() >= 3)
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


def _upper_half(wall: Pixels, size: int) -> Pixels:
    whole = np.pad(wall, ((0, len(wall)), (0, 0), (0, 0)), mode="edge")
    return resized(whole, size)


def _plain_floor(faces: Sequence[Pixels]) -> Pixels:
    """In the mean colour of the walls' feet."""
    feet = to_linear(np.concatenate([faces[face][-1] for face in WALLS]))
    colour = from_linear(feet.mean(axis=0, dtype=float).astype(np.float32), faces[0].dtype)
    return np.full(faces[0].shape, colour)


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
