"""The 3×2 grids of 360° video, whose cells need not be square, and may be equi-angular."""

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
from .sweeps import is_a_panorama, is_surely_a_panorama
from .thumbnail import Thumbnails, averaged

_SOFT = 5 * LEVEL  # photos have more fine detail than this, and gradients less


def is_stretched_grid(views: Thumbnails) -> bool:
    """Tell whether a frame of some other shape is a 3×2 grid: nearly all twelve edges meet."""
    picture = views.picture
    if not 0.9 < picture.aspect < 2.5 or picture.height < 64:
        return False
    if views.top_rules_out(is_a_panorama) or is_surely_a_panorama(views.whole):
        return False
    pixels = split(views.whole.pixels, 3, 2)
    cells = Cells(pixels, outlines(pixels), columns=3)
    convention = best_convention(cells.outlines, WIDE_GRID.conventions)
    seams = cube_seams(cells.outlines, convention.placements)
    # Any photo runs on from cell to cell, so the two rows must also break apart.
    between_rows = cells.borders.jump[4:] > 2 * cells.borders.step[4:] + 2 * LEVEL
    return bool(between_rows.sum() >= 2 and seams.meet.sum() >= 10 and seams.proven.sum() >= 7)


def looks_equi_angular(views: Thumbnails) -> bool:
    """Tell equi-angular faces in YouTube's order from plain ones, whose edges meet just as well.

    Unwarped in the wrong way, a picture is bent. A soft one then stops being smooth. In a detailed
    one, the detail is stretched in a known pattern.
    """
    shades = views.whole.shades
    light = averaged(shades, *np.minimum((384, 256), shades.shape[1::-1])).mean(axis=-1)
    # Cells that are not square mean a video, and most videos in this order are equi-angular.
    is_video = abs(views.picture.aspect - 1.5) > 0.02
    if len(light) < 96:  # too small to tell
        return is_video
    if _fine_detail(light) > _SOFT:
        return _plainness(light) < (0.4 if is_video else 0.3)
    directions = direction_from_panorama(texel_centres(96, 48))
    margin = 2 / np.array([views.picture.width, views.picture.height / 2])
    as_equi_angular, as_plain = (
        _roughness(_bilinear(light, uv), directions)
        for uv in (
            _within_margins(EquiAngular().uv_from_direction(directions), margin),
            EquiAngular().uv_from_direction(_where_plain_faces_put(directions)),
        )
    )
    return as_equi_angular < (1.1 if is_video else 0.9) * as_plain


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

    The first is a logarithm, less its row's mean: the ground and the sky have a grain of their own.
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
