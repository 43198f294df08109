"""A sky of any layout and size, as patches of light that each have a direction and an area."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Pixels
from ..color import LUMINANCE, to_linear
from ..directions import direction_from_face
from ..layouts.dual_fisheye import DualFisheye
from ..layouts.eac import EquiAngular
from ..layouts.extent import canvas_from_world
from .model import Cube, Panorama, texels_around

Indices = NDArray[np.intp]

_MOST_CELLS_AROUND = 3072  # the real sun is then at least two cells wide
_BLOCKS_AROUND = 256
_EAC_MARGIN = 2
_LENS_BLEND_DEG = 2.0
# Two steps in uv that enclose an area of 1e-12. They point nearly the same way, so that both land
# on the same side of a layout's fold.
_STEPS_UV = np.array([(3e-6, 1e-6), (2e-6, 1e-6)])


@dataclass(frozen=True)
class Patches:
    """Flat arrays, with a row for each patch of sky."""

    directions: Floats
    solid_angles: Floats
    light: Floats  # the mean radiance, as linear RGB

    @property
    def luminance(self) -> Floats:
        luminance: Floats = self.light @ LUMINANCE
        return luminance

    def apart_deg(self, direction: Floats) -> Floats:
        angles: Floats = np.degrees(np.arccos(np.clip(self.directions @ direction, -1, 1)))
        return angles

    def __getitem__(self, chosen: NDArray[np.bool_]) -> "Patches":
        return Patches(self.directions[chosen], self.solid_angles[chosen], self.light[chosen])


class Cells:
    """A sky averaged into cells in one pass, and those into blocks, which are quick to search."""

    def __init__(self, pixels: Cube | Panorama) -> None:
        self._pixels = pixels
        self._lens = pixels.lens if isinstance(pixels, Panorama) else None
        around = texels_around(pixels)
        is_hdr = pixels.dtype.kind == "f"  # in a photo, glare makes the sun wider
        step = math.ceil(around / (_MOST_CELLS_AROUND if is_hdr else _MOST_CELLS_AROUND // 2))
        self.cell_deg = 360 * step / around
        self._span = max(around // step // _BLOCKS_AROUND, 1)  # the cells along a block's side
        self.block_deg = self.cell_deg * self._span

        # A cube's faces are taken as one tall picture, and so are the two rows of an EAC.
        is_eac = isinstance(self._lens, EquiAngular)
        self._part_count = 2 if is_eac else 1 if self._lens else 6
        self._part_height = pixels.height / 2 if is_eac else pixels.height
        self._margin = min(_EAC_MARGIN, min(pixels.width, pixels.height) // 10) if is_eac else 0
        tops = [round(part * self._part_height) for part in range(self._part_count + 1)]
        self._columns = self._ranges([0, pixels.width], step)
        self._rows = self._ranges(tops, step)
        self.brightest = 0.0  # of any channel of any float pixel, before averaging
        self._light = self._averaged(pixels.parts())
        self.blocks, self._corners = self._blocks()

    def near(self, direction: Floats, reach_deg: float, stride: int = 1) -> Patches:
        """Return the cells within this angle of a direction, or one in `stride` each way."""
        corners = self._corners[self.blocks.apart_deg(direction) < reach_deg + 3 * self.block_deg]
        inside = np.indices((self._span, self._span)).reshape(2, -1).T
        cells = (corners[:, None] + inside).reshape(-1, 2)
        rows, columns = cells.T
        is_kept = (rows < len(self._rows)) & (columns < len(self._columns))
        is_kept &= (rows % stride == 0) & (columns % stride == 0)
        rows, columns = rows[is_kept], columns[is_kept]
        directions, solid_angles = self._placed(rows, columns)
        light = self._light[rows, columns].astype(float)
        patches = Patches(directions, solid_angles * stride**2, light)
        return patches[(patches.solid_angles > 0) & (patches.apart_deg(direction) < reach_deg)]

    def _ranges(self, edges: list[int], step: int) -> Indices:
        """Return each cell's first pixel and its end. No cell crosses an edge or a margin."""
        ranges = [
            (first, min(first + step, end - self._margin))
            for start, end in pairwise(edges)
            for first in range(start + self._margin, end - self._margin, step)
        ]
        return np.array(ranges, np.intp)

    def _averaged(self, strips: Iterable[Pixels]) -> Floats:
        light = np.zeros((len(self._rows), len(self._columns), 3), np.float32)
        (firsts, ends), (tops, bottoms) = self._columns.T, self._rows.T
        for top, strip in _with_tops(strips):
            for row in np.flatnonzero((bottoms > top) & (tops < top + len(strip))):
                if strip.dtype.kind == "f":
                    part = strip[max(tops[row] - top, 0) : bottoms[row] - top, : ends[-1], :3]
                    part = to_linear(part)
                    self.brightest = max(self.brightest, float(part.max()))
                    sums = np.add.reduceat(part.sum(axis=0), firsts)
                    light[row] += sums / ((ends - firsts) * (bottoms[row] - tops[row]))[:, None]
                elif 0 <= (middle := (tops[row] + bottoms[row]) // 2 - top) < len(strip):
                    # No pixel is brighter than white, so one can stand for its cell.
                    light[row] = to_linear(strip[middle, (firsts + ends) // 2, :3])
        return light

    def _blocks(self) -> tuple[Patches, Indices]:
        """Return the blocks, each placed at its brightest cell, and each one's first cell."""
        span, (height, width, _) = self._span, self._light.shape
        lefts = np.arange(0, width, span)
        light, places, counts = [], [], []
        for top in range(0, height, span):
            band = self._light[top : top + span]
            counts.append(len(band) * np.diff(lefts, append=width))
            light.append(np.add.reduceat(band.sum(axis=0), lefts) / counts[-1][:, None])
            luminance = np.pad(band @ LUMINANCE.astype(np.float32), ((0, 0), (0, -width % span)))
            in_blocks = luminance.reshape(len(band), -1, span).swapaxes(0, 1)
            down, across = np.divmod(in_blocks.reshape(len(lefts), -1).argmax(axis=1), span)
            places.append(np.stack([top + down, lefts + across], axis=-1))
        cells = np.concatenate(places)
        directions, solid_angles = self._placed(cells[:, 0], cells[:, 1])
        blocks = Patches(directions, solid_angles * np.concatenate(counts), np.concatenate(light))
        return blocks, cells - cells % span

    def _placed(self, rows: Indices, columns: Indices) -> tuple[Floats, Floats]:
        """Return these cells' world directions and solid angles, which are 0 outside a lens."""
        ranges = np.stack([self._columns[columns], self._rows[rows]], axis=1)
        centres = ranges.mean(axis=-1)
        parts, centres[:, 1] = np.divmod(centres[:, 1], self._part_height)
        size = np.array([self._pixels.width, self._part_height]) - 2 * self._margin
        uv = (centres - self._margin) / size
        here, first, second = (self._directions(parts, uv + step) for step in (0, *_STEPS_UV))
        per_uv = np.linalg.norm(np.cross(first - here, second - here), axis=-1) * 1e12
        solid_angles = per_uv * (np.diff(ranges)[..., 0] / size).prod(axis=-1)
        if isinstance(self._lens, DualFisheye):
            solid_angles *= _lens_shares(self._lens, uv, here)
        if self._lens and (is_outside := np.isnan(here[:, 0])).any():
            here[is_outside] = self._lens.direction_near(uv[is_outside])
        return here @ canvas_from_world(self._pixels.pose_deg), np.nan_to_num(solid_angles)

    def _directions(self, parts: Floats, uv: Floats) -> Floats:
        if self._lens:
            v = (parts + uv[:, 1]) / self._part_count
            return self._lens.direction_from_uv(np.stack([uv[:, 0], v], axis=-1))
        directions = np.empty((len(uv), 3))
        for face in range(6):
            directions[parts == face] = direction_from_face(face, uv[parts == face])
        return directions


def _with_tops(strips: Iterable[Pixels]) -> Iterator[tuple[int, Pixels]]:
    top = 0
    for strip in strips:
        yield top, strip
        top += len(strip)


def _lens_shares(lens: DualFisheye, uv: Floats, directions: Floats) -> Floats:
    """Return weights that add up to 1 over the two places that show the same direction."""
    is_nearer_lens = np.abs(lens.uv_from_direction(directions) - uv).max(axis=-1) < 1e-4
    from_join_deg = np.degrees(np.arcsin(np.abs(directions @ lens.circle_axes[0, 2]).clip(0, 1)))
    blend_deg = min(max(lens.span_deg / 2 - 90, 1e-6), _LENS_BLEND_DEG)
    shares: Floats = 0.5 + np.where(is_nearer_lens, 0.5, -0.5) * (from_join_deg / blend_deg)
    return shares.clip(0, 1)
