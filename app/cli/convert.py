"""`convert IN OUT`."""

from collections.abc import Sequence

from ..bake.conversion import convert_sky
from ..options.commands import ConvertOptions
from .arguments import SKY_HELP, Parser


def parser() -> Parser:
    result = Parser("convert", "IN OUT [options]", "Write a sky in another layout or format.")
    result.add_argument("source", metavar="IN", help=SKY_HELP)
    result.add_argument(
        "destination", metavar="OUT", help="a folder for faces, an image, or a .dds or .ktx2 file"
    )
    result.add_options(ConvertOptions)
    return result


def run(words: Sequence[str]) -> None:
    arguments, options = parser().read(words, ConvertOptions)
    convert_sky(arguments.source, arguments.destination, options)
