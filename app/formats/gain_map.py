"""Gain maps, which say how much to brighten each pixel to get HDR (Ultra HDR, ISO 21496-1)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from PIL import Image

from ..arrays import Floats, Pixels
from ..color import from_linear, to_linear
from .pixels import bands, turned


@dataclass(frozen=True, eq=False)
class GainMap:
    """A gain map and its parameters. Each has one value, or one each for red, green and blue."""

    values: Pixels  # uint8, with one channel or three; often smaller than the picture
    size: tuple[int, int]  # of the picture that it is stretched over
    least_stops: Floats
    most_stops: Floats
    gamma: Floats
    base_offset: Floats
    light_offset: Floats

    @property
    def dtype(self) -> np.dtype[Any]:
        return np.dtype(np.float16 if self.most_stops.max() < 15.9 else np.float32)

    def turned(self, orientation: int) -> "GainMap":
        size = self.size[::-1] if orientation >= 5 else self.size
        return replace(self, values=turned(self.values, orientation), size=size)

    def applied(self, base_strips: Iterator[Pixels]) -> Iterator[Pixels]:
        """Yield linear HDR strips for the 8-bit strips, which must start at the top left."""
        planes = [Image.fromarray(plane).convert("F") for plane in np.moveaxis(self.values, 2, 0)]
        top = 0
        for base in bands(base_strips):
            share = np.dstack([self._stretched(plane, top, base) for plane in planes]) / 255
            share = share if (self.gamma == 1).all() else share ** (1 / self.gamma)
            gain = np.exp2(self.least_stops + (self.most_stops - self.least_stops) * share)
            light = (to_linear(base) + self.base_offset) * gain - self.light_offset
            yield from_linear(light, self.dtype)
            top += len(base)

    def _stretched(self, plane: Image.Image, top: int, base: Pixels) -> Floats:
        (rows, columns), (width, height) = base.shape[:2], self.size
        right, down = plane.width * columns / width, plane.height
        box = (0, down * top / height, right, down * (top + rows) / height)
        return np.asarray(plane.resize((columns, rows), Image.Resampling.BILINEAR, box))
