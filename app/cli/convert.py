"""`convert IN OUT`, and `convert IN... -o FOLDER`."""

import os
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from ..base.errors import SkyError
from ..base.file_names import user_path
from ..base.progress import activity, say_written
from ..export import targets
from ..export.conflicts import check_target
from ..export.convert import Converter, convert_sky
from ..export.files import stored_dtype
from ..export.writers.result import Result
from ..formats.table import IMAGE_SUFFIXES
from ..formats.video import VIDEO_SUFFIXES
from ..options.commands import ConvertOptions
from ..reading.prefetch import Prefetch
from .arguments import SKIES_HELP, Parser
from .batch import InputFiles, for_each, result_names
from .inputs import Input, expanded, skies_named

_DESCRIPTION = f"""\
Write a sky in another layout or format.

IN is {SKIES_HELP}
OUT is a folder for faces, an image, or a .dds, .ktx2 or .mp4 file. With several
skies it is a folder, and each result is named after its input."""
_EXAMPLES = {
    "photo.jpg faces": "six faces, in a folder",
    "faces sky.png --to cross": "one image",
    "a.hdr sky --engine three": "files and code for three.js",
    "*.jpg -o out": "out/NAME/px.jpg and so on",
    "*.hdr -o out --format ktx2": "out/NAME.ktx2",
    "a.mp4 b.mp4 --to eac": "a video in another layout",
    "a.mp4 out --every 2": "a frame every two seconds",
}
_EVERYDAY = {
    "--to LAYOUT": "faces, cross, equirect, eac, fisheye, ...",
    "--engine NAME": "three, babylon, godot, blender, unity, unreal, ...",
    "--face-size, --width": "of each face, or of one picture, in pixels",
    "--format EXT": "of the files in a folder, such as jpg or exr",
    "--compress bc|astc": "a DDS or KTX2, for desktops or for phones",
    "--sky-rotation DEG": "turn the sky to the right",
    "--repair LIST": "fill or blend: holes, seam, nadir:DEG",
    "--views N": "cut the sky into N flat pictures",
    "--time S, --duration S": "one frame of a video, or a part of it",
    "--layout NAME": "what IN is, if the guess is wrong",
}


def parser() -> Parser:
    result = Parser("convert", "IN... [-o] OUT [options]", _DESCRIPTION, _EXAMPLES, _EVERYDAY)
    result.group("output").add_argument("-o", "--output", metavar="OUT", help="OUT, by name")
    result.add_options(ConvertOptions)
    return result


def run(words: Sequence[str]) -> None:
    command = parser()
    arguments, options = command.read(words, ConvertOptions)
    typed, output = arguments.files, arguments.output
    if output is None and typed:
        *typed, output = typed
    if not typed:
        command.missing("IN and OUT")

    sources = expanded(typed)
    if len(sources) > 1:  # `*` also matches the results of an earlier run
        others = [each for each in sources if not _is_same_folder(Input(each).path, output)]
        sources = others or sources
    inputs = skies_named(sources, options.layout)
    # A pattern or a folder of skies is a batch, even if it turns out to hold only one.
    was_found = inputs[0].source not in typed and not _names_a_file(output)
    # A single file that is written into a folder is named after its input, as in a batch.
    is_one_file = not options.engine and not targets.layout_in_folder(options).is_folder
    needs_a_name = is_one_file and _names_a_folder(output)
    if len(inputs) > 1 or was_found or needs_a_name:
        _convert_all(inputs, output, options)
    else:
        with activity(f"converting {inputs[0].path.name}"):
            result = convert_sky(inputs[0].source, output, options)
        say_written(result.summary)
        _print_code(result)


def _convert_all(inputs: Sequence[Input], output: str, options: ConvertOptions) -> None:
    if _names_a_file(output):
        raise SkyError(
            f"{output}: names a file, but {len(inputs)} skies need a folder; give one with -o"
        )
    # Check the options first, so that a mistake is reported once and not for every sky.
    if options.format_suffix not in VIDEO_SUFFIXES:
        target = targets.typical(options)
        stored_dtype(target.suffix, "uint8")  # refuses a format that cannot be written
        check_target(options, target)
    folder, names = user_path(output), result_names(inputs)
    converter = Converter(options, InputFiles(inputs).protect_from)
    explained: set[object] = set()  # the kinds of result whose loading code has been printed
    following = dict(pairwise(inputs))
    ahead: dict[Input, Prefetch] = {}  # the next sky, which loads while this one is converted

    def convert(each: Input, label: str) -> None:
        with (
            activity(label),
            ahead.pop(each, None) or Prefetch(each.source, options, options.is_nearest) as sky,
        ):
            if next_one := following.get(each):
                ahead[next_one] = Prefetch(next_one.source, options, options.is_nearest)
            result = converter.write_in(sky, folder, names[each])
        say_written(result.summary)
        if result.kind not in explained:
            explained.add(result.kind)
            _print_code(result)

    try:
        for_each(inputs, "converting", convert)
    finally:
        for opening in ahead.values():
            opening.close()


def _print_code(result: Result) -> None:
    """Print the code that loads the result in the chosen engine, even when stdout is piped."""
    if code := result.loading_code:
        print(code, flush=True)


def _names_a_folder(output: str) -> bool:
    return output.endswith(("/", os.sep)) or os.path.isdir(user_path(output))


def _names_a_file(output: str) -> bool:
    path = user_path(output)
    has_suffix = path.suffix.lower() in IMAGE_SUFFIXES | VIDEO_SUFFIXES
    return os.path.isfile(path) or (has_suffix and not _names_a_folder(output))


def _is_same_folder(path: Path, output: str) -> bool:
    return os.path.isdir(path) and os.path.realpath(path) == os.path.realpath(user_path(output))
