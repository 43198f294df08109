"""Where a result goes: its files, their layout, and the writer that makes them."""

import math
import os
import re
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import starmap
from pathlib import Path
from unicodedata import combining, normalize

from ..arrays import Pixels
from ..base.errors import SkyError
from ..base.file_names import shared_name, user_path
from ..base.spelling import spelled
from ..directions import FACE_NAMES
from ..engines.engine import Form
from ..formats.identify import UNREAD_SUFFIXES
from ..formats.table import IMAGE_SUFFIXES, IMAGE_WRITERS, TEXTURE_WRITERS
from ..layouts.conventions import AS_NAMED, Convention
from ..layouts.cube import FACES, TEXTURE
from ..layouts.equirect import EQUIRECT
from ..layouts.layout import SkyLayout
from ..layouts.perspective import Views
from ..layouts.table import LAYOUTS
from ..options.commands import ConvertOptions
from ..reading.face_files import parse_face_order
from ..scene.camera import orbit_pose
from ..sky.model import Sky, texels_around
from .engine_forms import allowed_forms, best_form

_DEFAULT_FOV_DEG = 90


@dataclass(frozen=True)
class Target:
    writer: str  # a module of writers/
    path: Path  # one file, or the folder of the faces
    layout: SkyLayout
    suffix: str = ""
    files: tuple[Path, ...] = ()
    order: Convention | None = None  # the order of the faces, if not the layout's default
    form: Form | None = None  # if it is for an engine
    out: Path = Path()  # as the user gave it: `path`, or a folder above it
    label: str = ""  # what messages call it, if not `path`

    @property
    def name(self) -> str:
        return self.label or str(self.path)

    @property
    def relative_path(self) -> Path:
        """The path to use in loading code.

        It is relative to the current folder, unless `out` is absolute or contains `..`. Then it is
        relative to the parent of `out`.
        """
        is_below = not self.out.anchor and ".." not in self.out.parts
        return self.path if is_below else self.path.relative_to(self.out.parent)

    def as_stored(self, faces: Iterable[tuple[int, Pixels]]) -> Iterator[tuple[int, Pixels]]:
        """Renumber and turn each (index, face) as `order` stores it."""
        placements = (self.order or AS_NAMED).placements
        # Not a generator, whose loop variable would keep each face while the next is made.
        return starmap(lambda i, face: (placements[i].cell, placements[i].stored(face)), faces)


def at(sky: Sky, destination: str | os.PathLike[str], options: ConvertOptions) -> Target:
    """Return the target for a single sky.

    If `destination` is a folder, faces go directly into it. If an engine takes a single file, that
    file goes into the folder and is named after the sky.
    """
    path = user_path(destination)
    has_slash = os.fspath(destination).endswith(("/", os.sep))
    is_folder = path.is_dir() or not _has_a_files_suffix(path, options)
    if options.engine:
        is_folder |= has_slash
        form, suffix = _form(sky, options, "" if is_folder else path.suffix.lower())
        name = name_of(sky)
        needs_a_name = is_folder and not form.layout.is_folder
        entry = _entry_name(name, form.layout, suffix, options) if needs_a_name else ""
        return _for_engine(path, entry, form, suffix, name)
    layout = _layout_for(path, is_folder, options.to or ("faces" if has_slash else None))
    suffix = picture_suffix(sky, options) if layout.is_folder else path.suffix.lower()
    return _plain(path, layout, suffix, options)


def name_of(sky: Sky) -> str:
    return (sky.files and shared_name(sky.files)) or "sky"


def names_a_folder(destination: str | os.PathLike[str], options: ConvertOptions) -> bool:
    path, has_slash = user_path(destination), os.fspath(destination).endswith(("/", os.sep))
    return has_slash or path.is_dir() or not _has_a_files_suffix(path, options)


def inside(sky: Sky, folder: Path, name: str, options: ConvertOptions) -> Target:
    """Return the target for one sky of a batch: a file or a folder of faces, called `name`."""
    if options.engine:
        form, suffix = _form(sky, options)
        entry = _entry_name(name, form.layout, suffix, options)
        return _for_engine(folder, entry, form, suffix, name)
    layout, suffix = layout_in_folder(options), picture_suffix(sky, options)
    return _plain(folder / _entry_name(name, layout, suffix, options), layout, suffix, options)


def typical(options: ConvertOptions) -> Target:
    """Return a target like those of a batch, so that its options can be checked with no sky."""
    if options.engine:
        form = allowed_forms(options)[0]
        return _for_engine(Path(), "", form, options.format_suffix or form.suffixes[0], "sky")
    return _plain(Path(), layout_in_folder(options), options.format_suffix or ".png", options)


def for_video(sky: Sky, path: Path, options: ConvertOptions) -> Target:
    if not sky.moves:
        raise SkyError(
            f"{path}: is a video, and {sky.name} is a still; to film a turn in it, use "
            f"{spelled('record')} without convert"
        )
    layout = LAYOUTS[options.to] if options.to else EQUIRECT
    return Target("video", path, spanned(layout, options), path.suffix.lower(), (path,))


def for_views(sky: Sky, views: Views, folder: Path, name: str, options: ConvertOptions) -> Target:
    suffix = picture_suffix(sky, options)
    files = tuple(folder / f"view_{k}" / (name + suffix) for k in range(views.image_count))
    return Target("views", files[0], views, suffix, files, out=folder, label=str(folder))


