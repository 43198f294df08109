"""`render`, `show` and `convert`. Their keyword arguments are the command line's options."""

import os
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .assets import BUILT_IN_SKIES
from .base.errors import SkyWarning
from .base.file_names import user_path
from .gpu.failures import explained_gpu_failures
from .options.commands import (
    ADAPTER,
    CONVERTING,
    DEFAULT_SIZE,
    FRAME,
    READING,
    WINDOW,
    WRITING,
    pick,
)
from .options.picture import OPTIONS, parse_options
from .scene.presets import idle_options, make_scene
from .scene.scene import Scene
from .sky.load import SkySource, load_sky, open_sky
from .sky.model import Sky

if TYPE_CHECKING:
    import wgpu

PICTURE = OPTIONS | READING | ADAPTER | FRAME


def render(sky: SkySource = "default", **options: Any) -> NDArray[np.uint8]:
    """One frame, as sRGB bytes of shape (height, width, 3).

    `sky` is anything that `load_sky` takes. Pass the same `Sky` again to upload nothing again.
    The options are those of `wgpu-skybox --help`, with underscores:

        render("sunset", scene="panorama", yaw=30, size=(640, 360))
    """
    given = parse_options(options, PICTURE)
    loaded, device = start(sky, given)
    from .hosts.offscreen import shared_offscreen

    size, time_s = given.get("size", DEFAULT_SIZE), given.get("time", 0.0)
    with explained_gpu_failures():
        return shared_offscreen(device).render(scene_for(loaded, given), size, time_s)


def show(sky: SkySource = "default", **options: Any) -> Any:
    """Open a window and return when it closes. In a notebook, return a live canvas at once.

    It takes the options of `render`, and `frames`. With no display it raises RuntimeError.
    """
    given = parse_options(options, PICTURE | WINDOW)
    loaded, device = start(sky, given)
    from .viewer.hosts import show_in_notebook_or_window

    return show_in_notebook_or_window(device, loaded, given)


def convert(source: SkySource, destination: str | os.PathLike[str], **options: Any) -> None:
    """Write a sky in another layout or format.

    The options are those of `wgpu-skybox convert --help`, with underscores:

        convert("photo.jpg", "photo_faces", to="faces", face_size=1024)

    A file in the way that this package did not write is kept as NAME.bak, with a warning, unless
    `force` is true.
    """
    given = parse_options(options, CONVERTING | WRITING | READING | ADAPTER)
    sky = open_sky(source, **pick(given, READING))
    if sky is not source:
        for warning in sky.warnings:
            warnings.warn(warning, SkyWarning, stacklevel=2)
    from .bake.conversion import Conversion

    if os.fspath(destination).endswith(("/", os.sep)):
        given.setdefault("to", "faces")
    with explained_gpu_failures():
        Conversion(sky, user_path(destination), given).run()
    for warning in getattr(sky.pixels, "warnings", ()):  # some faults show only while streaming
        if warning not in sky.warnings:
            warnings.warn(warning, SkyWarning, stacklevel=2)


def start(source: SkySource, given: dict[str, Any]) -> tuple[Sky, "wgpu.GPUDevice"]:
    """The sky and the device. Each can take most of a second, so they are made side by side."""

    def get_device() -> "wgpu.GPUDevice":
        from .gpu.device import get_device

        return get_device(given.get("adapter"))

    load: Callable[..., Sky] = load_sky
    if isinstance(source, str) and source in BUILT_IN_SKIES and not pick(given, READING):
        load = _built_in
    if isinstance(source, Sky):
        return load(source, **pick(given, READING)), get_device()
    with ThreadPoolExecutor(1) as thread:
        device = thread.submit(get_device)
        return load(source, **pick(given, READING)), device.result()


def scene_for(sky: Sky, given: dict[str, Any]) -> Scene:
    width, height = given.get("size", DEFAULT_SIZE)
    scene = make_scene(sky, pick(given, OPTIONS), width / height)
    for line in idle_options(scene, given):
        warnings.warn(line, SkyWarning, stacklevel=3)
    return scene


@cache
def _built_in(name: str) -> Sky:
    return load_sky(name)
