"""`convert`: making the pixels of a `Target` with as little change as can be, and writing them."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import starmap
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Pixels
from ..base.errors import SkyError, warn
from ..base.memory import check_memory
from ..base.output import is_backup, refuse_to_replace
from ..base.progress import progress
from ..base.spelling import spelled
from ..options.commands import ConvertOptions
from ..scene.scene import turn_for
from ..sky import metering, write
from ..sky.engines.code import Written
from ..sky.engines.forms import FORMS
from ..sky.formats.pixels import with_depth
from ..sky.layouts import AS_NAMED, GRIDS, assemble
from ..sky.light_range import warning_past_float16
from ..sky.load import SkySource
from ..sky.model import Cube, Panorama, Sky
from ..sky.opening import Opening
from ..sky.photo_tags import PhotoTags
from .target import Target, check_options, target_at
from .tiles import Shape, texels_around

if TYPE_CHECKING:
    import wgpu

_ROUGHEST_SIZE = 8  # one texel a face is too few to hold even the light of roughness 1
_ENGINE_MAX_WIDTH = 16384  # of a texture, on most GPUs


def convert_sky(
    source: SkySource, destination: str | os.PathLike[str], options: ConvertOptions
) -> "Conversion":
    with Opening(source, options) as sky:
        conversion = Conversion(sky, target_at(sky, destination, options), options)
        conversion.run()
    return conversion


class Reshaping:
    """A sky's pixels in another layout, at their own depth."""

    def __init__(self, sky: Sky, layout: str, options: ConvertOptions) -> None:
        self._sky, self._layout, self._options = sky, layout, options
        self._dtype, self._tonemap = sky.pixels.dtype, options.tonemap or "none"
        self._shape = self._choose_shape()

    def array(self) -> Pixels:
        check_options(self._layout, "", self._options)
        shape, (columns, rows) = self._shape, GRIDS.get(self._layout, [(0, 0)])[0]
        held = shape.image_count + columns * rows + 1  # and the one that is being made
        self._check_memory(
            self._sky.name, held * shape.width * shape.height * 3 * self._dtype.itemsize
        )
        if self._layout == "equirect":
            return np.ascontiguousarray(dict(self._images())[0])
        faces = np.empty((6, shape.height, shape.width, 3), self._dtype)
        for index, face in self._images():
            faces[index] = face
        return faces if self._layout == "faces" else assemble(list(faces), self._layout)

    def _choose_shape(self) -> Shape:
        options, around = self._options, texels_around(self._sky.pixels)
        if self._layout == "equirect":
            return Shape.panorama(options.width or around + around % 2)
        size = max(round(around / 4), 1)
        if self._layout == "texture" and not isinstance(self._sky.pixels, Cube):
            size = 1 << (size - 1).bit_length()  # engines expect a power of two
        size = {"diffuse": 32, "specular": min(size, 512)}.get(options.prefilter or "", size)
        return Shape.cube(options.face_size or size)

    def _check_memory(self, name: object, byte_count: float) -> None:
        shape = self._shape
        size, option = f"faces of {shape.width} pixels", spelled("face_size")
        if self._layout == "equirect":
            size, option = f"{shape.width}x{shape.height} pixels", spelled("width")
        check_memory(f"{name}: {size}", byte_count, f"give a smaller {option}")

    def _images(self) -> Iterator[tuple[int, Pixels]]:
        source, shape = self._sky.pixels, self._shape
        rotation_deg = self._options.sky_rotation % 360
        exposure_stops = metering.exposure_stops(self._sky, self._options.exposure)
        if not rotation_deg and not exposure_stops and self._tonemap == "none":
            if isinstance(source, Cube):
                if source.is_level and shape == Shape.cube(source.size):
                    yield from enumerate(map(self._at_depth, source.faces))
                    return
            elif source.is_whole_and_level and shape == Shape(
                "panorama", source.width, source.height
            ):
                yield 0, np.concatenate([self._at_depth(strip) for strip in source.strips()])
                return

        from .resample import TILE_SIZE, Adjustments, Resampler

        adjustments = Adjustments(turn_for(rotation_deg)[:3, :3], exposure_stops, self._tonemap)
        # Each tile is a round trip to the GPU, so they are as large as memory easily allows.
        tile_size = 3 * TILE_SIZE if self._dtype == np.uint8 else TILE_SIZE
        resampler = Resampler(self._device(), source, shape, self._dtype, adjustments, tile_size)
        with progress(len(resampler.tiles), "converting") as advance:
            yield from resampler.images(advance)

    def _at_depth(self, pixels: Pixels) -> Pixels:
        return with_depth(pixels, self._dtype)

    def _device(self) -> "wgpu.GPUDevice":
        from ..gpu.device import get_device

        return get_device(self._options.adapter)


