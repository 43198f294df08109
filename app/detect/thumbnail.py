"""A small copy of a picture, made in one pass, for detection to examine."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image

from ..arrays import Floats, Pixels
from ..formats.picture import STRIP_ROWS, Picture
from .seams import LEVEL, binned, tones, typical_light

BLACK = 8 * LEVEL  # anything darker counts as black, allowing for compression noise
_SIDE = 768  # a thumbnail's greatest width and height
_QUICK_BYTES = 32_000_000  # above this size, check the top rows before decoding the whole picture


@dataclass(frozen=True, eq=False)
class Thumbnail:
    shades: Floats  # (rows, columns, 3), on the scale of `tones`. Its pixels need not be square
    top_tenth: Floats  # the top rows of `shades`
    # The next three hold full-height columns of the picture, averaged by `binned`. "Ends" are two
    # columns at each side, with the axes (left or right, outer or inner column, bin, channel).
    ends: Floats
    inset_ends: tuple[Floats, ...]  # ends further and further in, to get past a line on the edge
    spread: Floats  # sixteen evenly spaced columns
    aspect: float

    @classmethod
    def at(cls, picture: Picture, row_count: int | None = None) -> "Thumbnail":
        """Make a thumbnail of the whole picture, or of only its first `row_count` rows."""
        width, inset = picture.width, max(picture.width // 250, 4)
        rows, across = _evenly(picture.height, _SIDE), _evenly(width, _SIDE)
        insets = [[each, 3 * each] for each in (inset // 4, inset // 2, inset)]
        from_end = np.array([[0, 1], *insets]).clip(0, width - 1)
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
        near_ends, spread = np.split(columns, [at_ends.size])
        ends, *inset_ends = near_ends.reshape(len(from_end), 2, 2, -1, 3)
        top_tenth = shades[: len(rows) // 10 + 1]
        return cls(shades, top_tenth, ends, tuple(inset_ends), spread, picture.aspect)

    @property
    def pixels(self) -> Pixels:
        """The shades as 16-bit pixels, for the code that measures seams."""
        return np.rint(self.shades * 65535).astype(np.uint16)

    def look(self, uv: ArrayLike) -> Floats:
        """Return the shades at the coordinates `uv`, by nearest-neighbour sampling."""
        rows, columns = self.shades.shape[:2]
        x, y = np.moveaxis((np.asarray(uv) * (columns, rows)).astype(int), -1, 0)
        found: Floats = self.shades[y.clip(0, rows - 1), x.clip(0, columns - 1)]
        return found


class Thumbnails:
    """Thumbnails of one picture, each made only when it is first needed."""

    def __init__(self, picture: Picture) -> None:
        self.picture = picture

    @cached_property
    def whole(self) -> Thumbnail:
        return Thumbnail.at(self.picture)

    def top_rules_out(self, speaks_against: Callable[[Thumbnail], bool]) -> bool:
        """Tell whether the picture is large, and its top rows alone rule out a layout.

        This saves decoding most large panoramas in full just to make a thumbnail.
        """
        return self.picture.byte_count > _QUICK_BYTES and (
            speaks_against(self._first_rows) or speaks_against(self._first_quarter)
        )

    @cached_property
    def _first_rows(self) -> Thumbnail:
        return Thumbnail.at(self.picture, STRIP_ROWS)

    @cached_property
    def _first_quarter(self) -> Thumbnail:
        return Thumbnail.at(self.picture, self.picture.height // 4)


def averaged(shades: Floats, columns: int, rows: int) -> Floats:
    """Resize shades, giving each new pixel the mean of those that it covers."""
    if len(shades) % rows == 0:  # numpy averages whole rows several times as fast as Pillow
        shades = shades.reshape(rows, -1, *shades.shape[1:]).mean(axis=1)
    planes = (Image.fromarray(np.ascontiguousarray(plane)) for plane in np.moveaxis(shades, -1, 0))
    small = (plane.resize((columns, rows), Image.Resampling.BOX) for plane in planes)
    return np.dstack([np.asarray(plane) for plane in small])


def _evenly(length: int, most: int) -> Pixels:
    """Return up to `most` evenly spaced indices below `length`."""
    count = min(length, most)
    return ((np.arange(count) + 0.5) * length / count).astype(int)
