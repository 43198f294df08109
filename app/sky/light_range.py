"""Light past white: adding a gain map's, and fitting the brightest into 16-bit floats."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..arrays import Pixels
from ..base.errors import SkyError, warn
from ..base.spelling import spelled
from ..color import FLOAT16_MAX
from .formats.picture import Picture
from .model import Cube, Panorama, Sky


def with_gain_maps(
    sky: Sky, pictures: Sequence[Picture], cut_up: Callable[[list[Picture]], Sky]
) -> Sky:
    """An Ultra HDR sky, from that of its base pictures. `cut_up` makes their cube map again."""
    gain_map, base = pictures[0].gain_map, sky.pixels
    if gain_map is None or not all(picture.gain_map for picture in pictures):
        return sky
    if isinstance(base, Panorama):
        light = replace(base, dtype=gain_map.dtype, strips=lambda: gain_map.applied(base.strips()))
        return replace(sky, pixels=light, base=base)
    try:
        light_sky = cut_up(list(map(_lit, pictures)))
    except SkyError:
        light_sky = None
    if light_sky is None or light_sky.layout != sky.layout:
        warning = f"{sky.name}: its gain map was left out; give {spelled('layout', sky.layout)}"
        return replace(sky, warnings=(*sky.warnings, warning))
    return replace(sky, pixels=light_sky.pixels, base=base)


def _lit(picture: Picture) -> Picture:
    gain_map = picture.gain_map
    assert gain_map
    return replace(picture, dtype=gain_map.dtype, strips=lambda: gain_map.applied(picture.strips()))


def warning_past_float16(name: str, pixels: Cube | Panorama) -> Cube | Panorama:
    """The same pixels, on their way into 16-bit floats. It warns once if they do not fit."""
    is_quiet = pixels.dtype != np.float32

    def check(part: Pixels) -> Pixels:
        nonlocal is_quiet
        if not is_quiet and part.max() > FLOAT16_MAX:
            is_quiet = True
            warn(
                f"{name}: has values above 65504, the most that float16 holds, so they were "
                "clamped; converting to .exr, .hdr or .tif keeps them"
            )
        return part

    if is_quiet:
        return pixels
    if isinstance(pixels, Cube):
        return replace(pixels, faces=tuple(map(check, pixels.faces)))

    def strips() -> Iterator[Pixels]:
        return map(check, pixels.strips())

    return replace(pixels, strips=strips)
