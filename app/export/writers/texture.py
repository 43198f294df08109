"""A cube map with its mip levels, in one DDS or KTX2 file."""

from ...formats.compression import BLOCK_SIZE
from ...gpu.uniform_block import round_up
from ...sky.model import Cube, Sky
from .. import files
from ..plan import Plan
from ..reshape import in_order
from ..targets import Target
from ..texture_levels import DIFFUSE_SIZE, check_face_size, resized_levels, texture_levels
from .result import Result, result_of
from .writer import Writer, bytes_per_pixel, next_power_of_two

_LARGEST_SPECULAR_SIZE = 512  # by default, as blurred reflections have little detail
_ROUGHEST_SIZE = 8  # face size of an engine's last specular level; 1x1 is too coarse


class TextureWriter(Writer[Result]):
    def default_width(self, sky: Sky, target: Target) -> int:
        size = super().default_width(sky, target)
        if not isinstance(sky.pixels, Cube):  # a cube keeps its size, and so its exact pixels
            size = next_power_of_two(size)
        if self.options.prefilter == "diffuse":
            size = DIFFUSE_SIZE
        elif self.options.prefilter == "specular":
            size = min(size, _LARGEST_SPECULAR_SIZE)
        return round_up(size, BLOCK_SIZE) if self.options.compress else size

    def check_size(self, plan: Plan) -> None:
        check_face_size(self.reshaper.device, plan.shape.width)
        with_mips = plan.shape.pixel_count * 4 / 3
        plan.check_memory(2 * with_mips * bytes_per_pixel(plan))  # here, and on the GPU

    def write(self, plan: Plan) -> Result:
        target, options, for_engine = plan.target, self.options, plan.target.form is not None
        faces = in_order(self.reshaper.images(plan.sky, plan.change))
        cube = Cube(faces, alpha=plan.sky.pixels.alpha)
        if cube.alpha or options.is_nearest:
            levels = resized_levels(cube, options.is_nearest)
        else:
            roughest_size = _ROUGHEST_SIZE if for_engine else 1
            levels = texture_levels(self.reshaper.device, cube, options.prefilter, roughest_size)
        files.write_texture(
            [in_order(target.as_stored(enumerate(level))) for level in levels],
            target.path,
            for_engine=for_engine,
            compress=options.compress,
            prefilter=options.prefilter,
            force=options.force,
        )
        return result_of(plan, options, stored_as="a cube map", level_count=len(levels))


WRITER = TextureWriter
