"""The skies in a folder, found from names and a few headers. No pixels are decoded."""

import re
import sys
from pathlib import Path

from ..base.errors import SkyError
from ..formats.identify import pictures_in
from ..formats.picture import unreadable
from ..formats.table import IMAGE_SUFFIXES
from ..formats.video import VIDEO_SUFFIXES, has_pyav
from . import archives
from .face_files import FaceSet, sets_in


def skies_in(folder: Path, with_videos: bool = True) -> list[Path]:
    """Return the paths in a folder that may be skies, in natural order.

    A set of loose face files is listed once, by its first file.
    """
    entries = _visible_entries(folder)
    later_faces = {path for faces in cubes_in(folder) for path in faces.files[1:]}
    skies = (
        path
        for path in entries
        if path not in later_faces
        and (
            _is_image(path)
            or (with_videos and _is_video(path))
            or is_folder_of_faces(path)
            or _is_zip_of_faces(path)
        )
    )
    return sorted(skies, key=natural_order)


def is_folder_of_faces(path: Path) -> bool:
    """Tell whether a folder holds the faces of just one cube map, even if some are missing."""
    try:
        images = list(filter(_is_image, _visible_entries(path)))
        # Downloads often hold a preview or two beside the faces, but not dozens.
        return len(images) < 12 and len(cubes_in(path)) == 1
    except SkyError:
        return False


def natural_order(path: Path) -> tuple[list[str | int], str]:
    """Return a key that sorts as file managers do: ignoring case, and IMG_2 before IMG_10."""
    pieces = re.split(r"(\d+)", str(path.parent / path.stem).casefold())
    return [int(piece) if index % 2 else piece for index, piece in enumerate(pieces)], str(path)


def _visible_entries(folder: Path) -> list[Path]:
    try:
        return [path for path in folder.iterdir() if not path.name.startswith(".")]
    except OSError as error:
        raise unreadable(folder, error) from error


def _is_image(path: Path) -> bool:
    return path.suffix.lower() in IMAGE_SUFFIXES and not path.is_dir()


def _is_video(path: Path) -> bool:
    return path.suffix.lower() in VIDEO_SUFFIXES and not path.is_dir() and has_pyav()


def _is_zip_of_faces(path: Path) -> bool:
    try:
        is_zip = path.suffix.lower() == ".zip" and archives.is_zip(path)
        return is_zip and len(archives.sets_among(archives.images_in(path, sys.maxsize))) == 1
    except SkyError:
        return False


def cubes_in(folder: Path) -> list[FaceSet]:
    return [faces for faces in sets_in(folder) if _is_cube(faces)]


def _is_cube(faces: FaceSet) -> bool:
    """Tell whether files that are named like faces really are a cube map.

    Panoramas may also be called 1.jpg to 6.jpg, or north.jpg and south.jpg. So in a numbered or
    incomplete set, the first readable image must be square.
    """
    if faces.is_whole and not faces.naming.numbered:
        return True
    for path in faces.files:
        try:
            return 0.98 < pictures_in(path, max_pixels=sys.maxsize)[0].aspect < 1.02
        except SkyError:
            continue
    return False
