"""Detecting the 3×2 grids of 360° video, whose cells may be stretched or equi-angular."""

import itertools
import math

import numpy as np

from ..arrays import Floats
from ..directions import (
    FACE_AXES,
    direction_from_panorama,
    face_from_direction,
    normalized,
    texel_centres,
)
from ..layouts.cube import on_image_plane
from ..layouts.eac import EquiAngular
from ..layouts.grids import WIDE_GRID, split
from .face_search import best_convention
from .grid_clues import Cells
from .seams import LEVEL, cube_seams, outlines
from .shapes import RESIZE_SLACK
from .sweeps import is_a_panorama, is_surely_a_panorama
from .thumbnail import Thumbnails, averaged

_SOFT = 5 * LEVEL  # photos have more fine detail than this, and gradients less

_NARROWEST_FRAME, _WIDEST_FRAME = 0.9, 2.5  # the aspect ratios that videos have
_SQUARE_CELLS_ASPECT = 1.5
_LEAST_HEIGHT = 64  # in pixels; a lower frame has too little edge to compare
_LEAST_HEIGHT_TO_SEE_BENDS = 96

# A border between cells is a break if its jump exceeds this many usual steps, plus this margin.
_BREAK_STEPS, _BREAK_MARGIN = 2, 2 * LEVEL
_LEAST_BREAKS = 2  # of the three borders between the rows; a photo has none
_LEAST_MET, _LEAST_PROVEN = 10, 7  # of the cube's twelve edges; a photo has fewer

# Faces are equi-angular if they score below these. Each is more lenient for a video's frame.
_PLAINNESS, _VIDEO_PLAINNESS = 0.3, 0.4  # see `_plainness`
_ROUGHNESS, _VIDEO_ROUGHNESS = 0.9, 1.1  # unwarped as equi-angular, over unwarped as plain


def is_stretched_grid(views: Thumbnails) -> bool:
    """Tell whether a frame of some other shape is a 3×2 grid: nearly all twelve edges meet."""
    picture = views.picture
    if not _NARROWEST_FRAME < picture.aspect < _WIDEST_FRAME or picture.height < _LEAST_HEIGHT:
        return False
    if views.top_rules_out(is_a_panorama) or is_surely_a_panorama(views.whole):
        return False
    pixels = split(views.whole.pixels, 3, 2)
    cells = Cells(pixels, outlines(pixels), columns=3)
    convention = best_convention(cells.outlines, WIDE_GRID.conventions)
    seams = cube_seams(cells.outlines, convention.placements)
    # Any photo runs on from cell to cell, so the two rows must also break apart.
    between_rows = cells.borders.jump[4:] > _BREAK_STEPS * cells.borders.step[4:] + _BREAK_MARGIN
    return bool(
        between_rows.sum() >= _LEAST_BREAKS
        and seams.meet.sum() >= _LEAST_MET
        and seams.proven.sum() >= _LEAST_PROVEN
    )


def looks_equi_angular(views: Thumbnails) -> bool:
    """Tell equi-angular faces in YouTube's order from plain ones, whose edges meet just as well.

    Unwarping the faces in the wrong way bends the picture. In a soft picture, that puts kinks in
    smooth gradients. In a detailed one, it stretches the detail in a known pattern.
    """
    shades = views.whole.shades
    light = averaged(shades, *np.minimum((384, 256), shades.shape[1::-1])).mean(axis=-1)
    # Cells that are not square mean a video, and most videos in this order are equi-angular.
    is_video = abs(views.picture.aspect - _SQUARE_CELLS_ASPECT) > RESIZE_SLACK
    if len(light) < _LEAST_HEIGHT_TO_SEE_BENDS:
        return is_video
    if _fine_detail(light) > _SOFT:
        return _plainness(light) < (_VIDEO_PLAINNESS if is_video else _PLAINNESS)
    directions = direction_from_panorama(texel_centres(96, 48))
    margin = 2 / np.array([views.picture.width, views.picture.height / 2])
    as_equi_angular, as_plain = (
        _roughness(_bilinear(light, uv), directions)
        for uv in (
            _within_margins(EquiAngular().uv_from_direction(directions), margin),
            EquiAngular().uv_from_direction(_where_plain_faces_put(directions)),
        )
    )
    return as_equi_angular < (_VIDEO_ROUGHNESS if is_video else _ROUGHNESS) * as_plain


