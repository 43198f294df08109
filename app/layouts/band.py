"""The base of the layouts whose columns are yaw, and whose rows depend on pitch alone."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..directions import direction_from_panorama, panorama_from_direction
from .layout import Lens, Size


@dataclass(frozen=True)
class Band(Lens):
    """A band of the sphere. Subclasses map pitch to rows with `canvas_v` and `panorama_v`.

    The fields place the picture on a 2:1 canvas that spans 360° of yaw, in fractions of the canvas.
    `left + width` may exceed 1: the picture then wraps round to the canvas's left edge.
    """

    takes_span = True

    left: float = 0.0
    top: float = 0.0
    width: float = 1.0
    height: float = 1.0

    def canvas_v(self, panorama_v: ArrayLike) -> Floats:
        """Return the row of the canvas that shows this row of a whole equirectangular panorama."""
        raise NotImplementedError

    def panorama_v(self, canvas_v: ArrayLike) -> Floats:
        """Undo `canvas_v`. In a whole panorama, v is 0 at the zenith and 1 at the nadir."""
        raise NotImplementedError

    def uv_from_direction(self, direction: ArrayLike) -> Floats:
        u, v = np.moveaxis(panorama_from_direction(direction), -1, 0)
        from_centre = (u - self.left - self.width / 2 + 0.5) % 1 - 0.5
        down = self.canvas_v(v) - self.top
        return np.stack([0.5 + from_centre / self.width, down / self.height], axis=-1)

    def direction_from_uv(self, uv: ArrayLike) -> Floats:
        u, v = np.moveaxis(np.asarray(uv, dtype=float), -1, 0)
        on_panorama = [self.left + u * self.width, self.panorama_v(self.top + v * self.height)]
        return direction_from_panorama(np.stack(on_panorama, axis=-1))

    def texels_around(self, width: int, height: int) -> float:
        return max(width / self.width, 2 * height / self.height)

    def placed(self, aspect: float, span_deg: float | None = None) -> Self:
        """Return this lens centred on yaw 0 and the horizon, with square pixels at the horizon."""
        width = (span_deg or 360) / 360
        height = 2 * width / aspect
        return replace(self, left=(1 - width) / 2, top=(1 - height) / 2, width=width, height=height)

    def spanning(self, span_deg: float) -> Self:
        return replace(self, left=0.5 - span_deg / 720, width=span_deg / 360)

    def size_at(self, width: int) -> Size:
        return width, max(int(width * self.height / (2 * self.width) + 1e-6), 1)

    @property
    def given_span_deg(self) -> float:
        return 360 * self.width

    @property
    def is_whole(self) -> bool:
        return self.wraps and self.pitches_deg == (90, -90)

    @property
    def wraps(self) -> bool:
        return self.width >= 1

    @property
    def shader_numbers(self) -> tuple[float, ...]:
        return self.left, self.top, self.width, self.height

    @property
    def pitches_deg(self) -> tuple[float, float]:
        """The pitch of the top row, and of the bottom row."""
        top, bottom = 90 - 180 * self.panorama_v([self.top, self.top + self.height])
        return float(top), float(bottom)
