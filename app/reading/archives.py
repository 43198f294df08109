"""Finding the sky in a zip file, such as a download or a game's resource pack."""

import os
import zipfile
from collections import defaultdict
from pathlib import Path

from ..base.errors import SkyError
from ..formats.picture import damaged, unreadable
from ..formats.table import IMAGE_SUFFIXES
from ..formats.zip_member import ZipMember
from . import face_files
from .face_files import FaceSet

MAX_ENTRIES = 20_000


def is_zip(path: Path) -> bool:
    """Tell by its first bytes whether a file is a zip, so that .pk3, .mcpack and .jar count too."""
    if not os.path.isfile(path):
        return False
    try:
        with path.open("rb") as file:
            return file.read(4) in (b"PK\x03\x04", b"PK\x05\x06")
    except OSError:
        return False


def archive_of(path: Path) -> Path | None:
    """Return the zip file in a path such as `skies.zip` or `skies.zip/night/px.png`, or None."""
    return next(filter(is_zip, (path, *path.parents)), None)


def images_in(archive: Path, max_pixels: int) -> list[Path]:
    try:
        with zipfile.ZipFile(archive) as opened:
            entries = opened.infolist()
    except OSError as error:
        raise unreadable(archive, error) from error
    except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise damaged(str(archive), error) from error
    if len(entries) > MAX_ENTRIES:
        raise SkyError(
            f"{archive}: has {len(entries):,} entries, past the limit of {MAX_ENTRIES:,}; "
            "unpack the sky from it"
        )
    # If a name occurs twice, the later entry wins. Names that start with a dot are skipped, as
    # macOS adds a `._name` metadata file for each entry.
    members = {str(m): m for m in (ZipMember.of(archive, e, max_pixels) for e in entries)}
    return [
        member
        for member in members.values()
        if member.suffix.lower() in IMAGE_SUFFIXES and not member.name.startswith(".")
    ]


def sets_among(images: list[Path]) -> list[FaceSet]:
    """Return the complete sets of faces among `images`, looking in each folder separately."""
    folders = defaultdict(list)
    for image in images:
        folders[str(image.parent)].append(image)
    found = [
        faces for _, files in sorted(folders.items()) for faces in face_files.whole_sets(files)
    ]
    # Prefer named sets to numbered ones, which in a game may be six frames of an animation.
    return [faces for faces in found if faces.is_named] or found


def sky_among(images: list[Path], given: Path) -> FaceSet | Path:
    """Return the only set of faces, or else the only image, under `given`. Otherwise raise.

    `given` is the archive, or a folder inside it.
    """
    images = [image for image in images if given in image.parents]
    sets = sets_among(images)
    if len(sets) == 1:
        return sets[0]
    if len(images) == 1:
        return images[0]
    if not images:
        raise SkyError(f"{given}: holds no images; check the path, or unpack it to see what it has")
    if not sets and len(images) < 12:
        face_files.refuse_partial_set(images, given)
    choices = [faces.files[0] for faces in sets] or sorted(images)
    held = f"{len(sets)} sets of faces" if sets else f"{len(images)} images, but no whole cube"
    examples = ", ".join(str(choice.relative_to(given)) for choice in choices[:4])
    raise SkyError(f"{given}: holds {held} ({examples}); give one of them, such as {choices[0]}")