class Conversion(Reshaping):
    """Everything is checked before any long work."""

    def __init__(self, sky: Sky, target: Target, options: ConvertOptions) -> None:
        self._target, self._destination, self._suffix = target, target.path, target.suffix
        if target.form:
            options = options.changed(sky_rotation=options.sky_rotation + target.form.turn_deg)
        check_options(target.layout, target.suffix, options)
        super().__init__(sky, target.layout, options)
        refuse_to_replace(sky.files, target.files)
        self._level_count = 1

        self._dtype = self._stored_dtype(sky.pixels.dtype)
        is_regraded = options.tonemap not in (None, "none") or options.exposure not in (0, "auto")
        if self._dtype.kind != "f" and not is_regraded:
            self._sky = sky = sky.as_authored()
        elif self._dtype == np.float16:
            self._sky = sky = replace(sky, pixels=warning_past_float16(sky.name, sky.pixels))
        loses_range = sky.hdr and sky.base is None and self._dtype.kind != "f"
        if loses_range and not _passes_white(sky.pixels):  # such as a 16-bit sky from a KTX2
            loses_range = False
            self._dtype = self._stored_dtype(np.dtype(np.uint16))
        self._check_size(target.files[0])
        self._tonemap = options.tonemap or ("neutral" if loses_range else "none")
        if loses_range and not options.tonemap:
            warn(f"{target.path}: {_why_tone_mapped(target.suffix, options.engine)}")

    @property
    def summary(self) -> str:
        """Where the result is, and what it is."""
        width, height = self._shape.width, self._shape.height
        if self._layout == "equirect":
            return f"{self._destination}: a {width}x{height} panorama"
        kind = {"faces": self._suffix, "texture": "a cube map"}.get(self._layout, self._layout)
        return f"{self._destination}: six faces of {width}x{height}, as {kind}"

    @property
    def loading_code(self) -> str | None:
        """For an engine, once the files are written."""
        target, is_float = self._target, self._dtype.kind == "f"
        written = Written(
            path=target.relative_path,
            on_disk=target.path,
            files=tuple(file.name for file in target.files),
            suffix=target.suffix,
            is_float=is_float,
            needs_tonemap=is_float and self._sky.hdr and not self._options.tonemap,
            face_size=max(self._shape.texels_around // 4, 1),
            prefilter=self._options.prefilter,
            level_count=self._level_count,
        )
        return target.form.code(written) if target.form else None

    def run(self) -> None:
        path, quality = self._destination, self._options.quality
        force, target = self._options.force, self._target
        tags = PhotoTags.of(self._sky, self._options.sky_rotation, self._options.keep_location)
        if self._layout == "faces":
            cells, stems = self._in_cells(self._images()), target.stems
            write.write_faces(
                cells, path, self._suffix, quality, stems=stems, force=force, tags=tags
            )
            _warn_of_other_faces(target.files[0])
            return
        images = dict(self._images())
        if self._layout == "equirect":
            write.write_panorama(images[0], path, quality, force=force, tags=tags)
            return
        faces = tuple(images[index] for index in range(6))
        if self._layout == "texture":
            self._write_texture(Cube(faces))
            return
        write.write_cube_image(
            self._reordered(faces),
            path,
            self._layout,
            quality,
            in_usual_order=target.order is None,
            force=force,
            tags=tags,
        )

    def _write_texture(self, cube: Cube) -> None:
        from .texture_levels import texture_levels

        options, for_engine = self._options, self._target.form is not None
        roughest_size = _ROUGHEST_SIZE if for_engine else 1
        levels = texture_levels(self._device(), cube, options.prefilter, roughest_size)
        levels = [self._reordered(faces) for faces in levels]
        write.write_texture(levels, self._destination, for_engine=for_engine, force=options.force)
        self._level_count = len(levels)

    def _in_cells(self, faces: Iterable[tuple[int, Pixels]]) -> Iterator[tuple[int, Pixels]]:
        placements = (self._target.order or AS_NAMED).placements
        # Unlike a loop, this holds no face while the next is made.
        return starmap(lambda i, face: (placements[i].cell, placements[i].stored(face)), faces)

    def _reordered(self, faces: Iterable[Pixels]) -> tuple[Pixels, ...]:
        cells = dict(self._in_cells(enumerate(faces)))
        return tuple(cells[index] for index in range(6))

    def _stored_dtype(self, source: np.dtype[Any]) -> np.dtype[Any]:
        if form := self._target.form:  # engines keep 8 bits of a PNG, and 16 of an EXR
            source = np.dtype(np.float16) if self._suffix == ".exr" else source
            if not form.holds_hdr(self._suffix):
                return np.dtype(np.uint8)
        return write.stored_dtype(self._suffix, source)

    def _choose_shape(self) -> Shape:
        shape, form, options = super()._choose_shape(), self._target.form, self._options
        if form and self._layout == "equirect":
            return Shape.panorama(options.width or min(shape.width, _ENGINE_MAX_WIDTH))
        if not form or not form.power_of_two:
            return shape
        size = 1 << (shape.width - 1).bit_length()
        if options.face_size not in (None, size):
            raise SkyError(
                f"{self._destination}: {spelled('engine', options.engine)} needs faces whose size "
                f"is a power of two; give {spelled('face_size', size)} or {size // 2}"
            )
        return Shape.cube(size)

    def _check_size(self, path: Path) -> None:
        shape, (columns, rows) = self._shape, GRIDS.get(self._layout, [(1, 1)])[0]
        # An 8-bit pixel is padded to four bytes. So is the copy that Pillow makes, but for JPEG.
        is_8_bit = self._dtype == np.uint8
        image_bytes = shape.width * shape.height * (4 if is_8_bit else 3 * self._dtype.itemsize)
        copies = 2 if is_8_bit and self._suffix not in (".jpg", ".jpeg") else 1
        held: float  # how many such images are in memory at once, at the least
        if self._layout == "texture":
            from .texture_levels import check_face_size

            check_face_size(self._device(), shape.width)
            held = 2 * 6 * 4 / 3  # the faces with their mips, here and on the GPU
        else:
            write.check_fits(path, columns * shape.width, rows * shape.height)
            in_one_image = 6 + copies * columns * rows
            held = {"equirect": copies, "faces": 1 + copies}.get(self._layout, in_one_image)
        self._check_memory(self._destination, held * image_bytes)


def _passes_white(pixels: Cube | Panorama) -> bool:
    parts = pixels.faces if isinstance(pixels, Cube) else pixels.strips()
    return any(part.max() > 1 for part in parts)


def _why_tone_mapped(suffix: str, engine: str | None) -> str:
    if engine and not any(form.holds_hdr(each) for form in FORMS[engine] for each in form.suffixes):
        return f"this game shows no HDR, so the sky is tone-mapped; {spelled('tonemap')} says how"
    remedy = f"give a folder and no {spelled('format')}" if engine else "write .exr or .hdr"
    return f"{suffix} cannot hold HDR, so the sky is tone-mapped; {remedy} to keep its range"


def _warn_of_other_faces(face: Path) -> None:
    twins = face.parent.glob(f"{face.stem}.*")
    if any(path.suffix.lower() != face.suffix and not is_backup(path) for path in twins):
        warn(
            f"{face.parent}: also holds faces in another format; to open the new ones, give {face}"
        )
