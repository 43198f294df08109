"""From whatever a user brings to a `Sky`."""

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

import numpy as np
from PIL import Image

from ..arrays import Floats, Pixels
from ..assets import BUILT_IN_SKIES
from ..base.errors import SkyError, warn
from ..base.file_names import user_path
from ..base.spelling import spelled
from ..options.keywords import passed, takes
from ..options.reading import DEFAULT_MAX_PIXELS, ReadingOptions
from . import archives, names
from .cubes import has_half_height_walls, sky_from_faces
from .formats import detect
from .formats.decode import picture_from_array, picture_from_image
from .formats.picture import Picture
from .layouts import AS_NAMED, Convention
from .lenses.choice import refuse_unused
from .model import Sky
from .pictures import pictures_in, sky_of
from .single_image import sky_from_picture

SkySource: TypeAlias = str | os.PathLike[str] | Image.Image | Pixels | Sky


@takes(ReadingOptions)
def load_sky(
    source: SkySource,
    *,
    layout: str | None = None,
    face_order: str | Sequence[str] | None = None,
    span: float | None = None,
    horizon: float | None = None,
    stereo: str | None = None,
    pose: Sequence[float] | Floats | str | None = None,
    rgbm: float | Sequence[float] | str | None = None,
    max_pixels: int = DEFAULT_MAX_PIXELS,
) -> Sky:
    """Read a sky, and work out its layout.

    `source` is a file, a folder or zip file of six faces, any one of them, the name of a built-in
    sky, a PIL image, or an array: (height, width, channels), or (6, size, size, channels) in the
    order +X −X +Y −Y +Z −Z. uint8 and uint16 are sRGB; floats are linear light.

    A panorama of more than 400 MB is left in its file, and read in strips when it is used.
    Raises SkyError if the source cannot be used, and issues a warning for each guess.
    """
    return read_sky(source, ReadingOptions.parse(**passed(load_sky, locals())))


def read_sky(source: SkySource, options: ReadingOptions) -> Sky:
    sky = _Request(options, held_bytes=400_000_000).open(source)
    if not isinstance(source, Sky):
        for warning in sky.warnings:
            warn(warning)
    return sky


def open_sky(source: SkySource, options: ReadingOptions | None = None) -> Sky:
    """As `read_sky`, for one pass over the pixels: it streams sooner, and issues no warnings."""
    return _Request(options or ReadingOptions(), held_bytes=32_000_000).open(source)


