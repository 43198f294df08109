"""`render`, `show`, `convert`, `to_array` and `info`, whose keywords are the commands' options.

A default of None depends on the scene, the sky or the other options.
"""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .gpu.failures import explained_gpu_failures
from .hosts.startup import scene_for, sky_and_device
from .options.commands import ArrayOptions, ConvertOptions, InfoOptions, RenderOptions, ShowOptions
from .options.keywords import passed, takes
from .options.kinds import Auto
from .options.reading import DEFAULT_MAX_PIXELS
from .reading.load import SkySource, open_sky
from .sky.dimness import warn_if_dim

FilePath: TypeAlias = str | os.PathLike[str]
Vector: TypeAlias = Sequence[float] | NDArray[Any] | str


@takes(RenderOptions)
def render(
    sky: SkySource = "default",
    *,
    scene: str = "tutorial",
    size: Sequence[int] | str = (1280, 720),
    time: float = 0.0,
    msaa: int | None = None,
    trace: int | None = None,
    yaw: float | None = None,
    pitch: float | None = None,
    roll: float | None = None,
    fov: float | None = None,
    distance: float | None = None,
    position: Vector | None = None,
    projection: str = "perspective",
    exposure: float | Auto = 0.0,
    tonemap: str | None = None,
    sky_rotation: float = 0.0,
    sky_blur: float = 0.0,
    filter: str = "linear",
    no_sky: bool | None = None,
    ground: float | None = None,
    room: Vector | None = None,
    technique: str = "triangle",
    sampling: str = "cube",
    sky_order: str | None = None,
    model: FilePath | None = None,
    up: str = "y",
    material: str | None = None,
    roughness: float | None = None,
    color: Vector | None = None,
    ior: float | str = 1.5,
    surfaces: int = 2,
    dispersion: float = 0.0,
    wireframe: bool = False,
    overdraw: bool = False,
    grid: bool = False,
    minimap: bool = False,
    checkerboard: bool = False,
    layout: str | None = None,
    face_order: str | Sequence[str] | None = None,
    span: float | None = None,
    horizon: float | None = None,
    stereo: str | None = None,
    pose: Vector | None = None,
    rgbm: float | Sequence[float] | str | None = None,
    sun: Vector | None = None,
    haze: float | None = None,
    clouds: float | None = None,
    seed: int | None = None,
    max_pixels: int = DEFAULT_MAX_PIXELS,
    adapter: str | None = None,
) -> NDArray[np.uint8]:
    """Return one frame, as sRGB bytes of shape (height, width, 3).

    `sky` is anything that `load_sky` takes. A loaded `Sky` keeps its textures between calls.
    A keyword that is None takes the value that suits the scene.

        render("sunset", scene="panorama", yaw=30, size=(640, 360))

    The default scene has a mirror cube in it. For a flat view of a photo, at the photo's own bit
    depth, use `to_array(photo, views=[(yaw, pitch)])`.
    """
    options = RenderOptions.parse(**passed(render, locals()))
    with explained_gpu_failures():
        loaded, device = sky_and_device(sky, options)
        from .hosts.offscreen import shared_offscreen

        shown = scene_for(loaded, options)
        shown = replace(shown, sky=shown.sky.at(options.time))
        # A caller who holds the `Sky` may well draw it again.
        pixels = shared_offscreen(device).render(
            shown, options.size, options.time, drawn_once=loaded is not sky
        )
        warn_if_dim(loaded, options.exposure, shown.tonemap)
        return np.ascontiguousarray(pixels)


@takes(ShowOptions)
def show(
    sky: SkySource = "default",
    *,
    scene: str = "tutorial",
    size: Sequence[int] | str | None = None,
    time: float = 0.0,
    msaa: int | None = None,
    trace: int | None = None,
    yaw: float | None = None,
    pitch: float | None = None,
    roll: float | None = None,
    fov: float | None = None,
    distance: float | None = None,
    position: Vector | None = None,
    projection: str = "perspective",
    exposure: float | Auto = 0.0,
    tonemap: str | None = None,
    sky_rotation: float = 0.0,
    sky_blur: float = 0.0,
    filter: str = "linear",
    no_sky: bool | None = None,
    ground: float | None = None,
    room: Vector | None = None,
    technique: str = "triangle",
    sampling: str = "cube",
    sky_order: str | None = None,
    model: FilePath | None = None,
    up: str = "y",
    material: str | None = None,
    roughness: float | None = None,
    color: Vector | None = None,
    ior: float | str = 1.5,
    surfaces: int = 2,
    dispersion: float = 0.0,
    wireframe: bool = False,
    overdraw: bool = False,
    grid: bool = False,
    minimap: bool = False,
    checkerboard: bool = False,
    layout: str | None = None,
    face_order: str | Sequence[str] | None = None,
    span: float | None = None,
    horizon: float | None = None,
    stereo: str | None = None,
    pose: Vector | None = None,
    rgbm: float | Sequence[float] | str | None = None,
    sun: Vector | None = None,
    haze: float | None = None,
    clouds: float | None = None,
    seed: int | None = None,
    max_pixels: int = DEFAULT_MAX_PIXELS,
    adapter: str | None = None,
    frames: int | None = None,
    fullscreen: bool = False,
) -> Any:
    """Open a window and return when it closes. In a notebook, return a live canvas at once.

    With no display it raises RuntimeError.
    """
    options = ShowOptions.parse(**passed(show, locals()))
    loaded, device = sky_and_device(sky, options)
    from .viewer.show import show_in_notebook_or_window

    return show_in_notebook_or_window(device, loaded, options)


