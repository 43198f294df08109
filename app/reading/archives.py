"""Finding the sky in a zip file, as skies are downloaded, and as games pack them."""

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
    """By content, so that Quake's .pk3 and Minecraft's .mcpack and .jar are zip files too."""
    if not os.path.isfile(path):
        return False
    try:
        with path.open("rb") as file:
            return file.read(4) in (b"PK\x03\x04", b"PK\x05\x06")
    except OSError:
        return False


def archive_of(path: Path) -> Path | None:
    """The zip file that a path such as `skies.zip/night/px.png` is, or leads into."""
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
    # A name may occur twice, and then the later one counts. macOS adds a hidden twin to each.
    members = {str(m): m for m in (ZipMember.of(archive, e, max_pixels) for e in entries)}
    return [
        member
        for member in members.values()
        if member.suffix.lower() in IMAGE_SUFFIXES and not member.name.startswith(".")
    ]


def sets_among(images: list[Path]) -> list[FaceSet]:
    """Those that are whole, folder by folder."""
    folders = defaultdict(list)
    for image in images:
        folders[str(image.parent)].append(image)
    found = [
        faces for _, files in sorted(folders.items()) for faces in face_files.whole_sets(files)
    ]
    # A game's other textures are often numbered, and an animation may well have six frames.
    return [faces for faces in found if faces.is_named] or found


def sky_among(images: list[Path], given: Path) -> FaceSet | Path:
    """The one cube, or else the one picture, in the archive or the folder of it that was given."""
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
