"""A row of captioned images as one image file, which is what a notebook can store."""

import io
from collections.abc import Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from PIL import Image, ImageDraw, ImageFont

from .pixels import Row

Box = tuple[int, int, int, int]  # left, top, right and bottom, in pixels
File = tuple[str, bytes]  # its format, such as "png", and its content

_GAP_PX, _CAPTION_PX = 8, 26


def boxes(rows: Sequence[Row]) -> list[Box]:
    """Where each image goes. It is given room for the widest caption that it has in any frame."""
    found, left = [], 0
    for index, image in enumerate(rows[0].values()):
        height, width, _ = image.shape
        found.append((left, 0, left + width, height))
        left += max(width, *(_caption_width(list(row)[index]) for row in rows)) + _GAP_PX
    return found


def sheets(rows: Sequence[Row]) -> list[Image.Image]:
    """One image for each row, all of one size."""
    places = boxes(rows)
    last_left, _, last_right, _ = places[-1]
    width = max(last_right, *(last_left + _caption_width(list(row)[-1]) for row in rows))
    height = max(bottom for *_, bottom in places) + (_CAPTION_PX if any(rows[0]) else 0)
    drawn = []
    for row in rows:
        sheet = Image.new("RGB", (width, height), "white")
        for (caption, image), (left, top, _, bottom) in zip(row.items(), places, strict=True):
            sheet.paste(Image.fromarray(image), (left, top))
            ImageDraw.Draw(sheet).text((left + 2, bottom + 4), caption, "#222222", _font())
        drawn.append(sheet)
    return drawn


def still_file(image: Image.Image) -> File:
    """A PNG, unless a JPEG is much smaller."""
    png, jpeg = saved(image, "png", compress_level=3), saved(image, "jpeg", quality=80)
    return png if len(png[1]) < 1.5 * len(jpeg[1]) else jpeg


def animation_file(frames: Sequence[Image.Image], fps: float) -> File:
    timing = {"duration": round(1000 / fps), "loop": 0}
    return saved(frames[0], "webp", save_all=True, append_images=frames[1:], quality=60, **timing)


def saved(image: Image.Image, kind: str, **options: Any) -> File:
    file = io.BytesIO()
    image.save(file, kind, **options)
    return kind, file.getvalue()


def _caption_width(caption: str) -> int:
    return round(_font().getlength(caption)) + 4


@cache
def _font() -> ImageFont.FreeTypeFont:
    """matplotlib's, which has − and °. It is found without the half second of an import."""
    package = find_spec("matplotlib")
    assert package and package.origin
    try:
        return ImageFont.truetype(
            Path(package.origin).parent / "mpl-data/fonts/ttf/DejaVuSans.ttf", 14
        )
    except OSError:  # Linux distributions keep it among the system's fonts
        return ImageFont.truetype("DejaVuSans.ttf", 14)
