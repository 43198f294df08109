"""A numpy array at the sky's own bit depth, for `to_array`."""

import math
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import cast

import numpy as np

from ...arrays import Pixels
from ...base.errors import warn
from ...base.spelling import spelled
from ...color import opaque
from ...layouts.cube import FACES
from ...layouts.table import LAYOUTS
from ...options.commands import ArrayOptions
from ...sky.dimness import dimness_warning
from ...sky.metering import exposure_stops
from ...sky.model import Sky
from ..conflicts import check_options
from ..plan import Plan
from ..repair.reshaper import RepairingReshaper
from ..reshape import KeptResamplers
from ..targets import Target, spanned, views_of
from ..values import Values
from .writer import Writer

# A program often calls `to_array` in a loop, so the GPU's textures are kept from call to call.
_KEPT = KeptResamplers(most=4)
_ONE_AT_A_TIME = threading.RLock()  # as all threads share those textures, and the device
# Lossy compression leaves a few negative values in ordinary skies. They are ignored if they are
# less than this share of the sum of all absolute values.
_TRACE = 0.01
_SAMPLE_STEP = 3  # in pixels


def as_array(sky: Sky, options: ArrayOptions) -> Pixels:
    check_options(options)
    if options.views:
        target = Target("array", Path(), views_of(sky, options), label=sky.name)
    else:
        layout = LAYOUTS[options.to] if options.to else FACES
        target = Target("array", Path(), spanned(layout, options), label=sky.name)
    with _ONE_AT_A_TIME:
        reshaper, frame = RepairingReshaper(options.adapter, _KEPT), sky.at(options.time or 0)
        if kind := options.prefilter:
            from ..blurred_sky import blurred_sky

            # Meter the sky itself, so that "auto" is the same for all the maps of one sky.
            options = options.changed(exposure=exposure_stops(frame, options.exposure))
            if kind == "diffuse" or options.roughness:
                frame = blurred_sky(reshaper, frame, options)
                options = options.without(["repair"])  # those were made before the blur
        array = ArrayWriter(options, reshaper).export(frame, target)
    if not options.is_nearest and _lost_negative_values(frame, array):
        warn(
            f"{sky.name}: has negative values, which became 0, as light cannot be negative. "
            f"For data such as normals or flow, give {spelled('filter', 'nearest')} to keep them"
        )
    return array


def _lost_negative_values(sky: Sky, result: Pixels) -> bool:
    """Tell whether the source has more than a trace of negative values, which became 0."""
    # Only a result with zeros is worth reading the sky a second time for.
    if not (sky.hdr and sky.read_stored) or result[..., ::_SAMPLE_STEP, ::_SAMPLE_STEP, :].all():
        return False
    below, in_all = 0.0, 0.0
    for part in sky.as_stored().pixels.parts():
        values = np.nan_to_num(part[::_SAMPLE_STEP, ::_SAMPLE_STEP], posinf=0, neginf=0)
        below -= np.minimum(values, 0).sum(dtype=float)
        in_all += np.abs(values).sum(dtype=float)
    return below > _TRACE * in_all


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
