"""The default command: a window, a screenshot or a recording."""

import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ..assets import BUILT_IN_SKIES, SHADER_SKIES
from ..base.errors import NoWindowError, SkyError, warn
from ..base.file_names import user_path
from ..base.output import next_free_path, refuse_to_replace
from ..base.progress import activity, say_written
from ..base.spelling import flag_of
from ..base.version import VERSION
from ..hosts.startup import scene_for, sky_and_device, source_for
from ..options.commands import ViewOptions
from ..options.picture import MODELS, SCENES
from ..reading.prefetch import Prefetch
from ..scene.mesh_files import SUFFIXES as MESH_SUFFIXES
from ..scene.scene import Scene
from ..sky.dimness import warn_if_dim
from ..sky.model import Sky
from .arguments import SKIES_HELP, SKY_HELP, Parser, did_you_mean
from .inputs import Input, expanded, skies_named

if TYPE_CHECKING:
    import wgpu

_COMMANDS = ("convert", "info")
_DESCRIPTION = f"""\
Show a sky in a window, or save a picture or a video of it. With no FILE it is
the tutorial's scene. The commands convert and info each have their own --help.

FILE is an OBJ, GLB, STL or PLY model, or a sky to look around in.
A sky is {SKIES_HELP}"""
_EXAMPLES = {
    "photo.jpg": "look around a 360° photo",
    "clip.mp4": "or a video, or a folder",
    "atmosphere --sun 40,3": "a sky made from code",
    "model.glb --material glass": "a model in the sky",
    "--scene water --screenshot a.png": "a picture, with no window",
    "convert photo.jpg faces": "another layout or format",
    "info photo.jpg": "what a sky is, and its faults",
}
_EVERYDAY = {
    "--sky PATH|NAME": "a photo, video or .wgsl, or sunset, atmosphere, ...",
    "--scene NAME": "tutorial, panorama, materials, water, day, ...",
    "--model NAME|PATH": "cube, sphere, torus, none, or a file",
    "--material NAME": "mirror, metal, paint or glass",
    "--yaw, --pitch, --fov": "where to look, and how widely, in degrees",
    "--exposure STOPS|auto": "brighten or darken",
    "--screenshot OUT": "save one frame, with no window",
    "--record OUT": "save an MP4, WebP or GIF",
    "--size WxH": "in pixels (default: 1280x720)",
    "--layout NAME": "what the sky's file is, if the guess is wrong",
}


def parser() -> Parser:
    result = Parser("", "[FILE...] [options]", _DESCRIPTION, _EXAMPLES, _EVERYDAY)
    result.add_argument("--version", action="version", version=f"wgpu-skybox {VERSION}")
    result.group("scene").add_argument("--sky", metavar="PATH|NAME", help=SKY_HELP)
    output = result.group("output").add_mutually_exclusive_group()
    for flag, what in (("--screenshot", "one frame"), ("--record", "MP4, WebP or GIF")):
        output.add_argument(
            flag, type=user_path, metavar="OUT", help=f"save {what}, with no window"
        )
    result.add_options(ViewOptions)
    return result


def run(words: Sequence[str]) -> None:
    arguments, options = parser().read(["--help"] if _asks_for_help(words) else words, ViewOptions)
    screenshot, record = arguments.screenshot, arguments.record
    if not record and (unused := {"duration", "fps", "quality"} & {*options.given}):
        raise SkyError(f"{flag_of(min(unused))} is for a recording; add --record OUT")

    skies, options = _from_files(arguments.files, arguments.sky, options)

    if screenshot and len(skies) == 1:
        _only_screenshot(skies[0], options, screenshot)
        return
    with activity("opening"):
        sky, device = _first_that_opens(skies, options)
    if not (output := screenshot or record):
        is_list = len(skies) > 1 or isinstance(skies[0].source, Path)
        files = [each.path.absolute() for each in skies if each.source not in BUILT_IN_SKIES]
        _window(device, sky, options, files if is_list else [])
        return
    refuse_to_replace([*sky.files, *(each.path for each in skies)], [output])
    if len(skies) > 1:
        warn(f"{sky.name}: is the only one drawn, of {len(skies)} skies; give one at a time")
    length = ""
    with activity("drawing" if screenshot else "recording"):
        if screenshot:
            _screenshot(device, scene_for(sky, options), options, output)
        else:
            length = f", {_record(device, scene_for(sky, options), options, output):g} s"
    say_written("{}: {}x{}{}".format(output, *options.size, length))


