"""Pixels of any depth, a strip at a time, read by OpenImageIO."""

import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Pixels
from ..base.errors import SkyError
from ..base.packages import optional, require
from ..base.spelling import spelled
from .picture import STRIP_ROWS, Picture, check_size, damaged
from .pillow_reader import blaming, open_image
from .pixels import as_rgb
from .zip_member import system_path

_ENVMAPS = {"CubeFace Environment": "cube", "LatLong Environment": "latlong"}
_OTHER_INTEGERS = {"int8": "i1", "int16": "i2", "int": "i4", "uint": "u4"}  # by OpenImageIO's names
# libjpeg warnings that real cameras' files cause, and that do not mean any pixels are missing.
_HARMLESS = re.compile(
    r"Invalid SOS parameters|unknown JFIF revision|Unknown Adobe color|bad ICC marker"
    r"|extraneous bytes before marker 0x(?!d[0-7])"
)


def has_oiio() -> bool:
    return optional("OpenImageIO") is not None


def require_oiio(name: object) -> Any:
    return require("OpenImageIO", f"{name}: this format")


def oiio_takes(path: Path) -> bool:
    """Tell whether OpenImageIO is installed and accepts this path.

    Python represents non-UTF-8 bytes in a file name as surrogates, which OpenImageIO rejects.
    """
    return has_oiio() and not re.search(r"[\ud800-\udfff]", str(path))


def oiio_name(path: Path) -> str:
    if not oiio_takes(path):
        raise SkyError(f"{path}: this format needs a path in UTF-8; rename the file or its folder")
    return str(path)


def oiio_type(dtype: np.dtype[Any]) -> str:
    return {"float16": "half", "float32": "float"}.get(dtype.name, dtype.name)


def read_spec(path: Path) -> Any:
    with _opened(path) as file:
        return require_oiio(path).ImageSpec(file.spec())


def picture_from_spec(path: Path, file_format: str, spec: Any, max_pixels: int) -> Picture:
    name = str(path)
    # In OpenEXR alone, the stored pixels (data window) may differ from the visible frame (display
    # window). Ignore that for a cube map, where OpenImageIO reports one face as the frame.
    envmap = _ENVMAPS.get(spec.get_string_attribute("textureformat"), "")
    windowed = file_format == "exr" and envmap != "cube" and spec.roi != spec.roi_full
    width, height = (spec.full_width, spec.full_height) if windowed else (spec.width, spec.height)
    check_size(name, spec.width, spec.height, max_pixels)
    check_size(name, width, height, max_pixels)
    if spec.deep or spec.depth > 1:
        raise SkyError(f"{name}: holds deep or volume data; export it as a flat RGB image")
    depths = {"uint8": "u1", "int8": "u1", "half": "f2", "float": "f4", "double": "f4"}
    dtype = np.dtype(depths.get(str(spec.format), "f4" if file_format == "exr" else "u2"))

    # `strips` must not hold `spec`: OpenImageIO prints a long complaint if one lives until exit.
    corner = (spec.x - spec.full_x, spec.y - spec.full_y)

    def strips(with_alpha: bool = False) -> Iterator[Pixels]:
        stored = read_strips(path, dtype, with_alpha)
        if not windowed:
            return stored
        return _in_display_window(stored, corner, (height, width, 3 + with_alpha), dtype)

    has_alpha = spec.alpha_channel >= 0 or (dtype == np.uint8 and spec.nchannels == 4)
    is_straight = file_format == "png" or spec.get_int_attribute("oiio:UnassociatedAlpha")
    exposure = spec.getattribute("hdr:exposure")
    picture = Picture(
        name,
        width,
        height,
        dtype,
        file_format,
        strips,
        streams=True,
        description=spec.get_string_attribute("ImageDescription"),
        envmap=envmap,
        metadata={} if exposure is None else {"exposure": exposure},
        rgba_strips=partial(strips, with_alpha=True) if has_alpha else None,
        alpha="straight" if is_straight or dtype.kind != "f" else "premultiplied",
    )
    if (stored_type := _OTHER_INTEGERS.get(str(spec.format))) and not windowed:
        return replace(picture, stored=_as_numbers(picture, path, np.dtype(stored_type)))
    return picture