def _fine_detail(light: Floats) -> float:
    """Return how much a typical place differs from its neighbours, beyond an even slope."""
    small = averaged(light[..., None], 96, 64)[..., 0]
    return float(np.abs(np.diff(small, 4, axis=1)).mean())


def _within_margins(uv: Floats, margin: Floats) -> Floats:
    """Move each uv inwards by `margin`, which is a fraction of a row's width and height."""
    row_centre = np.where(uv[..., 1:] < 0.5, (0.5, 0.25), (0.5, 0.75))
    moved: Floats = row_centre + (uv - row_centre) * (1 - 2 * margin)
    return moved


def _where_plain_faces_put(directions: Floats) -> Floats:
    """Return the directions that an equi-angular picture has where a plain one has these."""
    on_cube = directions / np.abs(directions).max(axis=-1, keepdims=True)
    return np.asarray(np.tan(on_cube * math.pi / 4))


def _roughness(light: Floats, directions: Floats) -> float:
    """Return how far the light is from the best polynomial in the direction, of degree 7."""
    x, y, z = directions.reshape(-1, 3).T
    powers = [each for each in itertools.product(range(8), range(8), range(2)) if sum(each) < 8]
    terms = np.column_stack([x**i * y**j * z**k for i, j, k in powers])
    return float(np.abs(light.ravel() - terms @ np.linalg.lstsq(terms, light.ravel())[0]).mean())


def _plainness(light: Floats) -> float:
    """Score how detail is stretched: about 0.1 for equi-angular faces, and 0.5 for plain ones.

    The picture is unwarped as if it were equi-angular. If its faces are really plain, that squeezes
    their middles and stretches their edges, in a pattern that is known.
    """
    directions = direction_from_panorama(texel_centres(512, 256))
    unwarped = _bilinear(light, EquiAngular().uv_from_direction(directions))
    seen, weights = _stretch(unwarped[..., None], least=LEVEL / 4)

    face, uv = face_from_direction(directions)
    if_plain = on_image_plane(0.5 + np.arctan(2 * uv - 1) / (math.pi / 2))
    expected, _ = _stretch(normalized(np.einsum("...i,...ij->...j", if_plain, FACE_AXES[face])))
    weights = weights.clip(1e-9, 4 * LEVEL)
    return float((seen * expected * weights).sum() / (expected**2 * weights).sum())


def _stretch(panorama: Floats, least: float = 0) -> tuple[Floats, Floats]:
    """Return, for blocks of 8×8, how much faster it changes across than down, and how fast.

    The first is the logarithm of a ratio. Each row's mean is subtracted, because perspective
    already stretches the ground and the clouds by an amount that depends on pitch.
    """
    changes = (np.roll(panorama, 1, axis) - np.roll(panorama, -1, axis) for axis in (0, 1))
    rates = (np.linalg.norm(change, axis=-1)[32:-32] for change in changes)  # not at the poles
    down, across = (rate.reshape(-1, 8, 64, 8).mean(axis=(1, 3)) for rate in rates)
    ratios = np.log((across + least) / (down + least))
    return ratios - ratios.mean(axis=1, keepdims=True), np.minimum(down, across)


def _bilinear(image: Floats, uv: Floats) -> Floats:
    size = np.array(image.shape[::-1])
    place = uv * size - 0.5
    corner = place.astype(int).clip(0, size - 2)
    (x, y), (right, down) = np.moveaxis(corner, -1, 0), np.moveaxis(place - corner, -1, 0)
    upper, lower = ((1 - right) * image[row, x] + right * image[row, x + 1] for row in (y, y + 1))
    blended: Floats = (1 - down) * upper + down * lower
    return blended
