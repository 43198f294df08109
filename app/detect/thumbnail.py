"""A small copy of a picture, made in one pass, for detection to examine."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image

from ..arrays import Floats, Pixels
from ..formats.picture import Picture
from .seams import LEVEL, binned, tones, typical_light

BLACK = 8 * LEVEL  # anything darker counts as black, allowing for compression noise
_SIDE = 768


@dataclass(frozen=True, eq=False)
class Thumbnail:
    shades: Floats  # (rows, columns, 3), on the scale of `tones`. Its pixels need not be square
    top_tenth: Floats  # the top rows of `shades`
    # The next three hold full-height columns of the picture, averaged by `binned`. The two kinds of
    # ends have the axes (left or right, outer or inner column, bin, channel).
    ends: Floats
    inset_ends: Floats  # columns a little way in, past any line drawn along the edge
    spread: Floats  # sixteen evenly spaced columns
    aspect: float

    @classmethod
    def at(cls, picture: Picture, row_count: int | None = None) -> "Thumbnail":
        """Make a thumbnail of the whole picture, or of only its first `row_count` rows."""
        width, inset = picture.width, max(picture.width // 250, 4)
        rows, across = _evenly(picture.height, _SIDE), _evenly(width, _SIDE)
        from_end = np.array([[0, 1], [inset, 3 * inset]]).clip(0, width - 1)
        at_ends = np.stack([from_end, width - 1 - from_end], axis=1)
        wanted = np.concatenate([at_ends.ravel(), (2 * np.arange(16) + 1) * width // 32])

        samples, lines, top = [], [], 0
        for strip in picture.strips():
            strip = strip[: row_count and row_count - top]
            mine = rows[(rows >= top) & (rows < top + len(strip))] - top
            samples += [strip[row].take(across, axis=0) for row in mine]
            lines.append(strip[:, wanted])
            if (top := top + len(strip)) == row_count:
                break
        sample, columns = np.array(samples), np.concatenate(lines).swapaxes(0, 1)
        shades = tones(sample, typical_light([sample]))
        columns = binned(tones(columns, typical_light([columns])))
        ends, inset_ends = columns[:8].reshape(2, 2, 2, -1, 3)
        top_tenth = shades[: len(rows) // 10 + 1]
        return cls(shades, top_tenth, ends, inset_ends, columns[8:], picture.aspect)

    def look(self, uv: ArrayLike) -> Floats:
        """Return the shades at the coordinates `uv`, by nearest-neighbour sampling."""
        rows, columns = self.shades.shape[:2]
        x, y = np.moveaxis((np.asarray(uv) * (columns, rows)).astype(int), -1, 0)
        found: Floats = self.shades[y.clip(0, rows - 1), x.clip(0, columns - 1)]
        return found


def averaged(shades: Floats, columns: int, rows: int) -> Floats:
    planes = (Image.fromarray(np.ascontiguousarray(plane)) for plane in np.moveaxis(shades, -1, 0))
    small = (plane.resize((columns, rows), Image.Resampling.BOX) for plane in planes)
    return np.dstack([np.asarray(plane) for plane in small])


def _evenly(length: int, most: int) -> Pixels:
    count = min(length, most)
    return ((np.arange(count) + 0.5) * length / count).astype(int)
