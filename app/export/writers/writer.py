"""The steps that every export takes. A subclass fills in those that differ."""

from collections.abc import Callable
from typing import Generic, TypeVar

import numpy as np

from ...bake.tiles import Shape
from ...base.errors import SkyError, warn
from ...base.output import refuse_to_replace
from ...base.spelling import spelled
from ...options.commands import ConvertOptions
from ...sky.model import Sky, texels_around
from ..conflicts import check_target
from ..photo_tags import PhotoTags
from ..plan import Plan
from ..reshape import Reshaper
from ..targets import Target
from ..values import Values, values_for

Output = TypeVar("Output")

_ENGINE_MAX_WIDTH = 16384  # of a texture, on most GPUs


class Writer(Generic[Output]):
    """Writes any number of skies with the same options."""

    def __init__(
        self,
        options: ConvertOptions,
        reshaper: Reshaper,
        protect_inputs: Callable[..., None] = lambda *paths: None,
    ) -> None:
        """`protect_inputs` is given the files that are about to be written, and may refuse them."""
        self.options, self.reshaper, self.protect_inputs = options, reshaper, protect_inputs

    def export(self, sky: Sky, target: Target, tells_losses: bool = True) -> Output:
        """Plan the result and write it. All checks come first, so that a mistake costs no time."""
        check_target(self.options, target)
        shape = self.shape_for(sky, target)
        refuse_to_replace(sky.files, target.files)
        plan = Plan.of(target, shape, self.values_for(sky, target), self.options)
        self.check_size(plan)
        if tells_losses:
            for loss in plan.losses:
                warn(f"{target.name}: {loss}")
        self.protect_inputs(target.path, *target.files)
        return self.write(plan)

    def shape_for(self, sky: Sky, target: Target) -> Shape:
        """Return the size that was asked for, or else a default that the engine accepts."""
        layout, form = target.layout, target.form
        columns, _ = layout.packed_size(1, 1)  # `width` is that of a whole grid of faces
        given = self.options.width // columns if self.options.width else self.options.face_size
        width = given or self.default_width(sky, target)
        if form and not given and layout.size_option == "width":
            width = min(width, _ENGINE_MAX_WIDTH)
        if form and form.power_of_two:
            width = next_power_of_two(width)
            if given not in (None, width):
                raise SkyError(
                    f"{target.path}: {spelled('engine', self.options.engine)} needs faces whose "
                    f"size is a power of two; give {spelled('face_size', width)} or {width // 2}"
                )
        return Shape.of(layout, width)

    def default_width(self, sky: Sky, target: Target) -> int:
        """Return the width at which each image keeps the sky's detail."""
        return target.layout.width_for(texels_around(sky.pixels))

    def values_for(self, sky: Sky, target: Target) -> Values:
        return values_for(sky, target, self.options)

    def check_size(self, plan: Plan) -> None:
        """Refuse a result that the format, the GPU or the memory cannot hold."""
        raise NotImplementedError

    def write(self, plan: Plan) -> Output:
        raise NotImplementedError

    def tags_for(self, plan: Plan, yaw_deg: float = 0.0) -> PhotoTags:
        """Return the photo's tags, for a result whose centre is at `yaw_deg`."""
        rotation_deg = plan.change.rotation_deg - yaw_deg
        return PhotoTags.of(plan.sky, rotation_deg, self.options.keep_location)


def next_power_of_two(size: int) -> int:
    return 1 << (size - 1).bit_length()


def bytes_per_pixel(plan: Plan) -> int:
    """Return the least memory that a pixel takes. An 8-bit one is padded to four bytes."""
    dtype = plan.change.dtype
    return 4 if dtype == np.uint8 else 3 * dtype.itemsize


def copies_while_encoding(plan: Plan) -> int:
    """Pillow makes a second copy of an 8-bit image, except when it writes JPEG."""
    is_jpeg = plan.target.suffix in (".jpg", ".jpeg")
    return 2 if plan.change.dtype == np.uint8 and not is_jpeg else 1