def views_of(sky: Sky, options: ConvertOptions) -> Views:
    """Return the cameras for `options.views`. The default size keeps the sky's detail."""
    angles_deg = options.views or ()
    half_height = math.tan(math.radians(options.fov or _DEFAULT_FOV_DEG) / 2)
    side = max(round(texels_around(sky.pixels) / math.pi * half_height), 1)
    width, height = options.size or (side, side)
    focal_length_px = height / 2 / half_height
    poses = (orbit_pose(yaw_deg, pitch_deg, 0, 0) for yaw_deg, pitch_deg in angles_deg)
    return Views(
        centre_texel_rad=1 / focal_length_px,
        size=(width, height),
        half_height=half_height,
        focal_length_px=focal_length_px,
        angles_deg=angles_deg,
        rotations=tuple(tuple(pose[:3, :3].ravel().tolist()) for pose in poses),
    )


def layout_in_folder(options: ConvertOptions) -> SkyLayout:
    """Return the layout to write into a folder, where there is no file suffix to decide it."""
    if options.to:
        return LAYOUTS[options.to]
    return TEXTURE if options.format_suffix in TEXTURE_WRITERS else FACES


def spanned(layout: SkyLayout, options: ConvertOptions) -> SkyLayout:
    """Return the layout with the angle that `output_span` gives it."""
    span_deg = options.output_span
    return layout.spanning(span_deg) if span_deg and layout.takes_span else layout


def _has_a_files_suffix(path: Path, options: ConvertOptions) -> bool:
    """Tell whether `path` ends in a file suffix. A dot is not enough: see `sky.v2.final`."""
    suffix = path.suffix.lower()
    if suffix in IMAGE_SUFFIXES | UNREAD_SUFFIXES | {".env"}:  # the last is Babylon.js's own
        return True
    expects_a_folder = options.engine or options.format or options.views or options.to == "faces"
    # Otherwise `sky.pgn` is more likely a mistyped file, and is refused as one.
    return not expects_a_folder and bool(re.fullmatch(r"\.[a-z]{3}[a-z0-9]?", suffix))


def _plain(path: Path, layout: SkyLayout, suffix: str, options: ConvertOptions) -> Target:
    if options.output_order is None:
        return _with_files(path, spanned(layout, options), suffix, FACE_NAMES)
    # With a custom order, number the files: one called px might otherwise hold another face.
    target = _with_files(path, spanned(layout, options), suffix, "012345")
    return replace(target, order=parse_face_order(options.output_order, "output_order"))


def _for_engine(out: Path, entry: str, form: Form, suffix: str, name: str) -> Target:
    stems = [stem.format(_name_for_a_game_map(name)) for stem in form.stems]
    target = _with_files(out / entry, form.layout, suffix, stems)
    return replace(target, order=form.order, form=form, out=out)


def _with_files(path: Path, layout: SkyLayout, suffix: str, stems: Iterable[str]) -> Target:
    files = tuple(path / (stem + suffix) for stem in stems) if layout.is_folder else (path,)
    return Target(layout.stored_as, path, layout, suffix, files)


def _entry_name(name: str, layout: SkyLayout, suffix: str, options: ConvertOptions) -> str:
    """Name a result in a folder. A prefilter is added, so that a sky's maps can share a folder."""
    if layout.is_folder:
        return name
    return f"{name}_{options.prefilter}{suffix}" if options.prefilter else name + suffix


def _name_for_a_game_map(name: str) -> str:
    """Reduce a name to lower-case ASCII that a game's map file can refer to.

    Accents are removed. If other non-ASCII characters are dropped, a checksum of them is appended,
    so that different names stay different.
    """
    letters = [each for each in normalize("NFKD", name.lower()) if not combining(each)]
    word = re.sub(r"[^a-z0-9-]+", "_", "".join(letters)).strip("_") or "sky"
    lost = "".join(each for each in letters if not each.isascii())
    return f"{word}_{zlib.crc32(os.fsencode(lost)):08x}" if lost else word


def _form(sky: Sky, options: ConvertOptions, file_suffix: str = "") -> tuple[Form, str]:
    forms = allowed_forms(options, file_suffix)
    return best_form(forms, sky.hdr and sky.base is None, f".{sky.picture_format}")


def _layout_for(path: Path, is_folder: bool, to: str | None) -> SkyLayout:
    if path.suffix.lower() in TEXTURE_WRITERS:
        if to:
            raise SkyError(f"{path}: always holds a cube map; leave out {spelled('to')}")
        return TEXTURE
    if not to:
        return FACES if is_folder else EQUIRECT
    layout = LAYOUTS[to]
    if is_folder and not layout.is_folder:
        raise SkyError(
            f"{path}: {spelled('to', layout.name)} is one image; give a name such as sky.png"
        )
    if layout.is_folder and not is_folder and path.suffix.lower() in IMAGE_WRITERS:
        raise SkyError(
            f"{path}: faces go into a folder; drop the suffix, and give {spelled('format')}"
        )
    return layout


def picture_suffix(sky: Sky, options: ConvertOptions) -> str:
    """Return the output's suffix: that of `--format`, or else the input's own.

    If the input's format cannot be written as an image, or would lose the HDR range, use .exr for
    an HDR sky and .png for any other.
    """
    if options.format:
        return options.format_suffix
    needs_more_range = sky.hdr and sky.base is None and sky.picture_format not in ("hdr", "tif")
    if f".{sky.picture_format}" not in IMAGE_WRITERS or needs_more_range:
        return ".exr" if sky.hdr else ".png"
    return f".{sky.picture_format}"
