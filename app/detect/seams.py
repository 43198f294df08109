"""Measuring how well the sides of pictures match, such as along the twelve edges of a cube.

A seam is a pair of sides that should touch. Only the two outermost lines of pixels on each side are
read, so the cost hardly grows with the size of the picture.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Pixels
from ..directions import FACE_AXES
from ..layouts.conventions import Placement

TOP, RIGHT, BOTTOM, LEFT = range(4)
# Each side is averaged into this many bins, which hides noise and a shift of a texel or two.
_BINS = 48
LEVEL = 1 / 255  # one 8-bit step, on the 0..1 scale of `tones`
FAINT = LEVEL / 2  # a mean difference below this may be only rounding
PLAIN = 1.5 * LEVEL  # less variation than this counts as one colour with compression noise
# The largest brightness ratio to forgive between faces, which may differ in exposure or vignetting.
_MOST_GAIN = 1.15

# Two sides meet if their misfit is within this many usual steps between pixels, plus this margin.
_MEET_STEPS, _MEET_MARGIN = 2, 4 * LEVEL
# As shares of the detail along a seam.
_BROKEN_EXCESS = 0.2  # a seam is clearly broken if it misses meeting by more than this
_PROVEN_MISFIT = 0.9  # with less misfit, the two sides share a pattern; unrelated ones have more
ENOUGH_PROVEN = 3  # fewer proven edges than this may be chance


def _cube_edges() -> list[tuple[int, int, int, int]]:
    """Return the twelve edges, each as (face, its side, other face, its side)."""
    beyond = [
        [int(np.argmax(FACE_AXES[:, 2] @ way)) for way in (-down, right, down, -right)]
        for right, down, _ in FACE_AXES
    ]
    return [
        (face, side, other, beyond[other].index(face))
        for face in range(6)
        for side, other in enumerate(beyond[face])
        if face < other
    ]


CUBE_EDGES = _cube_edges()
EDGES_OF_FACE = np.array([[face in edge[::2] for edge in CUBE_EDGES] for face in range(6)])


def tones(pixels: Pixels, grey_linear: float) -> Floats:
    """Return pixels on a roughly perceptual 0..1 scale. HDR is tone mapped around `grey_linear`."""
    if pixels.dtype.kind != "f":
        return np.divide(pixels, np.iinfo(pixels.dtype).max, dtype=np.float32)
    linear = pixels.astype(np.float32)
    compressed: Floats = np.sqrt(linear / (linear + 3 * grey_linear))
    return compressed


def sparse(pixels: Pixels, count: int = 24) -> Pixels:
    """Return `count` × `count` pixels, sampled evenly over an image."""
    rows, columns = (((np.arange(count) + 0.5) * n / count).astype(int) for n in pixels.shape[:2])
    sample: Pixels = pixels[np.ix_(rows, columns)]
    return sample


def typical_light(images: Sequence[Pixels]) -> float:
    """Return the median non-black value of HDR images, or 1 for integer images.

    Scaling by it makes the comparisons independent of an HDR sky's units.
    """
    if images[0].dtype.kind != "f":
        return 1.0
    values = np.array([sparse(image, 8) for image in images], np.float32)
    lit = np.sort(values[values > 0])
    return float(lit[len(lit) // 2]) if lit.size else 1.0


def binned(lines: Floats) -> Floats:
    """Average lines of shape (lines, length, 3) down to (lines, _BINS, 3).

    A pixel that straddles two bins is shared, so reversing a line exactly reverses its bins.
    """
    length = lines.shape[1]
    sums = np.cumsum(lines, axis=1, dtype=float)
    bounds = np.linspace(0, length, _BINS + 1)
    index = np.minimum(bounds.astype(int), length - 1)
    integral = sums[:, index] - lines[:, index] * (index + 1 - bounds)[:, np.newaxis]
    means: Floats = np.diff(integral, axis=1) * (_BINS / length)
    return means


def outlines(cells: Sequence[Pixels]) -> Floats:
    """Return each cell's outline: the two outermost lines of its four sides, as binned tones.

    The axes are (cell, side, outer or inner line, bin, channel). Each side runs clockwise.
    """
    grey_linear = typical_light(cells)

    def side_of(cell: Pixels, side: int) -> Floats:
        on_top = np.rot90(cell, side)
        return binned(tones(on_top[[0, min(1, len(on_top) - 1)]], grey_linear))

    return np.array([[side_of(cell, side) for side in range(4)] for cell in cells])


def variation(sides: Floats) -> Floats:
    """Return how much each side's outer line varies. `sides` is (..., line, bin, channel)."""
    outer = sides[..., 0, :, :]
    amount: Floats = np.abs(outer - outer.mean(axis=-2, keepdims=True)).mean(axis=(-2, -1))
    return amount


