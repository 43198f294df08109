"""Pictures and animations for a lesson, each with a description for those who cannot see it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image

from . import frontend
from .pixels import Array, Pixels, Row, as_bytes

_CROSS_CELLS = ((1, 2), (1, 0), (0, 1), (2, 1), (1, 1), (1, 3))  # each face's row and column
_YELLOW, _BLACK = (255, 255, 0), (0, 0, 0)
_RIM_PX = 2


@dataclass(frozen=True, repr=False, eq=False)
class Picture:
    """A row of images. An animation has a row for each of its frames."""

    rows: Sequence[Row]
    alt: str
    fps: float = 1

    def _ipython_display_(self) -> None:
        frontend.show_picture(self.rows, self.alt, self.fps)

    def __repr__(self) -> str:
        return f"<Picture: {self.alt}>"


def pictures(captioned: Mapping[str, Pixels], *, alt: str = "") -> Picture:
    """Images side by side, each above its caption. Floats are taken for linear light."""
    if not isinstance(captioned, Mapping) or not captioned:
        raise TypeError('pictures takes captions and images, as in pictures({"A sky": pixels})')
    row = {caption: as_bytes(pixels) for caption, pixels in captioned.items()}
    return Picture([row], alt or "; ".join(captioned))


def animation(frames: Iterable[Picture], *, alt: str, fps: float = 10) -> Picture:
    """Results of `pictures`, all of one size, played in a loop."""
    rows = [frame.rows[0] for frame in frames]
    shapes = {tuple(image.shape for image in row.values()) for row in rows}
    if len(shapes) != 1 or fps <= 0:
        raise ValueError("an animation needs frames of one size, and an fps above zero")
    return Picture(rows, alt, fps)


def enlarged(pixels: Pixels, times: int) -> Array:
    """Each pixel as a square of pixels."""
    return as_bytes(pixels).repeat(times, axis=0).repeat(times, axis=1)


def cross(faces: Sequence[Pixels], face_size: int = 100) -> Array:
    """Six faces, in the GPU's order, unfolded around +Z."""
    sheet = np.full((3, face_size, 4, face_size, 3), 255, np.uint8)
    for face, (row, column) in zip(faces, _CROSS_CELLS, strict=True):
        image = Image.fromarray(as_bytes(face))
        sheet[row, :, column] = np.asarray(image.resize((face_size, face_size), reducing_gap=2))
    return sheet.reshape(3 * face_size, 4 * face_size, 3)


def marked(pixels: Pixels, uvs: ArrayLike, radius_px: float = 7) -> Array:
    """A copy with a yellow dot at each (u, v). Both run from 0 to 1, from the top left."""
    image = as_bytes(pixels)
    centres_px = np.reshape(uvs, (-1, 2)) * image.shape[1::-1]
    if radius_px > 3:  # large enough for a rim, which shows on any background
        _paint_discs(image, centres_px, radius_px, _BLACK)
        radius_px -= _RIM_PX
    _paint_discs(image, centres_px, radius_px, _YELLOW)
    return image


def _paint_discs(image: Array, centres_px: Array, radius_px: float, color: ArrayLike) -> None:
    steps = np.arange(-int(radius_px), int(radius_px) + 1)
    offsets = np.dstack(np.meshgrid(steps, steps)).reshape(-1, 2)
    disc = offsets[np.hypot(*offsets.T) < radius_px + 0.4]  # 0.4 rounds off its four tips
    places = (np.floor(centres_px)[:, None] + disc).reshape(-1, 2)
    is_inside = ((places >= 0) & (places < image.shape[1::-1])).all(axis=1)
    columns, rows = places[is_inside].astype(int).T
    image[rows, columns] = color
