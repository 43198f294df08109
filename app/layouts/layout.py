"""The interface of all layouts. One object serves both reading and writing.

A position in an image is `uv`, from (0, 0) at the top left to (1, 1). A sky's detail is measured in
"texels around": the width of a whole 2:1 panorama with the same resolution.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..arrays import Floats, Pixels

Size = tuple[int, int]  # width and height, in pixels
LENS_NOTE = "wgpu-skybox layout: "  # followed by the name, and the span if there is one


class SkyLayout:
    """The base class of layouts. Its defaults suit one picture, twice as wide as it is high."""

    name: str  # as `--layout` and `--to` take it
    image_count = 1  # how many images the resampler reads or draws: 6 for a cube
    size_option = "width"  # the option that sets the size of each image
    stored_as = "image"  # or "faces", "texture" or "views": its writer in export/writers/
    takes_face_order = False
    takes_span = False  # whether `--span` and `--output-span` apply

    def direction_from_uv(self, uv: ArrayLike) -> Floats:
        """Return the direction that each uv shows, or NaN if it shows none."""
        raise NotImplementedError

    def texels_around(self, width: int, height: int) -> float:
        """Return the width of a 2:1 panorama with the same detail as an image of this size."""
        raise NotImplementedError

    def axes(self, image: int) -> Floats:
        """Return the matrix that turns `direction_from_uv` into a world direction."""
        return np.eye(3)

    def direction_near(self, uv: ArrayLike) -> Floats:
        """As `direction_from_uv`, but a uv that shows nothing gets the nearest direction shown."""
        return self.direction_from_uv(uv)

    def largest_texel_rad(self, width: int, height: int) -> float:
        return math.tau / self.texels_around(width, height)

    # Writing.

    @property
    def is_folder(self) -> bool:
        return self.stored_as == "faces"

    @property
    def unpacked(self) -> "SkyLayout":
        """The layout of the images before `pack` joins them."""
        return self

    @property
    def gpano_share_of_turn(self) -> float | None:
        """The share of a full turn that it spans, if GPano tags can mark it as a 360° photo."""
        return None

    def spanning(self, span_deg: float) -> Self:
        """Return this layout covering another angle. Only a layout that `takes_span` can."""
        raise NotImplementedError

    def size_at(self, width: int) -> Size:
        return width, max(width // 2, 1)

    def width_for(self, texels_around: int) -> int:
        """Return the width of an image that keeps this much detail. It is even."""
        per_column = self.texels_around(*self.size_at(2**16)) / 2**16
        width = max(round(texels_around / per_column), 1)
        return width + width % 2

    def pack(self, images: Sequence[Pixels]) -> Pixels:
        """Join the layout's images into the array that is stored."""
        return images[0]

    def packed_size(self, width: int, height: int) -> Size:
        return width, height

    @property
    def note(self) -> str:
        """The description that we write into a file, so that its layout can be recognised."""
        return ""

    def summary(self, width: int, height: int) -> str:
        return f"a {width}x{height} picture, as {self.name}"

    def size_in_words(self, width: int, height: int) -> str:
        return f"{width}x{height} pixels"

    # The GPU's side: see shaders/bake/resample.wgsl.

    view_count = 1  # how many uvs may show the same direction; 2 where two lenses overlap
    parts = (1, 1)  # the columns and rows of separate pictures that make up one image
    has_breaks = False  # whether the direction jumps or stops anywhere within an image

    @property
    def shader(self) -> str:
        """The file in shaders/layouts/. It defines `<shader>_spot` and `<shader>_direction`."""
        return self.name.replace("-", "_")

    @property
    def spot_function(self) -> str:
        return f"{self.shader}_spot"

    @property
    def tap_function(self) -> str:
        """The WGSL function that moves a filter's tap, once it has left the picture."""
        return "unmoved_tap"

    @property
    def shader_numbers(self) -> tuple[float, ...]:
        """Up to twelve numbers, which reach the shader as `source_lens` or `target_lens`."""
        return ()


@dataclass(frozen=True)
class Lens(SkyLayout):
    """A projection of the sphere onto one picture. Its fields say which part is where."""

    folds: ClassVar[bool] = False  # whether each edge continues in its own mirror image

    def uv_from_direction(self, direction: ArrayLike) -> Floats:
        """Return the uv that shows each direction. It is outside 0..1 if none does."""
        raise NotImplementedError

    def covers(self, direction: ArrayLike) -> NDArray[np.bool_]:
        """Tell whether the picture shows each direction."""
        uv = self.uv_from_direction(direction)
        return np.asarray((np.abs(uv - 0.5) <= 0.5 + 1e-9).all(axis=-1))

    @property
    def is_whole(self) -> bool:
        """Whether it covers the whole sphere."""
        return True

    @property
    def first_view_deg(self) -> tuple[float, float]:
        """The yaw and pitch at which to look first, if it does not."""
        return 0.0, 0.0

    @property
    def given_span_deg(self) -> float | None:
        """The angle that `spanning` sets."""
        return None

    @property
    def note(self) -> str:
        span = "" if self.given_span_deg is None else f" {self.given_span_deg:g}"
        return f"{LENS_NOTE}{self.name}{span}"

    def placed(self, aspect: float, span_deg: float | None = None) -> Self:
        """Return this lens with its default placement in a picture of this aspect ratio."""
        return self

    @property
    def wraps(self) -> bool:
        """Whether the picture's right edge continues at its left."""
        return False