def _asks_for_help(words: Sequence[str]) -> bool:
    return list(words) == ["help"] and not os.path.exists("help")


def _from_files(
    words: Sequence[str], sky_option: str | None, options: ViewOptions
) -> tuple[list[Input], ViewOptions]:
    """Sort the files into skies and a model. Skies without a model get the panorama scene."""
    if words:
        _refuse_a_mistyped_command(words[0])
    files = expanded(words)
    models = [each for each in files if Path(each).suffix.lower() in MESH_SUFFIXES]
    others = [each for each in files if each not in models]
    skies = skies_named(others, options.layout, browsing=True)
    models += [options.model] if "model" in options.given else []
    if len(models) > 1:
        raise SkyError(f"{models[0]} and {models[1]} are both models; give one")
    if skies and sky_option is not None:
        raise SkyError(f"{skies[0].source} and --sky {sky_option} are both skies; leave out --sky")
    if models:
        options = options.changed(model=models[0])
    if skies and "scene" not in options.given and models in ([], ["none"]):
        options = options.changed(scene="panorama")
    return skies or [Input("default" if sky_option is None else sky_option)], options


def _refuse_a_mistyped_command(word: str) -> None:
    skies = (*BUILT_IN_SKIES, *SHADER_SKIES)
    if not re.fullmatch(r"[\w-]+", word) or word in skies or os.path.lexists(word):
        return
    if word in _COMMANDS:
        raise SkyError(f"{word}: a command comes first; put it before the options")
    known = {name: name for name in (*_COMMANDS, *skies)}
    known |= {name: f"--scene {name}" for name in SCENES}
    known |= {name: f"--model {name}" for name in MODELS}
    hint = did_you_mean(word, known | {name: f"--{name}" for name in ("help", "version")})
    remedy = "give a sky's path to look at it, or use convert or info"
    raise SkyError(f"{word}: no such command or file; {hint or remedy}")


def _first_that_opens(skies: Sequence[Input], options: ViewOptions) -> tuple[Sky, "wgpu.GPUDevice"]:
    for each in skies[:-1]:
        try:
            return sky_and_device(each.source, options)
        except SkyError as error:
            from ..gpu.device import get_device

            get_device(options.adapter)  # raises again if the fault was not the sky's
            warn(str(error))
    return sky_and_device(skies[-1].source, options)


def _window(
    device: "wgpu.GPUDevice", sky: Sky, options: ViewOptions, playlist: Sequence[Path]
) -> None:
    from ..viewer.show import show_in_window

    try:
        show_in_window(sky, options, playlist=playlist)
    except NoWindowError as cause:
        path, scene = next_free_path(Path("skybox.png")), scene_for(sky, options)
        if "time" not in options.given and not sky.moves:
            options = options.changed(time=scene.telling_time_s())
        _screenshot(device, scene, options, path)
        print(f"{cause}\nSaved one frame to {path} instead.", file=sys.stderr)


def _only_screenshot(source: Input, options: ViewOptions, path: Path) -> None:
    """Draw the sky while it is decoded, so that a large photo is never in memory whole."""
    opening = Prefetch(source_for(source.source, options), options, is_viewed=True)
    with activity("drawing"):
        from ..gpu.device import get_device
        from ..hosts.screenshot import save_screenshot

        with opening as sky:
            refuse_to_replace([*sky.files, source.path], [path])
            save_screenshot(get_device(options.adapter), scene_for(sky, options), options, path)
    say_written("{}: {}x{}".format(path, *options.size))


def _screenshot(device: "wgpu.GPUDevice", scene: Scene, options: ViewOptions, path: Path) -> None:
    from ..hosts.screenshot import save_screenshot  # wgpu is loaded only once it is needed

    save_screenshot(device, scene, options, path)


def _record(device: "wgpu.GPUDevice", scene: Scene, options: ViewOptions, path: Path) -> float:
    from ..hosts.offscreen import shared_offscreen
    from ..hosts.recording import record

    warn_if_dim(scene.sky, options.exposure, scene.tonemap)
    return record(shared_offscreen(device), scene, options, path)
