"""How well two sides meet, and so how well six faces meet along the twelve edges of a cube.

Only the two outermost lines of each side are read, so the cost hardly grows with the size.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Pixels
from ..directions import FACE_AXES
from ..layouts.conventions import Placement

TOP, RIGHT, BOTTOM, LEFT = range(4)
_BINS = 48  # along a side. Averaging hides noise, and a shift of a texel or two.
LEVEL = 1 / 255  # tones run from 0 to 1
PLAIN = 1.5 * LEVEL  # what varies less than this is one colour, give or take compression
_MOST_GAIN = 1.15  # between faces that were shot, or vignetted, one at a time


def _cube_edges() -> list[tuple[int, int, int, int]]:
    """Each edge as (face, side, other face, its side)."""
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
    """Pixels on a 0..1 scale on which equal steps look about equal."""
    if pixels.dtype.kind != "f":
        return pixels.astype(np.float32) / np.iinfo(pixels.dtype).max
    linear = pixels.astype(np.float32)
    compressed: Floats = np.sqrt(linear / (linear + 3 * grey_linear))
    return compressed


def sparse(pixels: Pixels, count: int = 24) -> Pixels:
    """A `count` × `count` sample, spread evenly over an image."""
    rows, columns = (((np.arange(count) + 0.5) * n / count).astype(int) for n in pixels.shape[:2])
    sample: Pixels = pixels[np.ix_(rows, columns)]
    return sample


def typical_light(images: Sequence[Pixels]) -> float:
    """The median of what is not black, so that matching does not depend on an HDR sky's units."""
    if images[0].dtype.kind != "f":
        return 1.0
    values = np.array([sparse(image, 8) for image in images], np.float32)
    lit = np.sort(values[values > 0])
    return float(lit[len(lit) // 2]) if lit.size else 1.0


def binned(lines: Floats) -> Floats:
    """(lines, length, 3) as (lines, _BINS, 3). A reversed line gives the reversed bins."""
    length = lines.shape[1]
    sums = np.cumsum(lines, axis=1, dtype=float)
    bounds = np.linspace(0, length, _BINS + 1)
    index = np.minimum(bounds.astype(int), length - 1)
    integral = sums[:, index] - lines[:, index] * (index + 1 - bounds)[:, np.newaxis]
    means: Floats = np.diff(integral, axis=1) * (_BINS / length)
    return means


def outlines(cells: Sequence[Pixels]) -> Floats:
    """(cell, side, outer or inner line, bin, channel), each side running clockwise."""
    grey_linear = typical_light(cells)

    def side_of(cell: Pixels, side: int) -> Floats:
        on_top = np.rot90(cell, side)
        return binned(tones(on_top[[0, min(1, len(on_top) - 1)]], grey_linear))

    return np.array([[side_of(cell, side) for side in range(4)] for cell in cells])


def variation(sides: Floats) -> Floats:
    """How much the outer line of each of (..., line, bin, channel) varies along its length."""
    outer = sides[..., 0, :, :]
    amount: Floats = np.abs(outer - outer.mean(axis=-2, keepdims=True)).mean(axis=(-2, -1))
    return amount


@dataclass(frozen=True, eq=False)
class Seams:
    """Measures of some pairs of sides that are meant to touch, one value a pair.

    A side that the file does not hold is NaN. Its seam meets, costs nothing and proves nothing.
    """

    jump: Floats  # the mean difference across the seam
    misfit: Floats  # what is left of that once a small difference in brightness is evened out
    step: Floats  # the mean difference between the lines beside it, which is what to expect
    detail: Floats  # how much the plainer side varies along the seam

    @classmethod
    def between(cls, sides: Floats, others: Floats) -> "Seams":
        """Both are (..., line, bin, channel). Touching sides run in opposite senses."""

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
        return ~(self.misfit > 2 * self.step + 4 * LEVEL)

    @cached_property
    def broken(self) -> Pixels:
        """Seams that plainly do not meet. In a busy picture a slight mismatch goes unseen."""
        return self.misfit > 2 * self.step + 4 * LEVEL + 0.2 * self.detail

    @cached_property
    def proven(self) -> Pixels:
        """Seams that a pattern runs across. Plain colours and noise meet too, but prove nothing."""
        return self.meet & (self.detail > LEVEL / 2) & (self.misfit < 0.9 * self.detail)

    @cached_property
    def costs(self) -> Floats:
        """Logarithms, so that in a sum one face that fits nowhere does not drown out the rest."""
        # Brightness still counts a little: in a clear sky, it is all that there is to go by.
        error = 0.75 * self.misfit + 0.25 * self.jump
        costs: Floats = np.fmax(np.log((error + LEVEL) / (1.5 * self.step + LEVEL)), 0)
        return costs

    @property
    def cost(self) -> float:
        return float(self.costs.sum())


def side_of(cell_outlines: Floats, placement: Placement, side: int) -> Floats:
    """That side of the face that `placement` gives."""
    side = (side + placement.turns) % 4
    sides: Floats = cell_outlines[placement.cell]
    return sides[-side, :, ::-1] if placement.mirrored else sides[side, :]


def cube_seams(cell_outlines: Floats, placements: Sequence[Placement]) -> Seams:
    """In the order of `CUBE_EDGES`."""
    pairs = [
        [side_of(cell_outlines, placements[face], side) for face, side in (edge[:2], edge[2:])]
        for edge in CUBE_EDGES
    ]
    return Seams.between(*np.swapaxes(pairs, 0, 1))
