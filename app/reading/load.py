"""Loading a `Sky` from any source: find its pictures, detect their layout, and assemble them."""

import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import TypeAlias

from PIL import Image

from ..arrays import Floats, Pixels
from ..base.errors import SkyError, warn
from ..base.memory import check_memory
from ..base.spelling import spelled
from ..detect import detect
from ..detect.detection import Pictures, refuse_unused
from ..detect.faces import face_size_of
from ..detect.image import possible_grid
from ..formats import rgbm
from ..formats.identify import video_container_of
from ..formats.picture import Picture, check_size
from ..formats.video import require_pyav
from ..layouts.conventions import Convention
from ..options.keywords import passed, takes
from ..options.reading import DEFAULT_MAX_PIXELS, ReadingOptions
from ..sky.model import Sky
from .assemble import assemble
from .face_files import parse_face_order
from .shader_files import as_set, names_a_shader, shader_sky
from .sources import find_pictures, path_of

SkySource: TypeAlias = str | os.PathLike[str] | Image.Image | Pixels | Sky


@takes(ReadingOptions)
def load_sky(
    source: SkySource,
    *,
    layout: str | None = None,
    face_order: str | Sequence[str] | None = None,
    span: float | None = None,
    horizon: float | None = None,
    stereo: str | None = None,
    pose: Sequence[float] | Floats | str | None = None,
    rgbm: float | Sequence[float] | str | None = None,
    sun: Sequence[float] | Floats | str | None = None,
    haze: float | None = None,
    clouds: float | None = None,
    seed: int | None = None,
    max_pixels: int = DEFAULT_MAX_PIXELS,
) -> Sky:
    """Read a sky, and work out its layout.

    `source` is an image, a video, a .wgsl file, a folder or zip file of six faces, any one of them,
    the name of a built-in sky, a PIL image, or an array: (height, width, channels), or
    (6, size, size, channels) in the order +X −X +Y −Y +Z −Z. uint8 and uint16 are sRGB; floats are
    linear light.

    A panorama of more than 400 MB is left in its file, and read in strips when it is used.
    Raises SkyError if the source cannot be used, and issues a warning for each guess.
    """
    return read_sky(source, ReadingOptions.parse(**passed(load_sky, locals())))


def read_sky(source: SkySource, options: ReadingOptions) -> Sky:
    sky = _open(source, options, held_bytes=400_000_000)
    if not isinstance(source, Sky):
        for warning in sky.warnings:
            warn(warning)
    return sky


def open_sky(source: SkySource, options: ReadingOptions | None = None) -> Sky:
    """Open a sky for one pass over its pixels.

    Unlike `read_sky`, this streams panoramas from 32 MB rather than 400 MB, and leaves it to the
    caller to issue the warnings.
    """
    return _open(source, options or ReadingOptions(), held_bytes=32_000_000)


def _open(source: SkySource, options: ReadingOptions, held_bytes: int) -> Sky:
    order = None if options.face_order is None else parse_face_order(options.face_order)
    if isinstance(source, Sky):
        _refuse_reading_again(source, options)
        sky = source
    elif isinstance(source, str | os.PathLike) and names_a_shader(source):
        sky = shader_sky(source, options)
    elif (path := path_of(source)) and (container := video_container_of(path)):
        require_pyav(path)
        from .video import video_sky

        sky = video_sky(path, container, options, order)
    else:
        sky = sky_from(find_pictures(source, options), options, order, held_bytes)
    sky, idle = as_set(sky, options)
    if isinstance(source, Sky):  # whose own warnings were issued when it was loaded
        for warning in idle:
            warn(warning)
    elif idle:
        sky = replace(sky, warnings=(*sky.warnings, *idle))
    return sky.posed(options.pose) if options.pose else sky


def sky_from(
    pictures: Pictures, options: ReadingOptions, order: Convention | None, held_bytes: int
) -> Sky:
    """Decode, detect and assemble. A panorama of more than `held_bytes` stays in its file."""
    pictures = replace(pictures, items=[rgbm.decoded(p, options.rgbm) for p in pictures.items])
    if pictures.are_faces:
        pictures = _decoded_faces(pictures, options.max_pixels)
    else:
        picture = pictures.first
        may_be_grid = possible_grid(picture, options, order)
        stays_in_file = picture.streams and picture.byte_count > held_bytes and not may_be_grid
        pictures = replace(
            pictures, items=[picture.begun() if stays_in_file else picture.decoded()]
        )

    found = detect(pictures, options, order)
    refuse_unused(pictures.name, options, "a cube map", *found.idle_options)
    return _with_alpha_explained(assemble(pictures, found), pictures, options)


def _with_alpha_explained(sky: Sky, pictures: Pictures, options: ReadingOptions) -> Sky:
    """Add a warning if the alpha channel makes the sky look wrong when it is ignored."""
    held = rgbm.what_alpha_holds(pictures.items)
    if held == "rgbm":
        warnings = (rgbm.warning(sky.name),) if options.rgbm is None else ()
        return replace(sky, warnings=(*warnings, *sky.warnings), read_alpha=None, read_stored=None)
    if held == "layer" and options.rgbm is None and "checkerboard" not in options.given:
        hint = (
            f"{sky.name}: is mostly see-through, like a layer for another sky; views ignore its "
            f"alpha unless {spelled('checkerboard')} is given, and convert keeps it"
        )
        return replace(sky, warnings=(hint, *sky.warnings), viewing_hint=hint)
    return sky


def _decoded_faces(pictures: Pictures, max_pixels: int) -> Pictures:
    name, size = pictures.name, face_size_of(pictures)
    check_size(name, size, size, max_pixels, count=6)
    needed_bytes = sum(each.byte_count for each in pictures.items)
    check_memory(f"{name}: reading six faces of {size}x{size}", needed_bytes, "export it smaller")
    with ThreadPoolExecutor(min(6, os.cpu_count() or 1)) as pool:
        return replace(pictures, items=list(pool.map(Picture.decoded, pictures.items)))


def _refuse_reading_again(sky: Sky, options: ReadingOptions) -> None:
    if options.face_order is not None or options.layout not in (None, sky.layout):
        raise SkyError(f"{sky.name}: is loaded already; give layout and face_order to load_sky")
    refuse_unused(sky.name, options, "a sky that is loaded already", "span", "horizon", "stereo")
    if options.rgbm:
        raise SkyError(f"{sky.name}: is loaded already; give rgbm to load_sky")
