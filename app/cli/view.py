"""The command with no name: a window, a screenshot or a recording."""

import sys
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .. import api
from ..base.errors import NoWindowError, SkyError
from ..base.file_names import user_path
from ..base.output import next_free_path, refuse_to_replace
from ..base.version import VERSION
from ..color import from_linear, to_linear
from ..options.commands import (
    ADAPTER,
    DEFAULT_SIZE,
    FRAME,
    READING,
    RECORDING,
    WINDOW,
    WRITING,
    pick,
)
from ..options.picture import OPTIONS, flag_of, parse_options
from ..sky.model import Sky
from .arguments import SKY_HELP, Parser

_OTHER_COMMANDS = """\
other commands, each with its own --help:
  convert IN OUT        write a sky in another layout or format
  info SKY              say what a sky is, and what is wrong with it"""


def parser() -> Parser:
    description = "Show a sky in a window, or save a picture or a video of it."
    result = Parser("", "[--sky PATH|NAME] [options]", description, _OTHER_COMMANDS)
    result.add_argument("--version", action="version", version=f"wgpu-skybox {VERSION}")
    result.group("scene").add_argument("--sky", metavar="PATH|NAME", help=SKY_HELP)
    output = result.group("output").add_mutually_exclusive_group()
    for flag, what in (("--screenshot", "one frame"), ("--record", "MP4, WebP or GIF")):
        output.add_argument(
            flag, type=user_path, metavar="OUT", help=f"save {what}, with no window"
        )
    result.add_options(OPTIONS | FRAME | RECORDING | WRITING | WINDOW | ADAPTER | READING)
    return result


def run(words: Sequence[str]) -> None:
    if words and not words[0].startswith("-"):
        raise SkyError(f"{words[0]}: no such command; use convert or info, or put --sky before it")
    raw = parser().read(words)
    source = raw.pop("sky", "default")
    screenshot, record = raw.pop("screenshot", None), raw.pop("record", None)
    given = parse_options(raw, api.PICTURE | WINDOW | RECORDING | WRITING)
    if not record and (timing := pick(given, RECORDING)):
        raise SkyError(f"{flag_of(min(timing))} is for a recording; add --record OUT")

    sky, device = api.start(source, given)
    refuse_to_replace(sky.files, filter(None, (screenshot, record)))
    if screenshot:
        _screenshot(sky, given, screenshot)
    elif record:
        _record(sky, device, given, record)
    else:
        _window(sky, given)


def _window(sky: Sky, given: dict[str, Any]) -> None:
    from ..viewer.hosts import show_in_window

    try:
        show_in_window(sky, given)
    except NoWindowError as cause:
        path = next_free_path(Path("skybox.png"))
        with warnings.catch_warnings(action="ignore"):  # the screenshot will give them
            time_s = api.scene_for(sky, given).telling_time_s()
        _screenshot(sky, {"time": time_s} | given, path)
        print(f"{cause}\nSaved one frame to {path} instead.", file=sys.stderr)


def _screenshot(sky: Sky, given: dict[str, Any], path: Path) -> None:
    from ..sky.write import check_fits, stored_dtype, write_image

    check_fits(path, *given.get("size", DEFAULT_SIZE))
    dtype = stored_dtype(path.suffix, np.dtype(np.uint8))
    frame = api.render(sky, **pick(given, OPTIONS | FRAME | ADAPTER))
    pixels = frame if dtype == np.uint8 else from_linear(to_linear(frame), dtype)
    write_image(pixels, path, force=given.get("force", False))


def _record(sky: Sky, device: Any, given: dict[str, Any], path: Path) -> None:
    from ..hosts.offscreen import shared_offscreen
    from ..hosts.recording import record

    scene, size = api.scene_for(sky, given), given.get("size", DEFAULT_SIZE)
    timing = (given.get("time", 0.0), given.get("duration", 10.0), given.get("fps", 30.0))
    record(shared_offscreen(device), scene, path, size, *timing, force=given.get("force", False))
