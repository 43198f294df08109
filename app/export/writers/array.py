"""A numpy array at the sky's own bit depth, for `to_array`."""

import math
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import cast

import numpy as np

from ...arrays import Pixels
from ...color import opaque
from ...layouts.cube import FACES
from ...layouts.table import LAYOUTS
from ...options.commands import ArrayOptions
from ...sky.dimness import dimness_warning
from ...sky.model import Sky
from ..conflicts import check_options
from ..plan import Plan
from ..reshape import KeptResamplers, Reshaper
from ..targets import Target, spanned, views_of
from ..values import Values
from .writer import Writer

# A program often calls `to_array` in a loop, so the GPU's textures are kept from call to call.
_KEPT = KeptResamplers(most=4)
_ONE_AT_A_TIME = threading.RLock()  # as all threads share those textures, and the device


def as_array(sky: Sky, options: ArrayOptions) -> Pixels:
    check_options(options)
    if options.views:
        target = Target("array", Path(), views_of(sky, options), label=sky.name)
    else:
        layout = LAYOUTS[options.to] if options.to else FACES
        target = Target("array", Path(), spanned(layout, options), label=sky.name)
    with _ONE_AT_A_TIME:
        writer = ArrayWriter(options, Reshaper(options.adapter, _KEPT))
        return writer.export(sky.at(options.time or 0), target)


class ArrayWriter(Writer[Pixels]):
    options: ArrayOptions

    def values_for(self, sky: Sky, target: Target) -> Values:
        dtype, tonemap = sky.pixels.dtype, self.options.tonemap or "none"
        if self.options.alpha:
            sky = sky.with_alpha()
        warning = dimness_warning(sky, self.options.exposure, tonemap)
        return Values(sky, dtype, tonemap, [warning] if warning else [])

    def check_size(self, plan: Plan) -> None:
        shape = plan.shape
        pixel_count = shape.pixel_count + shape.width * shape.height  # and the image being made
        if shape.packed_size != (shape.width, shape.height):
            pixel_count += math.prod(shape.packed_size)
        plan.check_memory(pixel_count * self._channels * plan.change.dtype.itemsize)

    def write(self, plan: Plan) -> Pixels:
        shape, dtype = plan.shape, plan.change.dtype
        images = np.empty((shape.image_count, shape.height, shape.width, self._channels), dtype)
        images[..., 3:] = opaque(dtype)
        for index, image in self.reshaper.images(plan.sky, plan.change):
            for channel in range(image.shape[2]):  # numpy is slow along an axis of length 3
                images[index, ..., channel] = image[..., channel]
        return shape.layout.pack(cast(Sequence[Pixels], images))

    @property
    def _channels(self) -> int:
        return 4 if self.options.alpha else 3
