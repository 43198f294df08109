"""The bright spots of a sky, and their shapes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..directions import normalized
from .cells import Cells, Patches

_CANDIDATES = 4
_CANDIDATES_APART_DEG = 12.0
_MOST_RADIUS_DEG = 15.0
_WIDE_VIEW_DEG = 36.0


@dataclass(frozen=True)
class Spot:
    """The bright cells that adjoin a peak."""

    cells: Patches
    centre: Floats
    radius_deg: float  # of an even disc with the same light
    reach_deg: float  # from the centre to the farthest cell

    @property
    def solid_angle(self) -> float:
        return float(self.cells.solid_angles.sum())

    @property
    def is_round(self) -> bool:
        squares = self.cells.apart_deg(self.centre) ** 2
        spread = np.average(squares, weights=self.cells.solid_angles)
        return bool(spread < 0.58 * self.radius_deg**2)  # a disc gives 0.5, and half of one 0.64


def peaks(blocks: Patches, scores: Floats) -> Iterator[Floats]:
    """Yield the directions of the best-scoring blocks that lie well apart."""
    for _ in range(_CANDIDATES):
        if not scores.any():
            return
        peak = blocks.directions[scores.argmax()]
        yield peak
        scores = scores * (blocks.apart_deg(peak) > _CANDIDATES_APART_DEG)


def spot_at(cells: Cells, peak: Floats, level: float, above_sky: bool = True) -> Spot | None:
    """Return what is brighter than `level` times the peak, or None if that is too wide."""
    top, background = 0.0, 0.0
    if above_sky:
        background = float(np.median(cells.blocks.luminance[cells.blocks.apart_deg(peak) < 40]))
    # Most suns fit the small view. One that needs the wide view can do with fewer cells.
    for least_view_deg, stride in (4, 1), (_WIDE_VIEW_DEG, math.ceil(0.3 / cells.cell_deg)):
        view_deg = max(least_view_deg, 4 * cells.cell_deg)
        near = cells.near(peak, view_deg, stride)
        apart_deg, luminance = near.apart_deg(peak), near.luminance - background
        top = top or luminance[apart_deg < cells.block_deg].max(initial=0)
        is_bright = luminance >= level * top
        if top <= 0 or not is_bright.any():
            return None
        # Another light nearby is cut off by the gap between the two.
        gap_deg = 2 * max(cells.cell_deg, math.degrees(math.sqrt(near.solid_angles.max())))
        steps_deg = np.sort(apart_deg[is_bright])
        end_deg = steps_deg[np.argmax(np.diff(steps_deg, append=np.inf) > gap_deg)]
        if end_deg > view_deg - min(gap_deg, view_deg / 2):
            continue
        is_bright &= apart_deg <= end_deg
        disc, luminance = near[is_bright], luminance[is_bright]
        if luminance.max() > 2 * top:  # this peak is only the glow of a brighter one
            return None
        power = luminance * disc.solid_angles
        centre = normalized(power @ disc.directions)
        radius_deg = math.degrees(math.sqrt(power.sum() ** 2 / (power @ luminance) / math.pi))
        spot = Spot(disc, centre, radius_deg, float(disc.apart_deg(centre).max()))
        return spot if radius_deg <= _MOST_RADIUS_DEG else None
    return None


def ring_luminance(cells: Cells, spot: Spot, inner: float, outer: float) -> float:
    """Return the luminance of a ring around a spot, given in radii beyond the spot's soft edge."""
    edge_deg = spot.radius_deg + cells.cell_deg
    near = cells.near(spot.centre, edge_deg + outer * spot.radius_deg + cells.cell_deg)
    ring = near.luminance[near.apart_deg(spot.centre) > edge_deg + inner * spot.radius_deg]
    return float(np.median(ring)) if len(ring) else math.inf
