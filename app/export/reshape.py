"""Converting a sky's pixels to another layout. They are resampled only if necessary."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Pixels
from ..bake.tiles import Shape
from ..base.memory import check_memory
from ..base.progress import progress
from ..base.spelling import spelled
from ..formats.pixels import with_depth
from ..layouts.cube import FACES, TEXTURE, CubeFaces
from ..layouts.extent import LEVEL_POSE
from ..layouts.grids import Grid
from ..layouts.layout import SkyLayout
from ..layouts.table import LAYOUTS
from ..options.commands import ArrayOptions, ConvertOptions
from ..options.kinds import Auto
from ..scene.scene import turn_for
from ..sky import metering
from ..sky.model import Cube, Panorama, Sky, texels_around
from .plan import check_options

if TYPE_CHECKING:
    import wgpu

    from ..bake.resample import Resampler

_KEPT_TEXELS = 2**25  # a resampler with a larger texture is freed before the files are encoded


@dataclass(frozen=True)
class Change:
    """The output's shape and dtype, and the adjustments to apply on the way."""

    shape: Shape
    dtype: np.dtype[Any]
    rotation_deg: float = 0.0
    exposure: float | Auto = 0.0
    tonemap: str = "none"


class Reshaper:
    """Converts skies, starting the GPU only if needed. A batch shares one, to reuse textures."""

    def __init__(self, adapter: str | None) -> None:
        self._adapter = adapter
        self._kept: Resampler | None = None

    @property
    def device(self) -> "wgpu.GPUDevice":
        from ..gpu.device import get_device

        return get_device(self._adapter)

    def images(self, sky: Sky, change: Change) -> Iterator[tuple[int, Pixels]]:
        """Yield each image with its index, in any order."""
        source, rotation_deg = sky.pixels, change.rotation_deg % 360
        exposure_stops = metering.exposure_stops(sky, change.exposure)
        is_unchanged = not rotation_deg and not exposure_stops and change.tonemap == "none"
        if is_unchanged and _has_shape(source, change.shape):
            parts = (with_depth(part, change.dtype) for part in source.parts())
            yield from enumerate(parts if isinstance(source, Cube) else [np.concatenate([*parts])])
            return

        from ..bake.resample import TILE_SIZE, Adjustments, Resampler

        adjustments = Adjustments(turn_for(rotation_deg)[:3, :3], exposure_stops, change.tonemap)
        resampler, self._kept = self._kept, None
        if resampler and (resampler.shape, resampler.dtype) == (change.shape, change.dtype):
            resampler.prepare(source, adjustments)
        else:
            # Each tile is a round trip to the GPU, so they are as large as memory easily allows.
            size = 3 * TILE_SIZE if change.dtype == np.uint8 else TILE_SIZE
            resampler = Resampler(
                self.device, source, change.shape, change.dtype, adjustments, size
            )
        with progress(len(resampler.tiles), "converting") as advance:
            yield from resampler.images(advance)
        if resampler.source_texels <= _KEPT_TEXELS:
            self._kept = resampler


def as_array(sky: Sky, options: ArrayOptions) -> Pixels:
    """Return a sky's pixels as an array in the layout `options.to`, keeping their dtype."""
    layout, dtype = LAYOUTS[options.to], sky.pixels.dtype
    check_options(layout, "", options)
    shape = shape_for(sky, layout, options)
    packed_pixels = math.prod(layout.packed_size(shape.width, shape.height))
    pixel_count = (shape.image_count + 1) * shape.width * shape.height
    pixel_count += packed_pixels if isinstance(layout, Grid) else 0
    check_memory_for(sky.name, shape, pixel_count * 3 * dtype.itemsize)

    change = Change(shape, dtype, options.sky_rotation, options.exposure, options.tonemap or "none")
    images = np.empty((shape.image_count, shape.height, shape.width, 3), dtype)
    for index, image in Reshaper(options.adapter).images(sky, change):
        images[index] = image
    return images if layout is FACES else layout.pack(list(images))


def shape_for(sky: Sky, layout: SkyLayout, options: ConvertOptions) -> Shape:
    """Return the size that was asked for, or else one that keeps the sky's detail."""
    width = layout.width_for(texels_around(sky.pixels))
    if layout is TEXTURE:
        if not isinstance(sky.pixels, Cube):
            width = 1 << (width - 1).bit_length()  # engines expect a power of two
        width = {"diffuse": 32, "specular": min(width, 512)}.get(options.prefilter or "", width)
    return Shape.of(layout, getattr(options, layout.size_option) or width)


def check_memory_for(name: object, shape: Shape, byte_count: float) -> None:
    size = f"{shape.width}x{shape.height} pixels"
    if isinstance(shape.layout, CubeFaces):
        size = f"faces of {shape.width} pixels"
    remedy = f"give a smaller {spelled(shape.layout.size_option)}"
    check_memory(f"{name}: {size}", byte_count, remedy)


def _has_shape(source: Cube | Panorama, shape: Shape) -> bool:
    """Tell whether the source's pixels can be copied, with no resampling."""
    both_cubes = isinstance(source, Cube) and isinstance(shape.layout, CubeFaces)
    is_alike = both_cubes or source.layout == shape.layout
    has_size = (source.width, source.height) == (shape.width, shape.height)
    return is_alike and has_size and source.pose_deg == LEVEL_POSE
