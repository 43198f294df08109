"""One image file: a panorama, or six faces in a grid."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import cast

from ...arrays import Pixels
from ...formats.oiio_reader import oiio_takes
from ...formats.table import IMAGE_WRITERS
from .. import files
from ..plan import Plan
from ..reshape import in_order
from ..spool import Spool
from .result import Result, result_of
from .writer import Writer, bytes_per_pixel, copies_while_encoding

_HELD_BYTES = 200_000_000  # a larger image waits on disk for its encoder


class ImageWriter(Writer[Result]):
    def check_size(self, plan: Plan) -> None:
        shape = plan.shape
        width, height = shape.packed_size
        files.check_fits(plan.target.path, width, height)
        pixel_count = copies_while_encoding(plan) * width * height
        if shape.image_count > 1:  # the faces are still held while the grid is encoded
            pixel_count += shape.pixel_count
        plan.check_memory(pixel_count * bytes_per_pixel(plan))

    def write(self, plan: Plan) -> Result:
        target, tags = plan.target, self.tags_for(plan)
        with self._all_images(plan) as images:
            files.write_packed(
                images,
                target.path,
                target.layout,
                self.options.quality,
                in_usual_order=target.order is None,
                force=self.options.force,
                tags=tags,
            )
        return result_of(plan, self.options)

    @contextmanager
    def _all_images(self, plan: Plan) -> Iterator[Sequence[Pixels]]:
        """Gather the images in memory, or a very large one on disk if its encoder allows that."""
        shape, dtype, target = plan.shape, plan.change.dtype, plan.target
        size = (shape.height, shape.width, 4 if plan.sky.pixels.alpha else 3)
        is_large = shape.image_count == 1 and math.prod(size) * dtype.itemsize > _HELD_BYTES
        if is_large and IMAGE_WRITERS[target.suffix].streams and oiio_takes(target.path.absolute()):
            with Spool(size, dtype, beside=target.path) as spool:
                for tile, pixels in self.reshaper.tiles(plan.sky, plan.change):
                    spool.put(tile, pixels)
                yield [cast(Pixels, spool)]
        else:
            yield in_order(target.as_stored(self.reshaper.images(plan.sky, plan.change)))


WRITER = ImageWriter
