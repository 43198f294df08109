"""`convert`: deciding what to write, and making those pixels with as little change as can be."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Pixels
from ..base.errors import SkyError, warn
from ..base.file_names import user_path
from ..base.memory import check_memory
from ..base.output import is_backup, refuse_to_replace
from ..base.progress import progress
from ..base.spelling import spelled
from ..options.commands import ConvertOptions
from ..scene.scene import turn_for
from ..sky import metering, write
from ..sky.formats.encode import FORMATS
from ..sky.formats.pixels import with_depth
from ..sky.layouts import GRIDS, assemble
from ..sky.light_range import warning_past_float16
from ..sky.load import SkySource, open_sky
from ..sky.model import Cube, Panorama, Sky
from ..sky.photo_tags import PhotoTags
from .tiles import Shape, texels_around

if TYPE_CHECKING:
    import wgpu


def convert_sky(
    source: SkySource, destination: str | os.PathLike[str], options: ConvertOptions
) -> "Conversion":
    if os.fspath(destination).endswith(("/", os.sep)) and not options.to:
        options = options.changed(to="faces")
    with opened(source, options) as sky:
        conversion = Conversion(sky, user_path(destination), options)
        conversion.run()
    return conversion


@contextmanager
def opened(source: SkySource, options: ConvertOptions) -> Iterator[Sky]:
    """A sky for one pass over its pixels, with its warnings issued."""
    sky = open_sky(source, options)
    if not isinstance(source, Sky):
        for warning in sky.warnings:
            warn(warning)
    yield sky
    for warning in getattr(sky.pixels, "warnings", ()):  # some faults show only while streaming
        if warning not in sky.warnings:
            warn(warning)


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

        from .resample import Adjustments, Resampler

        adjustments = Adjustments(turn_for(rotation_deg)[:3, :3], exposure_stops, self._tonemap)
        resampler = Resampler(self._device(), source, shape, self._dtype, adjustments)
        with progress(len(resampler.tiles), "converting") as advance:
            yield from resampler.images(advance)

    def _at_depth(self, pixels: Pixels) -> Pixels:
        return with_depth(pixels, self._dtype)

    def _device(self) -> "wgpu.GPUDevice":
        from ..gpu.device import get_device

        return get_device(self._options.adapter)


class Conversion(Reshaping):
    """Everything is checked before any long work."""

    def __init__(self, sky: Sky, destination: Path, options: ConvertOptions) -> None:
        super().__init__(sky, layout_for(destination, options), options)
        self._destination = destination
        self._suffix = destination.suffix.lower()
        outputs = [destination]
        if self._layout == "faces":
            self._suffix = "." + str(options.format or face_format(sky)).lower().lstrip(".")
            outputs = list(write.face_paths(destination, self._suffix))
        check_options(self._layout, self._suffix, options)
        refuse_to_replace(sky.files, outputs)
        self.outputs = outputs

        self._dtype = np.dtype(write.stored_dtype(self._suffix, sky.pixels.dtype))
        is_regraded = options.tonemap not in (None, "none") or options.exposure not in (0, "auto")
        if self._dtype.kind != "f" and not is_regraded:
            self._sky = sky = sky.as_authored()
        elif self._dtype == np.float16:
            self._sky = sky = replace(sky, pixels=warning_past_float16(sky.name, sky.pixels))
        loses_range = sky.hdr and sky.base is None and self._dtype.kind != "f"
        if loses_range and not _passes_white(sky.pixels):  # such as a 16-bit sky from a KTX2
            loses_range = False
            self._dtype = np.dtype(write.stored_dtype(self._suffix, np.dtype(np.uint16)))
        self._check_size(outputs[0])
        self._tonemap = options.tonemap or ("neutral" if loses_range else "none")
        if loses_range and not options.tonemap:
            warn(
                f"{destination}: {self._suffix} cannot hold HDR, so the sky is tone-mapped; "
                "write .exr or .hdr to keep its range"
            )

    @property
    def summary(self) -> str:
        """Where the result is, and what it is."""
        width, height = self._shape.width, self._shape.height
        if self._layout == "equirect":
            return f"{self._destination}: a {width}x{height} panorama"
        kind = {"faces": self._suffix, "texture": "a cube map"}.get(self._layout, self._layout)
        return f"{self._destination}: six faces of {width}x{height}, as {kind}"

    def run(self) -> None:
        path, quality = self._destination, self._options.quality
        force = self._options.force
        tags = PhotoTags.of(self._sky, self._options.sky_rotation, self._options.keep_location)
        if self._layout == "faces":
            write.write_faces(self._images(), path, self._suffix, quality, force=force, tags=tags)
            _warn_of_other_faces(path, self._suffix)
            return
        images = dict(self._images())
        if self._layout == "equirect":
            write.write_panorama(images[0], path, quality, force=force, tags=tags)
            return
        faces = tuple(images[index] for index in range(6))
        if self._layout == "texture":
            from .texture_levels import texture_levels

            levels = texture_levels(self._device(), Cube(faces), self._options.prefilter)
            write.write_texture(levels, path, force=force)
        else:
            write.write_cube_image(faces, path, self._layout, quality, force=force, tags=tags)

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


def layout_for(destination: Path, options: ConvertOptions) -> str:
    if destination.suffix.lower() in write.TEXTURE_SUFFIXES:
        if options.to:
            raise SkyError(f"{destination}: always holds a cube map; leave out {spelled('to')}")
        return "texture"
    is_folder = destination.is_dir() or not destination.suffix
    layout = options.to or ("faces" if is_folder else "equirect")
    if layout != "faces" and is_folder:
        raise SkyError(
            f"{destination}: {spelled('to', layout)} is one image; give a name such as sky.png"
        )
    if layout == "faces" and not is_folder and destination.suffix.lower() in FORMATS:
        raise SkyError(
            f"{destination}: faces go into a folder; drop the suffix, and give {spelled('format')}"
        )
    return layout


def _passes_white(pixels: Cube | Panorama) -> bool:
    parts = pixels.faces if isinstance(pixels, Cube) else pixels.strips()
    return any(part.max() > 1 for part in parts)


def _warn_of_other_faces(folder: Path, suffix: str) -> None:
    if any(path.suffix.lower() != suffix and not is_backup(path) for path in folder.glob("px.*")):
        warn(
            f"{folder}: also holds faces in another format; to open the new ones, give "
            f"{folder / f'px{suffix}'}"
        )


def face_format(sky: Sky) -> str:
    """The input's own, unless we write no such images, or they would lose its range."""
    is_deeper = sky.hdr and sky.base is None and sky.file_format not in ("hdr", "tif")
    if f".{sky.file_format}" not in FORMATS or is_deeper:
        return "exr" if sky.hdr else "png"
    return sky.file_format


def check_options(layout: str, suffix: str, options: ConvertOptions) -> None:
    """An option that would do nothing is more likely a mistake than a wish."""
    if options.width and layout != "equirect":
        raise SkyError(
            f"{spelled('width')} is for a panorama; give {spelled('face_size')}, or "
            f"{spelled('to', 'equirect')}"
        )
    if options.face_size and layout == "equirect":
        raise SkyError(
            f"{spelled('face_size')} is for a cube map; give {spelled('width')}, or a layout "
            f"such as {spelled('to', 'cross')}"
        )
    if options.format and suffix != "." + str(options.format).lower().lstrip("."):
        raise SkyError(
            f"{spelled('format')} is for a folder of faces; one file's suffix gives its format"
        )
    if options.prefilter and layout != "texture":
        raise SkyError(
            f"{spelled('prefilter')} needs a file with mip levels; write a .ktx2 or .dds file"
        )
    if layout == "faces" and suffix in write.TEXTURE_SUFFIXES:
        raise SkyError(f"{suffix} holds all six faces; write one file, such as sky{suffix}")
