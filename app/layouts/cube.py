"""Six square faces, each of which is a flat view of 90°."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Pixels
from ..directions import FACE_AXES
from .layout import Size, SkyLayout


class CubeFaces(SkyLayout):
    """The faces as separate images, in the GPU's order: +X −X +Y −Y +Z −Z."""

    image_count = 6
    size_option = "face_size"
    takes_face_order = True

    def __init__(self, name: str, stored_as: str) -> None:
        self.name, self.stored_as = name, stored_as

    def direction_from_uv(self, uv: ArrayLike) -> Floats:
        return on_image_plane(uv)

    def texels_around(self, width: int, height: int) -> float:
        return 4 * width

    def axes(self, image: int) -> Floats:
        return np.transpose(FACE_AXES[image])

    def largest_texel_rad(self, width: int, height: int) -> float:
        return 2 / width  # at a face's centre

    @property
    def unpacked(self) -> SkyLayout:
        return FACES

    def size_at(self, width: int) -> Size:
        return width, width

    def width_for(self, texels_around: int) -> int:
        return max(round(texels_around / 4), 1)

    def pack(self, images: Sequence[Pixels]) -> Pixels:
        return np.asarray(images)

    def summary(self, width: int, height: int) -> str:
        return f"six faces of {width}x{height}"

    def size_in_words(self, width: int, height: int) -> str:
        return f"faces of {width} pixels"

    @property
    def shader(self) -> str:
        return "cube"


def on_image_plane(uv: ArrayLike) -> Floats:
    """Return (right, down, 1), where right and down run from −1 to 1 across the image."""
    centred = 2 * np.asarray(uv, dtype=float) - 1
    return np.concatenate([centred, np.ones_like(centred[..., :1])], axis=-1)


FACES = CubeFaces("faces", stored_as="faces")  # six files
# One DDS or KTX2 file. It is chosen by the suffix, not by an option.
TEXTURE = CubeFaces("texture", stored_as="texture")

DECLARES = [FACES]
