"""`info SKY...`."""

from collections.abc import Sequence
from typing import Any

from ..base.progress import activity
from ..options.commands import SourceOptions
from ..reading.load import open_sky
from ..sky.model import Sky
from .arguments import SKIES_HELP, Parser
from .batch import for_each
from .inputs import Input, expanded, skies_named
from .sky_report import print_info

_DESCRIPTION = f"Say what a sky is, and what is wrong with it.\n\nSKY is {SKIES_HELP}"
_EXAMPLES = {"photo.jpg": "its layout, size and faults", "*.jpg --json": "a line of JSON for each"}
_EVERYDAY = {
    "--json": "print a JSON object for each sky",
    "--layout NAME": "what the file is, if the guess is wrong",
}


def parser() -> Parser:
    result = Parser("info", "SKY... [options]", _DESCRIPTION, _EXAMPLES, _EVERYDAY)
    output = result.group("output")
    output.add_argument("--json", action="store_true", help="print a JSON object for each sky")
    output.add_argument(
        "--harmonics", action="store_true", help="add the nine spherical harmonic coefficients"
    )
    result.add_options(SourceOptions)
    return result


def run(words: Sequence[str]) -> None:
    command = parser()
    arguments, options = command.read(words, SourceOptions)
    if not arguments.files:
        command.missing("a sky")
    inputs = skies_named(expanded(arguments.files), options.layout)
    is_batch = len(arguments.files) > 1 or [each.source for each in inputs] != arguments.files

    def report(each: Input, label: str) -> None:
        with activity(label):
            sky = open_sky(each.source, options)
            extra = {"harmonics": _harmonics(sky, options.adapter)} if arguments.harmonics else None
        print_info(sky, arguments.json, extra, in_batch=is_batch)

    for_each(inputs, "reading", report)


def _harmonics(sky: Sky, adapter: str | None) -> Any:
    import numpy as np

    from ..bake.resample import Resampler
    from ..bake.tiles import Shape
    from ..gpu.device import get_device
    from ..scene.daylight import harmonics

    images = dict(Resampler(get_device(adapter), sky.pixels, Shape.cube(128), np.float32).images())
    return harmonics(np.stack([images[face] for face in range(6)])).round(6).tolist()
