"""The table of options that contradict each other, or that would do nothing to the output."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from ..base.errors import SkyError
from ..base.spelling import listed, spelled
from ..formats.compression import BLOCK_SIZE
from ..formats.table import TEXTURE_WRITERS
from ..layouts.table import LAYOUTS
from ..options.commands import ConvertOptions
from ..options.repairs import NO_REPAIRS
from .targets import Target


class Conflict(NamedTuple):
    """A conflict arises if `applies` is true and one of `names`, if it lists any, was given.

    In `message`, `{width}` and `{to:cross}` become options as the user would type them. `{option}`
    is the one of `names` that was given. `_facts` provides the other fields.
    """

    names: str  # of options, separated by spaces
    applies: Callable[..., object]
    message: str


def _columns(target: Target) -> int:
    return target.layout.packed_size(1, 1)[0]


def _suffixes_for(compress: str | None) -> list[str]:
    return [suffix for suffix, it in TEXTURE_WRITERS.items() if compress in it.compressions]


# The first row that applies is reported. These need no target, so they are checked before a sky is
# even read.
_AMONG_OPTIONS = (
    Conflict(
        "engine to output_order output_span face_size width prefilter compress",
        lambda options: options.views,
        "{option} does not apply to {views}; {size} and {fov} shape those",
    ),
    Conflict(
        "fov size",
        lambda options: not options.views,
        "{option} is for {views}; {width} and {face_size} size other results",
    ),
    Conflict(
        "roughness",
        lambda options: options.prefilter != "specular",
        "{roughness} is for {prefilter:specular}",
    ),
    Conflict(
        "repair",
        lambda options: options.is_nearest and options.repair != NO_REPAIRS,
        "{repair} blends colours, and {filter:nearest} never does; leave one out",
    ),
)
_WITH_THE_TARGET = (
    Conflict(
        "",
        lambda options, target: target.writer == "video" and target.suffix != ".mp4",
        "{path}: video is written only as MP4; end the name in .mp4",
    ),
    Conflict(
        "engine views every output_order prefilter compress",
        lambda options, target: target.writer == "video",
        "{path}: {option} is for pictures, and this is a video; leave it out, "
        "or give a folder or an image",
    ),
    Conflict(
        "to",
        lambda options, target: target.writer == "video" and target.layout.stored_as != "image",
        "{path}: a video holds one picture; give {to:3x2} for a cube",
    ),
    Conflict(
        "width",
        lambda options, target: (
            _columns(target) > 1
            and not options.engine
            and (options.face_size or (options.width or 0) % _columns(target))
        ),
        "a {layout_name} is {columns} faces wide; give either {face_size}, "
        "or a {width} that is a multiple of {columns}",
    ),
    Conflict(
        "width",
        lambda options, target: options.engine and target.layout.size_option != "width",
        "{width} is for a panorama; give {face_size}",
    ),
    Conflict(
        "width",
        lambda options, target: target.layout.stored_as != "image",
        "{width} is for a panorama; give {face_size}, or {to:equirect}",
    ),
    Conflict(
        "face_size",
        lambda options, target: options.engine and target.layout.size_option != "face_size",
        "{face_size} is for a cube map; give {width}",
    ),
    Conflict(
        "face_size",
        lambda options, target: target.layout.size_option != "face_size",
        "{face_size} is for a cube map; give {width}, or a layout such as {to:cross}",
    ),
    Conflict(
        "output_span",
        lambda options, target: options.engine or not target.layout.takes_span,
        "{output_span} is for {to} {layouts_with_span}, with no engine",
    ),
    Conflict(
        "prefilter",
        lambda options, target: options.is_nearest,
        "{prefilter} blurs the sky; leave out {filter}",
    ),
    Conflict(
        "format",
        lambda options, target: options.format and target.suffix != options.format_suffix,
        "{format} is for a folder of faces; one file's suffix gives its format",
    ),
    Conflict(
        "prefilter",
        lambda options, target: target.writer not in ("texture", "array"),
        "{prefilter} needs a file with mip levels; write a .ktx2 or .dds file",
    ),
    Conflict(
        "compress",
        lambda options, target: (
            target.writer != "texture" or target.suffix not in _suffixes_for(options.compress)
        ),
        "{this_compression} needs a texture; write a {compressed_suffixes} file",
    ),
    Conflict(
        "compress",
        lambda options, target: (options.face_size or 0) % BLOCK_SIZE,
        "{compress} works in blocks of {block}x{block}; give {whole_blocks}",
    ),
    Conflict(
        "",
        lambda options, target: target.writer == "image" and target.suffix in TEXTURE_WRITERS,
        "{suffix} always holds a cube map; leave out {to}",
    ),
    Conflict(
        "",
        lambda options, target: target.writer == "faces" and target.suffix in TEXTURE_WRITERS,
        "{suffix} holds all six faces; write one file, such as sky{suffix}",
    ),
    Conflict(
        "output_order",
        lambda options, target: not target.layout.takes_face_order,
        "{output_order} is for faces, strips, grids and textures; give a layout such as {to:strip}",
    ),
)


def check_options(options: ConvertOptions) -> None:
    for conflict in _AMONG_OPTIONS:
        if _is_given(conflict, options) and conflict.applies(options):
            raise SkyError(_message(conflict, options))


def check_target(options: ConvertOptions, target: Target) -> None:
    for conflict in _WITH_THE_TARGET:
        if _is_given(conflict, options) and conflict.applies(options, target):
            raise SkyError(_message(conflict, options, **_facts(options, target)))


def _is_given(conflict: Conflict, options: ConvertOptions) -> bool:
    return not conflict.names or any(name in options.given for name in conflict.names.split())


def _message(conflict: Conflict, options: ConvertOptions, **facts: object) -> str:
    fields = {name: _Spelled(name) for name in options.declared()}
    given = [fields[name] for name in conflict.names.split() if name in options.given]
    return conflict.message.format(option=given[0] if given else "", **fields, **facts)


def _facts(options: ConvertOptions, target: Target) -> dict[str, object]:
    face_size = options.face_size or 0
    return {
        "path": target.path,
        "suffix": target.suffix,
        "layout_name": target.layout.name,
        "columns": _columns(target),
        "layouts_with_span": listed([name for name, it in LAYOUTS.items() if it.takes_span], "or"),
        "this_compression": spelled("compress", options.compress),
        "compressed_suffixes": " or ".join(_suffixes_for(options.compress)),
        "block": BLOCK_SIZE,
        "whole_blocks": spelled("face_size", face_size + -face_size % BLOCK_SIZE),
    }


@dataclass(frozen=True)
class _Spelled:
    """An option in a message. `str.format` passes it the text after the colon, as its value."""

    name: str

    def __format__(self, value: str) -> str:
        return spelled(self.name, value or None)
