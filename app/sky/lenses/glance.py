"""A small copy of a picture, from one pass over it, by which to judge what it is."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image

from ...arrays import Floats, Pixels
from ..edges import LEVEL, binned, tones, typical_light
from ..formats.picture import Picture

BLACK = 8 * LEVEL  # give or take compression
_SIDE = 768


@dataclass(frozen=True, eq=False)
class Glance:
    shades: Floats  # (rows, columns, 3), as `tones`. Its pixels need not be square.
    # Whole columns, as `binned`: the outer two at the left, the outer two at the right, and
    # sixteen spread evenly.
    columns: Floats
    aspect: float

    @classmethod
    def at(cls, picture: Picture, strips: Iterable[Pixels] | None = None) -> "Glance":
        """Of the whole picture, or of the top as far as `strips` go."""
        width = picture.width
        rows, across = _spread(picture.height), _spread(width)
        wanted = np.concatenate([[0, 1, width - 1, width - 2], np.arange(16) * width // 16]) % width
        samples, lines, top = [], [], 0
        for strip in picture.strips() if strips is None else strips:
            mine = rows[(rows >= top) & (rows < top + len(strip))] - top
            samples.append(strip[np.ix_(mine, across)])
            lines.append(strip[:, wanted])
            top += len(strip)
        sample, columns = np.concatenate(samples), np.concatenate(lines).swapaxes(0, 1)
        shades = tones(sample, typical_light([sample]))
        return cls(shades, binned(tones(columns, typical_light([columns]))), picture.aspect)

    def look(self, uv: ArrayLike) -> Floats:
        """The shades nearest to these places."""
        rows, columns = self.shades.shape[:2]
        x, y = np.moveaxis((np.asarray(uv) * (columns, rows)).astype(int), -1, 0)
        found: Floats = self.shades[y.clip(0, rows - 1), x.clip(0, columns - 1)]
        return found


def averaged(shades: Floats, columns: int, rows: int) -> Floats:
    planes = (Image.fromarray(np.ascontiguousarray(plane)) for plane in np.moveaxis(shades, -1, 0))
    small = (plane.resize((columns, rows), Image.Resampling.BOX) for plane in planes)
    return np.dstack([np.asarray(plane) for plane in small])


def _spread(length: int) -> Pixels:
    count = min(length, _SIDE)
    return ((np.arange(count) + 0.5) * length / count).astype(int)
