"""`info SKY`."""

from collections.abc import Sequence
from typing import Any

from ..options.commands import SourceOptions
from ..sky.load import open_sky
from ..sky.model import Sky
from .arguments import SKY_HELP, Parser
from .sky_report import print_info


def parser() -> Parser:
    result = Parser("info", "SKY [options]", "Say what a sky is, and what is wrong with it.")
    result.add_argument("sky", metavar="SKY", help=SKY_HELP)
    output = result.group("output")
    output.add_argument("--json", action="store_true", help="print one JSON object")
    output.add_argument(
        "--harmonics", action="store_true", help="add the nine spherical harmonic coefficients"
    )
    result.add_options(SourceOptions)
    return result


def run(words: Sequence[str]) -> None:
    arguments, options = parser().read(words, SourceOptions)
    sky = open_sky(arguments.sky, options)
    extra = {"harmonics": _harmonics(sky, options.adapter)} if arguments.harmonics else None
    print_info(sky, arguments.json, extra)


def _harmonics(sky: Sky, adapter: str | None) -> Any:
    import numpy as np

    from ..bake.resample import Resampler
    from ..bake.tiles import Shape
    from ..gpu.device import get_device
    from ..scene.daylight import harmonics

    images = dict(Resampler(get_device(adapter), sky.pixels, Shape.cube(128), np.float32).images())
    return harmonics(np.stack([images[face] for face in range(6)])).round(6).tolist()
