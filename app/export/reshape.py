"""Converting a sky's pixels to another layout. They are resampled only if necessary."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Alpha, Pixels
from ..bake.tiles import Shape, Tile
from ..base.progress import progress
from ..color import with_depth
from ..layouts.extent import LEVEL_POSE
from ..options.kinds import Auto
from ..options.repairs import NO_REPAIRS, Repairs
from ..scene.matrices import turn_for
from ..sky import metering
from ..sky.model import Cube, Sky

if TYPE_CHECKING:
    import wgpu

    from ..bake.resample import Adjustments, Resampler

_KEPT_BYTES = 128 * 2**20  # of textures and buffers, in all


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
    repairs: Repairs = NO_REPAIRS  # made by the reshaper in repair/


class KeptResamplers:
    """The resamplers that were used last, with their textures: `most` of them, if they fit."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._idle: dict[Hashable, Resampler] = {}  # oldest first

    @property
    def byte_count(self) -> int:
        return sum(resampler.byte_count for resampler in self._idle.values())

    def take(self, kind: Hashable) -> "Resampler | None":
        """Remove the one of this kind, so that one which fails half way is never used again."""
        resampler = self._idle.pop(kind, None)
        if len(self._idle) == self._most:  # free the oldest before a new one takes its place
            self._drop_oldest()
        return resampler

    def put(self, kind: Hashable, resampler: "Resampler") -> None:
        if resampler.byte_count <= _KEPT_BYTES:
            resampler.forget_source()
            self._idle[kind] = resampler
        while self.byte_count > _KEPT_BYTES:
            self._drop_oldest()

    def _drop_oldest(self) -> None:
        del self._idle[next(iter(self._idle))]


class Reshaper:
    """Makes the pixels that a `Change` describes. It starts the GPU only if they need it."""

    def __init__(self, adapter: str | None, kept: KeptResamplers) -> None:
        self._adapter, self._kept = adapter, kept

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
                tile = Tile(image=0, x=0, y=top, width=change.shape.width, height=len(strip))
                yield tile, with_depth(strip, change.dtype)
                top += len(strip)
            return
        with self._resampling(sky, change) as (resampler, advance):
            for tile, pixels in resampler.tile_pixels():
                yield tile, pixels
                advance()

    @contextmanager
    def _resampling(
        self, sky: Sky, change: Change
    ) -> Iterator[tuple["Resampler", Callable[[], object]]]:
        """Yield a resampler that is ready, and the function that advances its progress bar."""
        from ..bake.resample import Resampler

        adjustments = adjustments_for(sky, change)
        device, shape = self.device, change.shape
        # Views that differ only in where they look are of one kind.
        size = (shape.width, shape.height)
        kind = (device, shape.layout.name, size, change.dtype, change.is_nearest)
        if resampler := self._kept.take(kind):
            resampler.prepare(sky.pixels, adjustments, shape)
        else:
            resampler = Resampler(
                device,
                sky.pixels,
                shape,
                change.dtype,
                adjustments,
                _tile_size(change),
                is_exact=change.is_nearest,
            )
        with progress(len(resampler.tiles), "converting") as advance:
            yield resampler, advance
        self._kept.put(kind, resampler)


def adjustments_for(sky: Sky, change: Change) -> "Adjustments":
    from ..bake.resample import Adjustments

    return Adjustments(
        turn_for(change.rotation_deg % 360)[:3, :3],
        metering.exposure_stops(sky, change.exposure),
        change.tonemap,
        change.is_nearest,
        change.alpha,
    )


def in_order(images: Iterable[tuple[int, Pixels]]) -> tuple[Pixels, ...]:
    """Gather (index, image) pairs into a tuple of images."""
    return tuple(image for _, image in sorted(images, key=lambda pair: pair[0]))


def _tile_size(change: Change) -> int:
    """Each tile is a round trip to the GPU, so tiles are as large as memory easily allows."""
    from ..bake.resample import TILE_SIZE

    if change.dtype != np.uint8 or change.is_nearest:
        return TILE_SIZE
    return 2 * TILE_SIZE if change.shape.layout.has_breaks else 3 * TILE_SIZE


def _can_be_copied(sky: Sky, change: Change) -> bool:
    """Tell whether the sky's pixels need no change, other than to their dtype."""
    source, shape = sky.pixels, change.shape
    return (
        source.layout == shape.layout.unpacked
        and (source.width, source.height) == (shape.width, shape.height)
        and source.pose_deg == LEVEL_POSE
        and source.alpha in (None, change.alpha)
        and not change.rotation_deg % 360
        and not metering.exposure_stops(sky, change.exposure)
        and change.tonemap == "none"
    )
