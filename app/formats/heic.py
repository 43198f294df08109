"""HEIC, the iPhone's format, decoded by libheif."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from ..arrays import Alpha, Pixels
from ..base.errors import SkyError
from ..base.packages import require
from .picture import Picture, check_size
from .pillow_reader import CodePoints, Header, blaming, header_of
from .pixels import as_rgb, as_rgba
from .zip_member import path_or_file


def read(path: Path, max_pixels: int) -> tuple[Picture, Header]:
    """Return the file's primary picture and its header. Any other pictures are ignored."""
    name, file = str(path), _open(path)
    width, height = file.size
    check_size(name, width, height, max_pixels)
    dtype = np.dtype(np.uint16 if file.info["bit_depth"] > 8 else np.uint8)

    def stored_strips() -> Iterator[Pixels]:
        with blaming(name):
            try:
                decoded = _open(path)  # open it again, or `file` would keep the pixels in memory
                pixels = np.array(decoded)  # copy, as the decoder's memory will be freed
            except (RuntimeError, ValueError) as error:
                _explain(path, error)
                raise
        yield _over_16_bits(pixels, file.info["bit_depth"])

    tagged = Image.new("RGB", (1, 1))
    tagged.info = {key: value for key, value in file.info.items() if value}
    # libheif has already rotated the picture, so applying EXIF's orientation would do it twice.
    header = replace(header_of(tagged), width=width, height=height, orientation=None)
    if not header.icc and (nclx := file.info.get("nclx_profile")):
        points = CodePoints(nclx["color_primaries"], nclx["transfer_characteristics"])
        header = replace(header, code_points=points)
    picture = Picture(name, width, height, dtype, "heic", lambda: map(as_rgb, stored_strips()))
    if file.has_alpha:
        alpha: Alpha = "premultiplied" if file.premultiplied_alpha else "straight"
        picture = replace(picture, rgba_strips=lambda: map(as_rgba, stored_strips()), alpha=alpha)
    return picture, header


def _open(path: Path) -> Any:
    # A SkyError lets a batch go on to its other files.
    library = require("pillow_heif", f"{path}: HEIC", otherwise="export it as JPEG", error=SkyError)
    with blaming(str(path)):
        return library.open_heif(path_or_file(path), convert_hdr_to_8bit=False, hdr_to_16bit=False)


def _explain(path: Path, error: Exception) -> None:
    """Raise a specific SkyError if the cause is a size limit or a missing codec, not damage."""
    if "limit" in str(error).lower():
        raise SkyError(f"{path}: too large for the HEIC decoder; export it as JPEG or TIFF")
    if "plugin" in str(error).lower() and "no decoding" in str(error).lower():
        raise SkyError(f"{path}: is a HEIF file in a codec other than HEVC; export it as JPEG")


def _over_16_bits(pixels: Pixels, bits: int) -> Pixels:
    """Scale 10- or 12-bit values to 16 bits. A bit shift would leave white short of 65535."""
    if bits <= 8:
        return pixels
    white = 2**bits - 1
    table = np.rint(np.minimum(np.arange(65536), white) * (65535 / white)).astype(np.uint16)
    spread: Pixels = table[pixels]
    return spread
