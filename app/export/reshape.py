"""Converting a sky's pixels to another layout. They are resampled only if necessary."""

import math
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Alpha, Pixels
from ..bake.tiles import Shape, Tile
from ..base.memory import check_memory
from ..base.progress import progress
from ..base.spelling import spelled
from ..color import opaque, with_depth
from ..formats.compression import BLOCK_SIZE
from ..layouts.cube import FACES, TEXTURE, CubeFaces
from ..layouts.extent import LEVEL_POSE
from ..layouts.grids import Grid
from ..layouts.layout import SkyLayout
from ..layouts.table import LAYOUTS
from ..options.commands import ArrayOptions, ConvertOptions
from ..options.kinds import Auto
from ..scene.matrices import turn_for
from ..sky import metering
from ..sky.dimness import warn_if_dim
from ..sky.model import Cube, Sky, texels_around
from .plan import check_options, spanned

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
    is_nearest: bool = False
    alpha: Alpha = "straight"  # of the result, if the sky has alpha


class Reshaper:
    """Converts skies, starting the GPU only if needed. A batch shares one, to reuse textures."""

    def __init__(self, adapter: str | None) -> None:
        self._adapter = adapter
        self._kept: dict[Hashable, Resampler] = {}  # the last one, by what it makes

    @property
    def device(self) -> "wgpu.GPUDevice":
        from ..gpu.device import get_device

        return get_device(self._adapter)

    def images(self, sky: Sky, change: Change) -> Iterator[tuple[int, Pixels]]:
        """Yield each image with its index, in any order."""
        if _can_be_copied(sky, change):
            parts = (with_depth(part, change.dtype) for part in sky.pixels.parts())
            is_cube = isinstance(sky.pixels, Cube)
            yield from enumerate(parts if is_cube else [np.concatenate([*parts])])
            return
        with self._resampling(sky, change) as (resampler, advance):
            yield from resampler.images(advance)

    def tiles(self, sky: Sky, change: Change) -> Iterator[tuple[Tile, Pixels]]:
        """Yield a single image piece by piece, so that it need never be in memory whole."""
        if _can_be_copied(sky, change):
            top = 0
            for strip in sky.pixels.parts():
                yield (
                    Tile(0, 0, top, change.shape.width, len(strip)),
                    with_depth(strip, change.dtype),
                )
                top += len(strip)
            return
        with self._resampling(sky, change) as (resampler, advance):
            for tile in resampler.tile_pixels():
                yield tile
                advance()

    @contextmanager
    def _resampling(
        self, sky: Sky, change: Change
    ) -> Iterator[tuple["Resampler", Callable[[], object]]]:
        """Yield a resampler that is ready, and the function that advances its progress bar."""
        from ..bake.resample import TILE_SIZE, Adjustments, Resampler

        adjustments = Adjustments(
            turn_for(change.rotation_deg % 360)[:3, :3],
            metering.exposure_stops(sky, change.exposure),
            change.tonemap,
            change.is_nearest,
            change.alpha,
        )
        kind = (change.shape, change.dtype, change.is_nearest)
        resampler = self._kept.pop(kind, None)
        self._kept.clear()
        if resampler:
            resampler.prepare(sky.pixels, adjustments)
        else:
            # Each tile is a round trip to the GPU, so they are as large as memory easily allows.
            is_small = change.dtype == np.uint8 and not change.is_nearest
            size = (
                (2 if change.shape.layout.has_breaks else 3) * TILE_SIZE if is_small else TILE_SIZE
            )
            resampler = Resampler(
                *(self.device, sky.pixels, change.shape, change.dtype, adjustments, size),
                is_exact=change.is_nearest,
            )
        with progress(len(resampler.tiles), "converting") as advance:
            yield resampler, advance
        if resampler.source_texels <= _KEPT_TEXELS:
            self._kept[kind] = resampler


def as_array(sky: Sky, options: ArrayOptions) -> Pixels:
    """Return a sky's pixels as an array in the layout `options.to`, keeping their dtype."""
    check_options(LAYOUTS[options.to], "", options)
    layout, dtype = spanned(LAYOUTS[options.to], options), sky.pixels.dtype
    sky, channels = (sky.with_alpha(), 4) if options.alpha else (sky, 3)
    shape = shape_for(sky, layout, options)
    packed_pixels = math.prod(layout.packed_size(shape.width, shape.height))
    pixel_count = (shape.image_count + 1) * shape.width * shape.height
    pixel_count += packed_pixels if isinstance(layout, Grid) else 0
    check_memory_for(sky.name, shape, pixel_count * channels * dtype.itemsize)

    tonemap = options.tonemap or "none"
    change = Change(
        shape, dtype, options.sky_rotation, options.exposure, tonemap, options.is_nearest
    )
    images = np.empty((shape.image_count, shape.height, shape.width, channels), dtype)
    images[..., 3:] = opaque(dtype)
    for index, image in Reshaper(options.adapter).images(sky, change):
        images[index, ..., : image.shape[2]] = image
    warn_if_dim(sky, options.exposure, tonemap)
    return images if layout is FACES else layout.pack(list(images))


def shape_for(sky: Sky, layout: SkyLayout, options: ConvertOptions) -> Shape:
    """Return the size that was asked for, or else one that keeps the sky's detail."""
    width = layout.width_for(texels_around(sky.pixels))
    if layout is TEXTURE:
        if not isinstance(sky.pixels, Cube):
            width = 1 << (width - 1).bit_length()  # engines expect a power of two
        width = {"diffuse": 32, "specular": min(width, 512)}.get(options.prefilter or "", width)
        width += -width % BLOCK_SIZE if options.compress else 0
    if isinstance(layout, Grid) and options.width:
        width = options.width // layout.packed_size(1, 1)[0]
    return Shape.of(layout, getattr(options, layout.size_option) or width)


def check_memory_for(name: object, shape: Shape, byte_count: float) -> None:
    size = f"{shape.width}x{shape.height} pixels"
    if isinstance(shape.layout, CubeFaces):
        size = f"faces of {shape.width} pixels"
    remedy = f"give a smaller {spelled(shape.layout.size_option)}"
    check_memory(f"{name}: {size}", byte_count, remedy)


def _can_be_copied(sky: Sky, change: Change) -> bool:
    """Tell whether the sky's pixels are the result already, but for their dtype."""
    source, shape = sky.pixels, change.shape
    both_cubes = isinstance(source, Cube) and isinstance(shape.layout, CubeFaces)
    return (
        (both_cubes or source.layout == shape.layout)
        and (source.width, source.height) == (shape.width, shape.height)
        and source.pose_deg == LEVEL_POSE
        and source.alpha in (None, change.alpha)
        and not change.rotation_deg % 360
        and not metering.exposure_stops(sky, change.exposure)
        and change.tonemap == "none"
    )
