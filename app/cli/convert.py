"""`convert IN OUT`."""

from collections.abc import Sequence

from .. import api
from ..options.commands import ADAPTER, CONVERTING, READING, WRITING
from .arguments import SKY_HELP, Parser


def parser() -> Parser:
    result = Parser("convert", "IN OUT [options]", "Write a sky in another layout or format.")
    result.add_argument("source", metavar="IN", help=SKY_HELP)
    result.add_argument(
        "destination", metavar="OUT", help="a folder for faces, an image, or a .dds or .ktx2 file"
    )
    result.add_options(CONVERTING | WRITING | ADAPTER | READING)
    return result


def run(words: Sequence[str]) -> None:
    api.convert(**parser().read(words))
