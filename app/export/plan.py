"""What `convert` is to write: the files, their layout, and the place of each face."""

import os
import re
import zlib
from dataclasses import dataclass
from pathlib import Path
from unicodedata import combining, normalize

from ..base.errors import SkyError
from ..base.file_names import shared_name, user_path
from ..base.spelling import listed, spelled
from ..directions import FACE_NAMES
from ..engines.engine import Form
from ..formats.compression import BLOCK_SIZE
from ..formats.identify import UNREAD_SUFFIXES
from ..formats.table import IMAGE_SUFFIXES, IMAGE_WRITERS, TEXTURE_WRITERS
from ..layouts.conventions import Convention
from ..layouts.cube import FACES, TEXTURE
from ..layouts.equirect import EQUIRECT
from ..layouts.grids import Grid
from ..layouts.layout import SkyLayout
from ..layouts.table import LAYOUTS
from ..options.commands import ConvertOptions
from ..reading.face_files import parse_face_order
from ..sky.model import Sky
from .engine_forms import allowed_forms, best_form


@dataclass(frozen=True)
class Target:
    path: Path  # one file, or the folder of the faces
    layout: SkyLayout
    suffix: str
    order: Convention | None = None  # the order of the faces, if not the layout's default
    stems: tuple[str, ...] = FACE_NAMES
    form: Form | None = None  # if it is for an engine
    out: Path = Path()  # as the user gave it: `path`, or a folder above it

    @property
    def relative_path(self) -> Path:
        """The path to use in loading code.

        It is relative to the current folder, unless `out` is absolute or contains `..`. Then it is
        relative to the parent of `out`.
        """
        is_below = not self.out.anchor and ".." not in self.out.parts
        return self.path if is_below else self.path.relative_to(self.out.parent)

    @property
    def files(self) -> list[Path]:
        if self.layout is not FACES:
            return [self.path]
        return [self.path / (stem + self.suffix) for stem in self.stems]