class _Request:
    def __init__(self, options: ReadingOptions, held_bytes: int) -> None:
        self.layout, self.max_pixels = options.layout, options.max_pixels
        order = options.face_order
        self.order = None if order is None else names.parse_face_order(order)
        self.options, self.held_bytes = options, held_bytes

    def open(self, source: SkySource) -> Sky:
        sky = self._from_source(source)
        if isinstance(source, Sky):
            what = "a sky that is loaded already"
            refuse_unused(sky.name, self.options, what, "span", "horizon", "stereo")
        elif not sky.lens:
            used = {"horizon": "half_height_sides", "stereo": "cells"}  # and what shows that it was
            unused = [option for option, fact in used.items() if fact not in sky.metadata]
            refuse_unused(sky.name, self.options, "a cube map", "span", *unused)
        if isinstance(source, Sky) and self.options.rgbm:
            raise SkyError(f"{sky.name}: is loaded already; give rgbm to load_sky")
        return sky.posed(self.options.pose) if self.options.pose else sky

    def _from_source(self, source: SkySource) -> Sky:
        if isinstance(source, Sky):
            if self.order or self.layout not in (None, source.layout):
                raise SkyError(
                    f"{source.name}: is loaded already; give layout and face_order to load_sky"
                )
            return source
        if isinstance(source, Image.Image):
            return self._from_picture(picture_from_image(source, self.max_pixels))
        if isinstance(source, np.ndarray):
            return self._from_array(source)
        if not isinstance(source, str | os.PathLike):
            raise SkyError(
                f"a {type(source).__name__} is no sky; give a path, a PIL image or a numpy array"
            )
        if isinstance(source, str) and source in BUILT_IN_SKIES:
            return replace(self._from_path(BUILT_IN_SKIES[source]), name=source)
        path = user_path(os.fspath(source))
        if archive := archives.archive_of(path):
            return replace(self._from_archive(archive, path), name=str(path), files=(archive,))
        return self._from_path(_existing_path(os.fspath(source)))

    def _from_array(self, array: Pixels) -> Sky:
        if array.ndim != 4 or len(array) != 6:
            return self._from_picture(picture_from_array(array, self.max_pixels))
        pictures = [picture_from_array(face, self.max_pixels) for face in array]
        return self._from_faces("array", pictures, [AS_NAMED])

    def _from_path(self, path: Path) -> Sky:
        if path.is_dir():
            return self._from_set(path, names.faces_in_folder(path))
        return self._from_file(path)

    def _from_archive(self, archive: Path, given: Path) -> Sky:
        images = archives.images_in(archive, self.max_pixels)
        found = images[images.index(given)] if given in images else None
        sky = found or archives.sky_among(images, given)
        if isinstance(sky, names.FaceSet):
            return self._from_set(given, sky)
        return self._from_file(sky, [image for image in images if image.parent == sky.parent])

    def _from_file(self, path: Path, neighbours: Sequence[Path] = ()) -> Sky:
        pictures = pictures_in(path, self.max_pixels)
        if len(pictures) == 6:
            sky = self._from_faces(str(path), pictures, [AS_NAMED])
            reason = f"a cube map texture ({sky.file_format.upper()}), with faces in GPU order"
            is_as_stored = sky.reason.endswith(AS_NAMED.name)
            return replace(sky, reason=reason if is_as_stored else sky.reason, files=(path,))
        picture = pictures[0]
        may_be_face = self.layout == "faces" or (not self.layout and 0.98 < picture.aspect < 1.02)
        try:
            face_set = names.faces_beside(path, neighbours) if may_be_face else None
        except SkyError:  # photo-left and photo-right are two eyes, not a cube that lacks faces
            with suppress(SkyError):
                if "stereo" in (sky := self._from_picture(picture)).metadata:
                    return replace(sky, files=(path,))
            raise
        if face_set:
            return self._from_set(path, face_set)
        may_be_half = not self.layout and picture.aspect == 2 and names.may_name_a_wall(path)
        if may_be_half and (face_set := self._half_height_set(path, neighbours)):
            return self._from_set(path, face_set)
        return replace(self._from_picture(picture), files=(path,))

    def _half_height_set(self, path: Path, neighbours: Sequence[Path]) -> names.FaceSet | None:
        """A 2:1 picture is a panorama, unless it is one of four such walls under a square top."""
        with suppress(SkyError):
            if face_set := names.faces_beside(path, neighbours):
                is_half = has_half_height_walls(self._pictures(face_set), face_set.conventions[0])
                return face_set if is_half else None
        return None

    def _pictures(self, face_set: names.FaceSet) -> list[Picture]:
        return [pictures_in(path, self.max_pixels)[0] for path in face_set.files]

    def _from_set(self, given: Path, face_set: names.FaceSet) -> Sky:
        pictures = self._pictures(face_set)
        sky = self._from_faces(str(given), pictures, face_set.conventions, face_set.is_named)
        return replace(sky, files=tuple(face_set.files))

    def _from_faces(
        self,
        name: str,
        pictures: Sequence[Picture],
        conventions: Sequence[Convention],
        is_named: bool = True,
    ) -> Sky:
        if self.layout not in (None, "faces"):
            raise SkyError(
                f"{name}: holds six faces, and {spelled('layout', self.layout)} is for one image; "
                "leave it out, or give one file"
            )

        def arrange(faces: list[Picture]) -> Sky:
            return sky_from_faces(
                name, faces, conventions, self.order, self.options, is_named=is_named
            )

        return sky_of(pictures, arrange, self.options.rgbm)

    def _from_picture(self, picture: Picture) -> Sky:
        if self.layout == "faces":
            raise SkyError(
                f"{picture.name}: {spelled('layout', 'faces')} needs six files named as px nx py "
                "ny pz nz are, "
                "and this one stands alone; add the others, or choose another layout"
            )
        return sky_of(
            [picture],
            lambda only: sky_from_picture(only[0], self.options, self.order, self.held_bytes),
            self.options.rgbm,
        )


def _existing_path(text: str) -> Path:
    path = user_path(text)
    try:
        if text and path.exists():
            return path
    except OSError as error:
        raise detect.unreadable(path, error) from error
    if "://" in text:
        raise SkyError(f"{text}: addresses are not fetched; download the file and give its path")
    raise SkyError(
        f"{text or repr(text)}: no such file or folder; "
        f"check the path, or name a built-in sky: {', '.join(BUILT_IN_SKIES)}"
    )