def _as_numbers(picture: Picture, path: Path, stored_type: np.dtype[Any]) -> Picture:
    """Return signed or 32-bit integers, such as labels or heights, as floats of the same value."""

    def strips() -> Iterator[Pixels]:
        for strip in read_strips(path, stored_type):
            if (strip.astype(np.float32) != strip).any():
                raise SkyError(
                    f"{path}: has integers past {2**24:,}, which cannot be kept exactly; "
                    "number its labels from 0"
                )
            yield strip.astype(np.float32)

    return replace(
        picture, dtype=np.dtype(np.float32), strips=strips, rgba_strips=None, warnings=[]
    )


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    oiio = require_oiio(path)
    config = oiio.ImageSpec()
    config.attribute("oiio:UnassociatedAlpha", 1)  # or colours are multiplied by their alpha
    with blaming(str(path)), system_path(path) as named, _with_format_line(named) as readable:
        file = oiio.ImageInput.open(oiio_name(readable), config)
        if file is None:
            complaint = oiio.geterror()
            if "limits:" in complaint:
                raise SkyError(
                    f"{path}: too large: its header is past the limit of what can be decoded, "
                    f"whatever {spelled('max_pixels')} says; export it smaller"
                )
            raise damaged(str(path), complaint.replace(str(path), path.name))
        try:
            yield file
        finally:
            file.close()
            file.geterror()  # clear any pending error, or OpenImageIO prints it


@contextmanager
def _with_format_line(path: Path) -> Iterator[Path]:
    """Yield `path`, or a temporary copy with a FORMAT line if it is a Radiance file without one.

    The line is optional in Radiance files, but OpenImageIO requires it.
    """
    with path.open("rb") as file:
        header = file.read(1 << 16).partition(b"\n\n")[0]
        if not header.startswith(b"#?") or b"\nFORMAT=" in header:
            yield path
            return
        file.seek(0)
        with tempfile.TemporaryDirectory() as folder:
            with (copy := Path(folder, "sky.hdr")).open("wb") as mended:
                mended.write(file.readline() + b"FORMAT=32-bit_rle_rgbe\n")
                shutil.copyfileobj(file, mended)
            yield copy


def read_strips(path: Path, dtype: np.dtype[Any], with_alpha: bool = False) -> Iterator[Pixels]:
    with _opened(path) as file:
        spec = file.spec()
        channels = _colour_channels(spec.channelnames)
        if with_alpha:
            channels = [*(channels * 3)[:3], spec.alpha_channel if spec.alpha_channel >= 0 else 3]
        first, end = min(channels), max(channels) + 1
        order = [channel - first for channel in channels]
        depth = oiio_type(dtype)
        tile_rows = spec.tile_height or 1
        rows = -(-STRIP_ROWS // tile_rows) * tile_rows
        for top in range(spec.y, spec.y + spec.height, rows):
            bottom = min(top + rows, spec.y + spec.height)
            if spec.tile_width:
                box = (spec.x, spec.x + spec.width, top, bottom, 0, 1)
                strip = file.read_tiles(0, 0, *box, first, end, depth)
            else:
                strip = file.read_scanlines(0, 0, top, bottom, 0, first, end, depth)
            # A truncated JPEG comes back padded with grey, and only the error text reveals it.
            complaint = file.geterror().replace(str(path), path.name)
            if strip is not None and _HARMLESS.search(complaint):
                _check_jpeg_is_whole(path)
            elif strip is None or complaint:
                raise damaged(str(path), complaint)
            strip = strip.reshape(bottom - top, spec.width, end - first)
            strip = strip if order == list(range(end - first)) else strip[..., order]
            yield strip if with_alpha else as_rgb(strip)


def _check_jpeg_is_whole(path: Path) -> None:
    """Raise if a JPEG is truncated, by decoding it at a small size with Pillow.

    libjpeg reports only its first warning, so a harmless one could hide the truncation.
    """
    with open_image(path, "Jpeg") as image:
        image.draft(None, (1, 1))
        image.load()


def _colour_channels(names: tuple[str, ...]) -> list[int]:
    """Return the indices of the red, green and blue channels, or of a single grey one.

    A renderer's EXR may have many layers. Prefer the unnamed one, then the final (beauty) pass.
    """
    index = {name.lower(): number for number, name in enumerate(names)}
    layers = [name[:-1] for name in index if name == "r" or name.endswith(".r")]
    layers.sort(key=lambda layer: (layer != "", not re.search("combined|beauty|rgba", layer)))
    for layer in layers:
        if all(layer + colour in index for colour in "rgb"):
            return [index[layer + colour] for colour in "rgb"]
    return [0, 1, 2] if len(names) >= 3 else [index.get("y", 0)]


def _in_display_window(
    strips: Iterator[Pixels], corner: tuple[int, int], shape: tuple[int, ...], dtype: np.dtype[Any]
) -> Iterator[Pixels]:
    frame = np.zeros(shape, dtype)
    left, top = corner
    for strip in strips:
        inside = strip[max(-top, 0) :, max(-left, 0) :]
        target = frame[max(top, 0) :, max(left, 0) :][: inside.shape[0], : inside.shape[1]]
        target[:] = inside[: target.shape[0], : target.shape[1]]
        top += len(strip)
    yield frame
