"""Converting a still: checking a `Target`, making its pixels, and writing them."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from itertools import starmap
from pathlib import Path
from typing import Any, cast

import numpy as np

from ..arrays import Pixels
from ..bake.tiles import Shape
from ..base.errors import SkyError, warn
from ..base.output import is_backup, refuse_to_replace
from ..base.spelling import spelled
from ..engines.engine import Sunlight, Written
from ..formats.oiio_reader import oiio_takes
from ..formats.table import IMAGE_WRITERS
from ..layouts.conventions import AS_NAMED
from ..layouts.cube import FACES, TEXTURE
from ..layouts.grids import Grid
from ..layouts.layout import Lens
from ..options.commands import ConvertOptions
from ..sky.metering import exposure_stops
from ..sky.model import Cube, Sky
from . import files
from .photo_tags import PhotoTags
from .plan import Target, check_options
from .reshape import Change, Reshaper, check_memory_for, shape_for
from .spool import Spool
from .values import values_for

_ROUGHEST_SIZE = 8  # face size of an engine's last specular level; 1x1 is too coarse
_HELD_BYTES = 200_000_000
_ENGINE_MAX_WIDTH = 16384  # of a texture, on most GPUs


class Conversion:
    """One conversion. The constructor does the checks, so it fails early; `run` does the work."""

    def __init__(
        self,
        sky: Sky,
        target: Target,
        options: ConvertOptions,
        reshaper: Reshaper,
        tells_losses: bool = True,
    ) -> None:
        self._target, self._options, self._reshaper = target, options, reshaper
        self._level_count = 1
        check_options(target.layout, target.suffix, options)
        shape = self._shape_for(sky)
        refuse_to_replace(sky.files, target.files)

        values = values_for(sky, target, options)
        self._check_size(shape, values.dtype)
        for loss in values.losses if tells_losses else ():
            warn(f"{target.path}: {loss}")
        rotation_deg = options.sky_rotation + (target.form.turn_deg if target.form else 0)
        self._sky = values.sky
        self._change = Change(
            shape,
            values.dtype,
            rotation_deg=rotation_deg,
            exposure=options.exposure,
            tonemap=values.tonemap,
            is_nearest=options.is_nearest,
            alpha=values.alpha,
        )

    @property
    def summary(self) -> str:
        """Where the result is, and what it is."""
        target, shape = self._target, self._change.shape
        kinds = {FACES.name: f", as {target.suffix}", TEXTURE.name: ", as a cube map"}
        what = target.layout.summary(shape.width, shape.height)
        return f"{target.path}: {what}{kinds.get(target.layout.name, '')}"

    @property
    def loading_code(self) -> str | None:
        """The code that loads the files in the engine, once they are written."""
        target, is_float = self._target, self._change.dtype.kind == "f"
        if not target.form:
            return None
        written = Written(
            path=target.relative_path,
            on_disk=target.path,
            files=tuple(file.name for file in target.files),
            suffix=target.suffix,
            is_float=is_float,
            needs_tonemap=is_float and self._sky.hdr and not self._options.tonemap,
            face_size=math.ceil(self._change.shape.texels_around / 4),
            prefilter=self._options.prefilter,
            level_count=self._level_count,
            compress=self._options.compress,
            sun=self.sunlight,
        )
        return target.form.code(written)

    @cached_property
    def sunlight(self) -> Sunlight | None:
        """For an engine, the sky's sun as it was written, with the user's rotation and exposure."""
        if not self._target.form:
            return None
        from ..sky.sun import find_sun

        if not (sun := find_sun(self._sky)):
            return None
        gain = 2 ** exposure_stops(self._sky, self._options.exposure)
        is_linear = self._change.dtype.kind == "f" and self._change.tonemap == "none"
        irradiance = None
        if sun.irradiance and is_linear:
            red, green, blue = (gain * each for each in sun.irradiance)
            irradiance = red, green, blue
        yaw_deg = math.remainder(sun.yaw_deg + self._options.sky_rotation, 360)
        return Sunlight(yaw_deg, sun.pitch_deg, sun.radius_deg, irradiance)

    def run(self) -> None:
        target, quality, force = self._target, self._options.quality, self._options.force
        tags = PhotoTags.of(self._sky, self._change.rotation_deg, self._options.keep_location)
        images = self._reshaper.images(self._sky, self._change)
        if target.layout is FACES:
            files.write_faces(
                *(self._in_cells(images), target.path, target.suffix, quality),
                stems=target.stems,
                force=force,
                tags=tags,
            )
            _warn_of_other_faces(target.files[0])
        elif target.layout is TEXTURE:
            self._write_texture(Cube(_by_index(images), alpha=self._sky.pixels.alpha))
        else:
            with self._whole(images) as whole:
                files.write_packed(
                    *(whole, target.path, target.layout, quality),
                    in_usual_order=target.order is None,
                    force=force,
                    tags=tags,
                )

    @contextmanager
    def _whole(self, images: Iterable[tuple[int, Pixels]]) -> Iterator[Sequence[Pixels]]:
        """Gather all the images. A very large one waits on disk instead, if its encoder allows."""
        shape, dtype, path = self._change.shape, self._change.dtype, self._target.path
        size = (shape.height, shape.width, 4 if self._sky.pixels.alpha else 3)
        is_large = shape.image_count == 1 and math.prod(size) * dtype.itemsize > _HELD_BYTES
        if not (
            is_large and IMAGE_WRITERS[self._target.suffix].streams and oiio_takes(path.absolute())
        ):
            yield _by_index(self._in_cells(images))
            return
        with Spool(size, dtype, beside=path) as spool:
            for tile, pixels in self._reshaper.tiles(self._sky, self._change):
                spool.put(tile, pixels)
            yield [cast(Pixels, spool)]

    def _write_texture(self, cube: Cube) -> None:
        from .texture_levels import resized_levels, texture_levels

        options, for_engine = self._options, self._target.form is not None
        roughest_size = _ROUGHEST_SIZE if for_engine else 1
        if cube.alpha or options.is_nearest:
            levels = resized_levels(cube, options.is_nearest)
        else:
            levels = texture_levels(self._reshaper.device, cube, options.prefilter, roughest_size)
        levels = [_by_index(self._in_cells(enumerate(faces))) for faces in levels]
        files.write_texture(
            levels,
            self._target.path,
            for_engine=for_engine,
            compress=options.compress,
            force=options.force,
        )
        self._level_count = len(levels)

    def _in_cells(self, faces: Iterable[tuple[int, Pixels]]) -> Iterator[tuple[int, Pixels]]:
        """Turn and renumber each face as the target's order stores it."""
        placements = (self._target.order or AS_NAMED).placements
        # A generator's loop variable would keep each face in memory while the next is made.
        return starmap(lambda i, face: (placements[i].cell, placements[i].stored(face)), faces)

    def _shape_for(self, sky: Sky) -> Shape:
        layout, form, options = self._target.layout, self._target.form, self._options
        shape = shape_for(sky, layout, options)
        if form and isinstance(layout, Lens):
            return Shape.of(layout, options.width or min(shape.width, _ENGINE_MAX_WIDTH))
        if not form or not form.power_of_two:
            return shape
        size = 1 << (shape.width - 1).bit_length()
        if options.face_size not in (None, size):
            raise SkyError(
                f"{self._target.path}: {spelled('engine', options.engine)} needs faces whose size "
                f"is a power of two; give {spelled('face_size', size)} or {size // 2}"
            )
        return Shape.of(layout, size)

    def _check_size(self, shape: Shape, dtype: np.dtype[Any]) -> None:
        """Refuse what the format, the GPU or the memory cannot hold."""
        target, layout = self._target, shape.layout
        # An 8-bit pixel is padded to four bytes. Pillow makes a second copy of the same size,
        # except when it writes JPEG.
        is_8_bit = dtype == np.uint8
        copies = 2 if is_8_bit and target.suffix not in (".jpg", ".jpeg") else 1
        image_pixels = shape.width * shape.height
        held_pixels: float  # a lower bound on the pixels in memory at once
        if layout is TEXTURE:
            from .texture_levels import check_face_size

            check_face_size(self._reshaper.device, shape.width)
            held_pixels = 2 * 6 * 4 / 3 * image_pixels  # with their mips, here and on the GPU
        else:
            file_size = layout.packed_size(shape.width, shape.height)
            files.check_fits(target.files[0], *file_size)
            waiting_faces = 6 if isinstance(layout, Grid) else 1 if layout is FACES else 0
            held_pixels = copies * math.prod(file_size) + waiting_faces * image_pixels
        check_memory_for(target.path, shape, held_pixels * (4 if is_8_bit else 3 * dtype.itemsize))


def _by_index(images: Iterable[tuple[int, Pixels]]) -> tuple[Pixels, ...]:
    return tuple(image for _, image in sorted(images, key=lambda pair: pair[0]))


def _warn_of_other_faces(face: Path) -> None:
    twins = face.parent.glob(f"{face.stem}.*")
    if any(path.suffix.lower() != face.suffix and not is_backup(path) for path in twins):
        warn(
            f"{face.parent}: also holds faces in another format; to open the new ones, give {face}"
        )
