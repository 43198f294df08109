"""The patch that covers a sky's gaps: a small cube map whose alpha fades out around them."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from ...arrays import Alpha, Floats, Pixels
from ...color import alpha_with_depth, from_linear, to_linear
from ...directions import direction_from_face, panorama_from_direction, texel_centres
from ...options.repairs import Repairs
from ...sky.model import Cube, Sky
from . import gaps
from .fill import GRID_HEIGHT, GRID_WIDTH, smooth_fill, smoothstep

_FACE_SIZE = 128
# The patch is opaque a little way past a gap, as filtering spreads the gap's colour that far.
_LEAST_MARGIN_DEG, _MARGIN_TEXELS = 0.8, 1.5
_FADE_DEG = 6.0  # past that margin, the patch fades out over this angle
_RIM_DEG = 8.0  # the width of the band around a gap whose colours fill it
_CELL_DEG = 360 / GRID_WIDTH


@dataclass(frozen=True)
class Patch:
    cube: Cube  # linear light, with straight alpha
    _outside_deg: Floats  # for each cell of the fill's grid, how far it is from the patch

    @classmethod
    def of(cls, sky: Sky, survey: Floats, repairs: Repairs, texel_deg: float) -> "Patch | None":
        """Return None if there is no gap, or nothing to fill it from.

        `survey` has premultiplied alpha, if any. `texel_deg` is the size of the coarser of the
        source's texels and the result's.
        """
        from_holes_deg = gaps.distance_from_holes_deg(gaps.holes_in(sky, survey))
        from_gaps_deg = (
            from_holes_deg if repairs.holes else np.full_like(from_holes_deg, gaps.FAR_DEG)
        )
        if repairs.nadir_deg:
            from_gaps_deg = np.minimum(from_gaps_deg, gaps.distance_from_cap_deg(repairs.nadir_deg))
        margin_deg = max(_LEAST_MARGIN_DEG, _MARGIN_TEXELS * texel_deg)

        cells = survey.reshape(GRID_HEIGHT, 2, GRID_WIDTH, 2, -1).mean(axis=(1, 3), dtype=float)
        alpha = cells[..., 3] if sky.pixels.alpha else np.ones(cells.shape[:2])
        # The fill comes from a rim around the gaps. Even a hole that is to stay is no part of that.
        is_clear = np.minimum(from_gaps_deg, from_holes_deg) > margin_deg + _CELL_DEG / 2
        known = alpha * is_clear * smoothstep(1 - (from_gaps_deg - margin_deg) / _RIM_DEG)
        if from_gaps_deg.min() > 0 or not known.any():
            return None
        fill = smooth_fill(cells[..., :3] / np.where(alpha > 0, alpha, 1)[..., None], known)

        # A cube far finer than the result would have to be shrunk in steps.
        face_size = min(_FACE_SIZE, math.ceil(360 / texel_deg))
        faces = _looked_up(np.dstack([fill, from_gaps_deg - margin_deg]), _cube_uv(face_size))
        opacity = 1 - faces[..., 3] / _FADE_DEG
        # Squared, as in linear light a little of a bright patch is enough to hide a dark branch.
        faces[..., 3] = smoothstep(opacity) ** 2
        cube = Cube(tuple(faces.astype(np.float32)), alpha="straight")
        return cls(cube, from_gaps_deg - margin_deg - _FADE_DEG)

    def may_show_among(self, directions: Floats) -> bool:
        """Tell whether any of the patch may lie within this grid of unit directions."""
        steps = (np.linalg.norm(np.diff(directions, axis=axis), axis=-1) for axis in (0, 1))
        spacing_deg = math.degrees(max(each.max() for each in steps))
        outside_deg = _looked_up(self._outside_deg[..., None], panorama_from_direction(directions))
        return bool(outside_deg.min() < 2 * (spacing_deg + _CELL_DEG))


def paint_over(pixels: Pixels, patch: Floats, alpha: Alpha) -> None:
    """Blend linear RGBA over pixels of any depth, in place. `alpha` is that of `pixels`."""
    shows = patch[..., 3] > 0
    under, over = pixels[shows], patch[shows]
    light, opacity = to_linear(under[:, :3]), over[:, 3:]
    if pixels.shape[-1] == 3:
        pixels[shows] = from_linear(opacity * over[:, :3] + (1 - opacity) * light, pixels.dtype)
        return
    under_alpha = alpha_with_depth(under[:, 3:], np.float32)
    new_alpha = opacity + (1 - opacity) * under_alpha
    if alpha == "straight":
        light = (opacity * over[:, :3] + (1 - opacity) * under_alpha * light) / new_alpha
    else:
        light = opacity * over[:, :3] + (1 - opacity) * light
    dtype = pixels.dtype
    pixels[shows] = np.hstack([from_linear(light, dtype), alpha_with_depth(new_alpha, dtype)])


def _looked_up(grid: Floats, uv: Floats) -> Floats:
    """Return a whole panorama's values at `uv`, filtered bilinearly."""
    x, y = uv[..., 0] * GRID_WIDTH - 0.5, np.clip(uv[..., 1] * GRID_HEIGHT - 0.5, 0, None)
    left, top = np.floor(x).astype(int), np.floor(y).astype(int)
    right, bottom = (left + 1) % GRID_WIDTH, np.minimum(top + 1, GRID_HEIGHT - 1)
    across, down = (x - left)[..., None], (y - top)[..., None]
    upper = grid[top, left] * (1 - across) + grid[top, right] * across
    lower = grid[bottom, left] * (1 - across) + grid[bottom, right] * across
    values: Floats = upper * (1 - down) + lower * down
    return values


@cache
def _cube_uv(face_size: int) -> Floats:
    """Return where each texel of a cube map is in a whole panorama."""
    uv = texel_centres(face_size, face_size)
    return panorama_from_direction([direction_from_face(face, uv) for face in range(6)])