def target_at(sky: Sky, destination: str | os.PathLike[str], options: ConvertOptions) -> Target:
    """Plan the output for a single sky.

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
        inside = _file_name(name, suffix, options) if is_folder and form.layout is not FACES else ""
        return _for_engine(path, inside, form, suffix, name)
    layout = _layout_for(path, is_folder, options.to or ("faces" if has_slash else None))
    suffix = picture_suffix(sky, options) if layout is FACES else path.suffix.lower()
    return _plain(path, layout, suffix, options)


def name_of(sky: Sky) -> str:
    return (sky.files and shared_name(sky.files)) or "sky"


def names_a_folder(destination: str | os.PathLike[str], options: ConvertOptions) -> bool:
    path, has_slash = user_path(destination), os.fspath(destination).endswith(("/", os.sep))
    return has_slash or path.is_dir() or not _has_a_files_suffix(path, options)


def target_in(sky: Sky, folder: Path, name: str, options: ConvertOptions) -> Target:
    """Plan the output for one sky of a batch: a file or a folder of faces, called `name`."""
    form, suffix = _form(sky, options) if options.engine else (None, picture_suffix(sky, options))
    layout = form.layout if form else layout_in_folder(options)
    inside = name if layout is FACES else _file_name(name, suffix, options)
    if form:
        return _for_engine(folder, inside, form, suffix, name)
    return _plain(folder / inside, layout, suffix, options)


def layout_in_folder(options: ConvertOptions) -> SkyLayout:
    """Return the layout to write into a folder, where there is no file suffix to decide it."""
    if options.to:
        return LAYOUTS[options.to]
    return TEXTURE if options.format_suffix in TEXTURE_WRITERS else FACES


def spanned(layout: SkyLayout, options: ConvertOptions) -> SkyLayout:
    """Return the layout with the angle that `output_span` gives it."""
    span_deg = options.output_span
    return layout.spanning(span_deg) if span_deg and layout.takes_span else layout


def check_options(layout: SkyLayout, suffix: str, options: ConvertOptions) -> None:
    """Raise SkyError for options that conflict or would have no effect on this output."""
    if options.width and isinstance(layout, Grid) and not options.engine:
        columns, _ = layout.packed_size(1, 1)
        if options.face_size or options.width % columns:
            raise SkyError(
                f"a {layout.name} is {columns} faces wide; give either {spelled('face_size')}, "
                f"or a {spelled('width')} that is a multiple of {columns}"
            )
    elif options.width and layout.size_option != "width":
        other = "" if options.engine else f", or {spelled('to', 'equirect')}"
        raise SkyError(f"{spelled('width')} is for a panorama; give {spelled('face_size')}{other}")
    if options.face_size and layout.size_option != "face_size":
        other = "" if options.engine else f", or a layout such as {spelled('to', 'cross')}"
        raise SkyError(f"{spelled('face_size')} is for a cube map; give {spelled('width')}{other}")
    if options.output_span and (options.engine or not layout.takes_span):
        names = listed([name for name, each in LAYOUTS.items() if each.takes_span], "or")
        raise SkyError(f"{spelled('output_span')} is for {spelled('to')} {names}, with no engine")
    if options.prefilter and options.is_nearest:
        raise SkyError(f"{spelled('prefilter')} blurs the sky; leave out {spelled('filter')}")
    if options.format and suffix != options.format_suffix:
        raise SkyError(
            f"{spelled('format')} is for a folder of faces; one file's suffix gives its format"
        )
    if options.prefilter and layout is not TEXTURE:
        raise SkyError(
            f"{spelled('prefilter')} needs a file with mip levels; write a .ktx2 or .dds file"
        )
    if options.compress:
        _check_compression(layout, suffix, options)
    if layout not in (TEXTURE, FACES) and suffix in TEXTURE_WRITERS:
        raise SkyError(f"{suffix} always holds a cube map; leave out {spelled('to')}")
    if layout is FACES and suffix in TEXTURE_WRITERS:
        raise SkyError(f"{suffix} holds all six faces; write one file, such as sky{suffix}")
    if _output_order(options) and not layout.takes_face_order:
        raise SkyError(
            f"{spelled('output_order')} is for faces, strips, grids and textures; "
            f"give a layout such as {spelled('to', 'strip')}"
        )


def _check_compression(layout: SkyLayout, suffix: str, options: ConvertOptions) -> None:
    able = [each for each, it in TEXTURE_WRITERS.items() if options.compress in it.compressions]
    if layout is not TEXTURE or suffix not in able:
        option = spelled("compress", options.compress)
        raise SkyError(f"{option} needs a texture; write a {listed(able, 'or')} file")
    if (size := options.face_size) and size % BLOCK_SIZE:
        raise SkyError(
            f"{spelled('compress')} works in blocks of {BLOCK_SIZE}x{BLOCK_SIZE}; "
            f"give {spelled('face_size', size + -size % BLOCK_SIZE)}"
        )


def _has_a_files_suffix(path: Path, options: ConvertOptions) -> bool:
    """Tell whether `path` ends in a file suffix. A dot is not enough: see `sky.v2.final`."""
    suffix = path.suffix.lower()
    if suffix in IMAGE_SUFFIXES | UNREAD_SUFFIXES | {".env"}:  # the last is Babylon.js's own
        return True
    expects_a_folder = options.engine or options.format or options.views or options.to == "faces"
    # Otherwise `sky.pgn` is more likely a mistyped file, and is refused as one.
    return not expects_a_folder and bool(re.fullmatch(r"\.[a-z]{3}[a-z0-9]?", suffix))


def _plain(path: Path, layout: SkyLayout, suffix: str, options: ConvertOptions) -> Target:
    order = _output_order(options)
    # With a custom order, number the files: one called px might otherwise hold another face.
    return Target(
        path, spanned(layout, options), suffix, order, tuple("012345") if order else FACE_NAMES
    )


def _for_engine(out: Path, inside: str, form: Form, suffix: str, name: str) -> Target:
    stems = tuple(stem.format(_as_a_map_names_it(name)) for stem in form.stems)
    return Target(out / inside, form.layout, suffix, form.order, stems, form, out)


def _file_name(name: str, suffix: str, options: ConvertOptions) -> str:
    """Return the file's name, with the prefilter in it so that a sky's maps can share a folder."""
    return name + (f"_{options.prefilter}" if options.prefilter else "") + suffix


def _as_a_map_names_it(name: str) -> str:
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
    return best_form(forms, sky.hdr and sky.base is None, f".{sky.file_format}")


def _output_order(options: ConvertOptions) -> Convention | None:
    order = options.output_order
    return None if order is None else parse_face_order(order, "output_order")


def _layout_for(path: Path, is_folder: bool, to: str | None) -> SkyLayout:
    if path.suffix.lower() in TEXTURE_WRITERS:
        if to:
            raise SkyError(f"{path}: always holds a cube map; leave out {spelled('to')}")
        return TEXTURE
    layout = LAYOUTS[to] if to else FACES if is_folder else EQUIRECT
    if layout is not FACES and is_folder:
        raise SkyError(
            f"{path}: {spelled('to', layout.name)} is one image; give a name such as sky.png"
        )
    if layout is FACES and not is_folder and path.suffix.lower() in IMAGE_WRITERS:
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
    is_deeper = sky.hdr and sky.base is None and sky.file_format not in ("hdr", "tif")
    if f".{sky.file_format}" not in IMAGE_WRITERS or is_deeper:
        return ".exr" if sky.hdr else ".png"
    return f".{sky.file_format}"
