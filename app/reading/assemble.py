"""Building a `Sky` from its pictures, as a `Detection` says. Nothing is guessed here."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from ..arrays import Pixels
from ..base.errors import SkyError, warn
from ..color import with_depth
from ..detect.detection import Detection, FacesDetection, GridDetection, PanoramaDetection, Pictures
from ..detect.faces import square_cells
from ..detect.stereo import first_eye
from ..directions import FACE_LABELS
from ..formats.picture import Picture
from ..formats.pixels import resized
from ..layouts.conventions import WALLS
from ..layouts.grids import split
from ..sky.model import Cube, InitialView, Panorama, Sky
from .transparency import has_transparency, is_opaque


def assemble(pictures: Pictures, found: Detection, *, as_stored: bool = False) -> Sky:
    """Return the sky. With `as_stored`, faces are resized without blending their texels."""
    first, pixels = pictures.first, arranged(pictures, found, as_stored)
    base = None
    if all(each.gain_map for each in pictures.items):  # Ultra HDR: keep both versions
        bright = replace(pictures, items=[each.with_gain_map_applied() for each in pictures.items])
        base, pixels = pixels, arranged(bright, found, as_stored)

    if isinstance(found, FacesDetection):
        _warn_of_odd_faces(pictures, found)
    warnings = [warning for each in pictures.items for warning in each.warnings]
    name = pictures.name if pictures.are_faces else first.name
    warnings += [f"{name}: {note}" for note in found.notes]
    has_alpha = any(each.rgba_strips for each in pictures.items)
    differs = not as_stored and (
        any(p.stored for p in pictures.items) or _is_resized(pictures, found)
    )
    return Sky(
        pictures.name,
        pixels,
        found.layout.name,
        reason=found.reason,
        files=pictures.files,
        file_format=pictures.deepest.file_format,
        initial_view=found.initial_view if isinstance(found, PanoramaDetection) else InitialView(),
        metadata=first.metadata | _facts(first, found),
        warnings=tuple(dict.fromkeys(warnings)),
        exif=first.exif,
        xmp=first.xmp,
        base=base,
        read_alpha=cache(partial(_with_alpha, pictures, found, as_stored)) if has_alpha else None,
        read_stored=partial(_as_stored, pictures, found) if differs else None,
    )


def _with_alpha(pictures: Pictures, found: Detection, as_stored: bool) -> Cube | Panorama | None:
    try:
        if is_opaque(pictures.items):
            return None
        with_alpha = replace(pictures, items=[each.with_alpha() for each in pictures.items])
        pixels = replace(arranged(with_alpha, found, as_stored), alpha=pictures.deepest.alpha)
        return pixels if has_transparency(pixels) else None
    except SkyError:
        if all(path.exists() for path in pictures.files):
            raise
        warn(f"{pictures.name}: is gone since it was loaded, so any alpha that it had is left out")
        return None


def _as_stored(pictures: Pictures, found: Detection) -> Sky:
    stored = [each.stored or replace(each, gain_map=None) for each in pictures.items]
    return assemble(replace(pictures, items=stored), found, as_stored=True)


def _is_resized(pictures: Pictures, found: Detection) -> bool:
    if isinstance(found, FacesDetection):
        return any(each.width != found.face_size or each.aspect != 1 for each in pictures.items)
    if isinstance(found, GridDetection):
        size = (found.columns * found.face_size, found.rows * found.face_size)
        return (pictures.first.width, pictures.first.height) != size
    return False


def arranged(pictures: Pictures, found: Detection, is_nearest: bool = False) -> Cube | Panorama:
    if isinstance(found, FacesDetection):
        return _cube_from_faces(pictures, found, is_nearest)
    if isinstance(found, GridDetection):
        cells = split(pictures.first.read(), found.columns, found.rows)
        faces = (each.face(cells) for each in found.placements)
        return Cube(tuple(resized(face, found.face_size, is_nearest=is_nearest) for face in faces))
    assert isinstance(found, PanoramaDetection)
    eye = first_eye(pictures.first, found.stereo)
    return Panorama(
        width=eye.width,
        height=eye.height,
        dtype=eye.dtype,
        strips=eye.strips,
        lens=found.layout,
        pose_deg=found.pose_deg,
        warnings=eye.warnings,
    )


def _cube_from_faces(pictures: Pictures, found: FacesDetection, is_nearest: bool) -> Cube:
    upper_halves = found.wide_walls if found.walls_end_at_horizon else ()
    cells = square_cells(pictures, found.cells, found.face_size, upper_halves, is_nearest)
    if None in found.cells:
        floor = _plain_floor([each.face(cells) for each in found.placements])
        cells[found.cells.index(None)] = floor
    return Cube(tuple(each.face(cells) for each in found.placements))


def _plain_floor(faces: Sequence[Pixels]) -> Pixels:
    """Return a face filled with the mean colour of the four walls' bottom rows."""
    feet = with_depth(np.concatenate([faces[face][-1] for face in WALLS]), np.float32)
    colour = with_depth(feet.mean(axis=0, dtype=float).astype(np.float32), faces[0].dtype)
    return np.full(faces[0].shape, colour)


def _warn_of_odd_faces(pictures: Pictures, found: FacesDetection) -> None:
    size = found.face_size
    for picture in pictures.items:
        if (picture.width, picture.height) != (size, size) and not found.wide_walls:
            picture.warn(
                f"is {picture.width}x{picture.height}, and was resized to {size}x{size} "
                "like the other faces"
            )
        if picture.dtype.kind != pictures.deepest.dtype.kind:
            picture.warn("is not HDR as other faces are; its white was taken as 1.0")


def _facts(picture: Picture, found: Detection) -> dict[str, Any]:
    """Return the details of the detection that go into the sky's metadata, for `info` to show."""
    facts: dict[str, Any] = {}
    if isinstance(found, PanoramaDetection):
        facts["stereo"], facts["gpano"] = found.stereo, found.gpano_tags
    elif isinstance(found, GridDetection):
        facts["image_size"] = [picture.width, picture.height]
        facts["cells"] = found.is_long_strip and f"the first 6 of {found.columns * found.rows}"
    elif isinstance(found, FacesDetection):
        where = "above the horizon" if found.walls_end_at_horizon else "stretched"
        facts["half_height_sides"] = found.wide_walls and where
        if names := found.file_names:
            pairs = zip(FACE_LABELS, found.placements, strict=True)
            facts["faces"] = {label: names[placement.cell] for label, placement in pairs}
    return {name: fact for name, fact in facts.items() if fact}
