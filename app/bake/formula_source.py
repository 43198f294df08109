"""A shader sky as the resampler's source. It is sampled afresh for each tile of the result."""

import math
from collections.abc import Iterator

from numpy.typing import ArrayLike

from ..arrays import Floats
from ..gpu.commands import Commands
from ..sky.formula import Formula
from ..sky.sampling import Sampler
from .tiles import Shape, Tile

MOST_CELLS_ACROSS = 32  # of one texel
_MOST_CELLS = 2**24  # in one image: a very wide view has large texels only at its centre
_TILE_CELLS = 512  # along a tile's side
_SLACK = 0.25  # a result that has nearly the formula's detail is not sampled twice as finely


class FormulaSource:
    """Splits each texel into cells that are fine enough to catch the stars and the sun."""

    shader = "formula"
    is_all_there = False

    def __init__(
        self, sampler: Sampler, formula: Formula, shape: Shape, turn: Floats, is_nearest: bool
    ) -> None:
        self._sampler, self._formula, self._shape, self._turn = sampler, formula, shape, turn
        self._is_nearest = is_nearest
        self._across = _cells_across(formula, shape, is_nearest)
        side = self._across * min(largest_tile(formula, shape, is_nearest), shape.width)
        self.texture = sampler.resize((side, min(side, self._across * shape.height)))
        self.uniforms: dict[str, ArrayLike] = {
            "source_size": (self._across, self._across),
            "layer_width": 0,
            "source_wraps": False,
            "fill": (0, 0, 0),
        }

    def feed(self, tiles: list[Tile]) -> Iterator[Tile | None]:
        """Yield each tile once its cells are in the texture, and None between steps of that."""
        shape, across = self._shape, self._across
        for tile in tiles:
            commands = Commands(self._sampler.device, "sample a sky", in_steps=True)
            self._sampler.record(
                commands,
                self._formula,
                shape.layout,
                self._turn @ shape.layout.axes(tile.image),
                size=(across * shape.width, across * shape.height),
                area=(across * tile.x, across * tile.y, across * tile.width, across * tile.height),
                smooths_edges=not self._is_nearest,
            )
            yield from commands.steps()
            yield tile


def largest_tile(formula: Formula, shape: Shape, is_nearest: bool) -> int:
    return _TILE_CELLS // _cells_across(formula, shape, is_nearest)


def _cells_across(formula: Formula, shape: Shape, is_nearest: bool) -> int:
    if is_nearest:
        return 1
    wanted = math.ceil(formula.detail / shape.texels_around - _SLACK)
    affordable = math.isqrt(_MOST_CELLS // (shape.width * shape.height))
    return max(min(wanted, affordable, MOST_CELLS_ACROSS), 1)
