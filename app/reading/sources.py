"""Finding the pictures that a source refers to, usually by reading only their headers."""

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image

from ..assets import BUILT_IN_SKIES, SHADER_SKIES
from ..base.errors import SkyError
from ..base.file_names import user_path
from ..base.spelling import spelled
from ..detect.detection import PanoramaDetection, Pictures
from ..detect.faces import wide_walls_of
from ..detect.image import detect_image
from ..formats.decode import picture_from_array, picture_from_image
from ..formats.identify import pictures_in
from ..formats.picture import Picture, unreadable
from ..layouts.conventions import AS_NAMED
from ..layouts.cube import FACES
from ..options.reading import ReadingOptions
from . import archives, face_files
from .face_files import FaceSet


def find_pictures(source: object, options: ReadingOptions) -> Pictures:
    """Return the pictures in `source`: a path, a built-in sky's name, a PIL image or an array."""
    pictures = _from_source(source, options)
    if pictures.are_faces and options.layout not in (None, FACES.name):
        raise SkyError(
            f"{pictures.name}: holds six faces, and {spelled('layout', options.layout)} is for one "
            "image; leave it out, or give one file"
        )
    if not pictures.are_faces and options.layout == FACES.name:
        raise SkyError(
            f"{pictures.name}: {spelled('layout', 'faces')} needs six files named as px nx py ny "
            "pz nz are, and this one stands alone; add the others, or choose another layout"
        )
    return pictures


def path_of(source: object) -> Path | None:
    """Return the path that a source names, or None for an array, an image or a built-in sky."""
    if not isinstance(source, str | os.PathLike) or source in BUILT_IN_SKIES:
        return None
    return user_path(os.fspath(source))


def _from_source(source: object, options: ReadingOptions) -> Pictures:
    if isinstance(source, Image.Image):
        picture = picture_from_image(source, options.max_pixels)
        return Pictures(picture.name, [picture])
    if isinstance(source, np.ndarray):
        if source.ndim != 4 or len(source) != 6:
            return Pictures("array", [picture_from_array(source, options.max_pixels)])
        faces = [picture_from_array(face, options.max_pixels) for face in source]
        return Pictures("array", faces, conventions=[AS_NAMED])
    if not isinstance(source, str | os.PathLike):
        raise SkyError(
            f"a {type(source).__name__} is no sky; give a path, a PIL image or a numpy array"
        )
    if isinstance(source, str) and source in BUILT_IN_SKIES:
        return replace(_from_path(BUILT_IN_SKIES[source], options), name=source)
    path = user_path(os.fspath(source))
    if archive := archives.archive_of(path):
        return replace(_from_archive(archive, path, options), name=str(path), files=(archive,))
    return _from_path(_existing_path(os.fspath(source)), options)


def _from_path(path: Path, options: ReadingOptions) -> Pictures:
    if path.is_dir():
        return _from_set(path, face_files.faces_in_folder(path), options)
    return _from_file(path, options)


def _from_archive(archive: Path, given: Path, options: ReadingOptions) -> Pictures:
    images = archives.images_in(archive, options.max_pixels)
    found = images[images.index(given)] if given in images else archives.sky_among(images, given)
    if isinstance(found, FaceSet):
        return _from_set(given, found, options)
    return _from_file(found, options, [each for each in images if each.parent == found.parent])


def _from_file(path: Path, options: ReadingOptions, neighbours: Sequence[Path] = ()) -> Pictures:
    """Return the pictures in a file, or the whole set of faces if the file is one of them."""
    alone = Pictures(str(path), pictures_in(path, options.max_pixels), files=(path,))
    if len(alone.items) == 6:
        return replace(alone, conventions=[AS_NAMED], is_texture=True)

    aspect, layout = alone.first.aspect, options.layout
    if layout == FACES.name or (not layout and 0.98 < aspect < 1.02):
        try:
            face_set = face_files.faces_beside(path, neighbours)
        except SkyError:  # photo-left and photo-right may be stereo pairs, not an unfinished cube
            if not layout and _is_stereo_pair(alone.first, options):
                return alone
            raise
        return _from_set(path, face_set, options) if face_set else alone

    # A 2:1 picture is a panorama, unless it is one of four half-height walls with a square top
    # face, as in the Source engine.
    if not layout and aspect == 2 and face_files.may_name_a_wall(path):
        with suppress(SkyError):
            face_set = face_files.faces_beside(path, neighbours)
            if face_set and wide_walls_of(faces := _from_set(path, face_set, options)):
                return faces
    return alone


def _from_set(given: Path, face_set: FaceSet, options: ReadingOptions) -> Pictures:
    faces = [pictures_in(path, options.max_pixels)[0] for path in face_set.files]
    files = tuple(face_set.files)
    return Pictures(str(given), faces, files, face_set.conventions, face_set.is_named)


def _is_stereo_pair(picture: Picture, options: ReadingOptions) -> bool:
    try:
        found = detect_image(picture, options, order=None)
    except SkyError:
        return False
    return isinstance(found, PanoramaDetection) and found.stereo is not None


def _existing_path(text: str) -> Path:
    path = user_path(text)
    try:
        if text and path.exists():
            return path
    except OSError as error:
        raise unreadable(path, error) from error
    if "://" in text:
        raise SkyError(f"{text}: addresses are not fetched; download the file and give its path")
    raise SkyError(
        f"{text or repr(text)}: no such file or folder; "
        f"check the path, or name a built-in sky: {', '.join([*BUILT_IN_SKIES, *SHADER_SKIES])}"
    )