@takes(ConvertOptions)
def convert(
    source: SkySource,
    destination: FilePath,
    *,
    engine: str | None = None,
    to: str | None = None,
    output_order: str | Sequence[str] | None = None,
    output_span: float | None = None,
    face_size: int | None = None,
    width: int | None = None,
    format: str | None = None,
    quality: int | None = None,
    repair: str | Sequence[str] | None = None,
    keep_location: bool = False,
    prefilter: str | None = None,
    compress: str | None = None,
    views: int | str | Sequence[Sequence[float]] | None = None,
    fov: float | None = None,
    size: Sequence[int] | str | None = None,
    time: float | None = None,
    duration: float | None = None,
    every: float | None = None,
    filter: str = "linear",
    sky_rotation: float = 0.0,
    exposure: float | Auto = 0.0,
    tonemap: str | None = None,
    force: bool = False,
    layout: str | None = None,
    face_order: str | Sequence[str] | None = None,
    span: float | None = None,
    horizon: float | None = None,
    stereo: str | None = None,
    pose: Vector | None = None,
    rgbm: float | Sequence[float] | str | None = None,
    sun: Vector | None = None,
    haze: float | None = None,
    clouds: float | None = None,
    seed: int | None = None,
    max_pixels: int = DEFAULT_MAX_PIXELS,
    adapter: str | None = None,
) -> str | None:
    """Write a sky in another layout or format.

    `destination` is a folder for six faces, an image, or a .dds or .ktx2 file. With `engine`, a
    folder gets whatever that engine loads, and the lines that load it are returned. A video becomes
    an .mp4, or a folder of its frames; `time` picks just one, or with `duration` a part.
    `repair` is any of "holes", "seam" and "nadir:DEG", as a list or with commas.

        convert("photo.jpg", "photo_faces", to="faces", face_size=1024)
    """
    options = ConvertOptions.parse(**passed(convert, locals()))
    from .export.convert import convert_sky

    with explained_gpu_failures():
        return convert_sky(source, destination, options).loading_code


@takes(ArrayOptions)
def to_array(
    sky: SkySource,
    *,
    to: str | None = None,
    output_span: float | None = None,
    face_size: int | None = None,
    width: int | None = None,
    views: int | str | Sequence[Sequence[float]] | None = None,
    fov: float | None = None,
    size: Sequence[int] | str | None = None,
    prefilter: str | None = None,
    roughness: float = 0.3,
    filter: str = "linear",
    alpha: bool = False,
    repair: str | Sequence[str] | None = None,
    time: float | None = None,
    sky_rotation: float = 0.0,
    exposure: float | Auto = 0.0,
    tonemap: str | None = None,
    layout: str | None = None,
    face_order: str | Sequence[str] | None = None,
    span: float | None = None,
    horizon: float | None = None,
    stereo: str | None = None,
    pose: Vector | None = None,
    rgbm: float | Sequence[float] | str | None = None,
    sun: Vector | None = None,
    haze: float | None = None,
    clouds: float | None = None,
    seed: int | None = None,
    max_pixels: int = DEFAULT_MAX_PIXELS,
    adapter: str | None = None,
) -> NDArray[Any]:
    """Return a sky in any layout, or flat views of it, as a new array at the sky's own depth.

    Faces are (6, size, size, 3), in the order +X −X +Y −Y +Z −Z; the other layouts are
    (height, width, 3). `views` is a count or a list of (yaw, pitch), and gives
    (views, height, width, 3). uint8 and uint16 are sRGB. Floats are linear light, which is
    tone-mapped only if `tonemap` is given. With `alpha` there is a fourth channel, and the colours
    are not multiplied by it.

    `prefilter` gives the sky's light, for another renderer. "diffuse" is what leaves a white matte
    surface, by its normal. "specular" is the sky as a surface of `roughness` reflects it.

        to_array("photo.jpg", to="faces", face_size=512)
        to_array(frame, views=[(30, 10)], fov=60, size=(640, 360))
    """
    options = ArrayOptions.parse(**passed(to_array, locals()))
    from .export.writers.array import as_array
    from .reading.prefetch import Prefetch

    with explained_gpu_failures(), Prefetch(sky, options, options.is_nearest) as loaded:
        return as_array(loaded, options)


@takes(InfoOptions)
def info(
    sky: SkySource,
    *,
    harmonics: bool = False,
    layout: str | None = None,
    face_order: str | Sequence[str] | None = None,
    span: float | None = None,
    horizon: float | None = None,
    stereo: str | None = None,
    pose: Vector | None = None,
    rgbm: float | Sequence[float] | str | None = None,
    sun: Vector | None = None,
    haze: float | None = None,
    clouds: float | None = None,
    seed: int | None = None,
    max_pixels: int = DEFAULT_MAX_PIXELS,
    adapter: str | None = None,
) -> dict[str, Any]:
    """Return the dictionary that `wgpu-skybox info --json` prints.

    Only `harmonics` and shader skies need a GPU.
    Its "sun" is None, or has `yaw_deg`, `pitch_deg`, `radius_deg` and `irradiance`. Any guesses
    about the file are in "warnings", and are not issued.

        sun = info("sunset")["sun"]
    """
    options = InfoOptions.parse(**passed(info, locals()))
    from .hosts.facts import facts_about

    with explained_gpu_failures():
        return facts_about(open_sky(sky, options), options.harmonics, options.adapter)