@dataclass(frozen=True, eq=False)
class Seams:
    """Measurements of pairs of sides that should touch. Each array has one value for each pair.

    A side that the file lacks is NaN. Its seam counts as meeting, with no cost, but is not proven.
    """

    jump: Floats  # the mean difference across the seam
    misfit: Floats  # the jump that remains after evening out a small difference in brightness
    step: Floats  # the jump to expect: the mean difference between a side's outer and inner lines
    detail: Floats  # how much the plainer side varies along the seam

    @classmethod
    def between(cls, sides: Floats, others: Floats) -> "Seams":
        """Measure the seams between `sides` and `others`, both (..., line, bin, channel).

        `others` is reversed first, since two clockwise sides that touch run in opposite directions.
        """

        def mean(lines: Floats) -> Floats:
            means: Floats = np.abs(lines).mean(axis=(-2, -1))
            return means

        near, near_inner = np.moveaxis(sides, -3, 0)
        far, far_inner = np.moveaxis(others[..., ::-1, :], -3, 0)
        gain = ((mean(near) + LEVEL) / (mean(far) + LEVEL)).clip(1 / _MOST_GAIN, _MOST_GAIN)
        share = np.sqrt(gain)[..., np.newaxis, np.newaxis]
        jump = mean(near - far)
        return cls(
            jump=jump,
            misfit=np.minimum(jump, mean(near / share - far * share)),
            step=(mean(near - near_inner) + mean(far - far_inner)) / 2,
            detail=np.minimum(variation(sides), variation(others)),
        )

    @cached_property
    def meet(self) -> Pixels:
        """Which seams jump little more than neighbouring pixels do. NaN counts as meeting."""
        return ~(self.misfit > _MEET_STEPS * self.step + _MEET_MARGIN)

    @cached_property
    def broken(self) -> Pixels:
        """Which seams clearly fail. Unlike `meet`, this allows more error in a busy picture."""
        return self.misfit > _MEET_STEPS * self.step + _MEET_MARGIN + _BROKEN_EXCESS * self.detail

    @cached_property
    def proven(self) -> Pixels:
        """Which seams have matching detail. Plain colours and noise meet too, but prove nothing."""
        return self.meet & (self.detail > FAINT) & (self.misfit < _PROVEN_MISFIT * self.detail)

    @cached_property
    def costs(self) -> Floats:
        """Each seam's cost: the logarithm of its error over the expected error, and at least 0.

        With logarithms, one face that fits nowhere does not dominate the sum.
        """
        # Let a difference in brightness count a little, as it is the only clue in a clear sky.
        error = 0.75 * self.misfit + 0.25 * self.jump
        costs: Floats = np.fmax(np.log((error + LEVEL) / (1.5 * self.step + LEVEL)), 0)
        return costs

    @property
    def cost(self) -> float:
        return float(self.costs.sum())


def side_of(cell_outlines: Floats, placement: Placement, side: int) -> Floats:
    """Return one side of a face's outline, after `placement` has mirrored and turned its cell."""
    side = (side + placement.turns) % 4
    sides: Floats = cell_outlines[placement.cell]
    return sides[-side, :, ::-1] if placement.mirrored else sides[side, :]


def cube_seams(cell_outlines: Floats, placements: Sequence[Placement]) -> Seams:
    """Measure the twelve seams of the cube that `placements` makes, in `CUBE_EDGES` order."""
    pairs = [
        [side_of(cell_outlines, placements[face], side) for face, side in (edge[:2], edge[2:])]
        for edge in CUBE_EDGES
    ]
    return Seams.between(*np.swapaxes(pairs, 0, 1))
