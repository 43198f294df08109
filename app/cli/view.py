"""The command with no name: a window, a screenshot or a recording."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ..base.errors import NoWindowError, SkyError
from ..base.file_names import user_path
from ..base.output import next_free_path, refuse_to_replace
from ..base.spelling import flag_of
from ..base.version import VERSION
from ..hosts.start import scene_for, sky_and_device
from ..options.commands import ViewOptions
from ..scene.scene import Scene
from ..sky.model import Sky
from .arguments import SKY_HELP, Parser

if TYPE_CHECKING:
    import wgpu

_OTHER_COMMANDS = """\
other commands, each with its own --help:
  convert IN OUT        write a sky in another layout or format
  info SKY              say what a sky is, and what is wrong with it"""


def parser() -> Parser:
    description = "Show a sky in a window, or save a picture or a video of it."
    result = Parser("", "[--sky PATH|NAME] [options]", description, _OTHER_COMMANDS)
    result.add_argument("--version", action="version", version=f"wgpu-skybox {VERSION}")
    result.group("scene").add_argument(
        "--sky", default="default", metavar="PATH|NAME", help=SKY_HELP
    )
    output = result.group("output").add_mutually_exclusive_group()
    for flag, what in (("--screenshot", "one frame"), ("--record", "MP4, WebP or GIF")):
        output.add_argument(
            flag, type=user_path, metavar="OUT", help=f"save {what}, with no window"
        )
    result.add_options(ViewOptions)
    return result


def run(words: Sequence[str]) -> None:
    if words and not words[0].startswith("-"):
        raise SkyError(f"{words[0]}: no such command; use convert or info, or put --sky before it")
    arguments, options = parser().read(words, ViewOptions)
    screenshot, record = arguments.screenshot, arguments.record
    if not record and (timing := {"duration", "fps"} & {*options.given}):
        raise SkyError(f"{flag_of(min(timing))} is for a recording; add --record OUT")

    sky, device = sky_and_device(arguments.sky, options)
    refuse_to_replace(sky.files, filter(None, (screenshot, record)))
    if screenshot:
        _screenshot(device, scene_for(sky, options), options, screenshot)
    elif record:
        _record(device, scene_for(sky, options), options, record)
    else:
        _window(device, sky, options)


def _window(device: "wgpu.GPUDevice", sky: Sky, options: ViewOptions) -> None:
    from ..viewer.hosts import show_in_window

    try:
        show_in_window(sky, options)
    except NoWindowError as cause:
        path, scene = next_free_path(Path("skybox.png")), scene_for(sky, options)
        if "time" not in options.given:
            options = options.changed(time=scene.telling_time_s())
        _screenshot(device, scene, options, path)
        print(f"{cause}\nSaved one frame to {path} instead.", file=sys.stderr)


def _screenshot(device: "wgpu.GPUDevice", scene: Scene, options: ViewOptions, path: Path) -> None:
    from ..hosts.offscreen import shared_offscreen
    from ..sky.formats.pixels import with_depth
    from ..sky.write import check_fits, stored_dtype, write_image

    check_fits(path, *options.size)
    dtype = stored_dtype(path.suffix, np.dtype(np.uint8))
    frame = shared_offscreen(device).render(scene, options.size, options.time)
    write_image(with_depth(frame, dtype), path, force=options.force)


def _record(device: "wgpu.GPUDevice", scene: Scene, options: ViewOptions, path: Path) -> None:
    from ..hosts.offscreen import shared_offscreen
    from ..hosts.recording import record

    timing = (options.time, options.duration, options.fps)
    record(shared_offscreen(device), scene, path, options.size, *timing, force=options.force)
