"""Knowing the files that we wrote, which may be replaced without keeping a copy.

The mark is this program's name, in the field where a format names the program that wrote it.
An editor puts its own name there, and so takes the file over.
"""

import re
import struct
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial
from pathlib import Path

from PIL import ExifTags, Image

from ..base.errors import hushed
from ..base.output import whole_files
from ..base.version import SOFTWARE
from . import layouts
from .formats.dds_header import SOFTWARE_FIELD
from .formats.detect import file_format
from .formats.oiio_reader import read_spec
from .formats.pillow_reader import open_image

_ANY_VERSION = re.compile(SOFTWARE.split()[0] + r" \d[\w.+]*")
_HEAD_BYTES = 4096


def replacing(*paths: Path, force: bool) -> AbstractContextManager[list[Path]]:
    """Drafts of `paths`, as `whole_files` gives them. `force` keeps nobody's old file."""
    return whole_files(*paths, is_expendable=lambda path: force or is_ours(path))


def is_ours(path: Path) -> bool:
    try:
        with hushed():  # about odd EXIF data
            software, description = _software_and_description(path)
    except Exception:  # decoders raise all kinds; whatever cannot be read is worth keeping
        return False
    if software:
        return bool(_ANY_VERSION.fullmatch(software.strip("\0 ")))
    # The first release left only its note of the layout.
    return description in map(layouts.description_of, layouts.GRIDS)


def _software_and_description(path: Path) -> tuple[str, str]:
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
    if head[4:12] == b"ftypisom":
        return _mp4_encoder(path), ""
    kind = file_format(path)
    if kind in _FROM_HEAD:
        return _FROM_HEAD[kind](head).decode("latin-1"), ""
    if kind == "bmp":
        return _bmp_trailer(path, head).decode("latin-1"), ""
    try:
        return _from_pillow(path, kind)
    except Exception:  # it opens neither OpenEXR nor a TIFF of float colours
        if kind not in ("exr", "tif"):
            raise
    spec = read_spec(path)
    return spec.get_string_attribute("Software"), spec.get_string_attribute("ImageDescription")


def _from_pillow(path: Path, kind: str) -> tuple[str, str]:
    with open_image(path, kind) as image:
        if kind in ("gif", "tga"):
            return image.info.get("comment" if kind == "gif" else "id_section", b"").decode(), ""
        exif = Image.Image.getexif(image)  # PNG's own method would decode the pixels
        texts = image.info  # where a PNG's text chunks are
        return (
            texts.get("Software") or exif.get(ExifTags.Base.Software, ""),
            exif.get(ExifTags.Base.ImageDescription) or texts.get("Description", ""),
        )


def _mp4_encoder(path: Path) -> str:
    import av

    with path.open("rb") as file, av.open(file, "r", format="mp4") as video:
        return str(video.metadata.get("encoder", ""))


def _bmp_trailer(path: Path, head: bytes) -> bytes:
    (pixels_start,), (pixels_length,) = (struct.unpack_from("<I", head, at) for at in (10, 34))
    with path.open("rb") as file:
        file.seek(pixels_start + pixels_length)
        return file.read(_HEAD_BYTES)


def _found(pattern: bytes, head: bytes) -> bytes:
    return b" ".join(re.findall(pattern, head))  # of two names, one is another program's


_FROM_HEAD: dict[str, Callable[[bytes], bytes]] = {
    "dds": lambda head: head[SOFTWARE_FIELD],
    "ktx2": partial(_found, rb"KTXwriter\0([^\0]*)"),
    "hdr": lambda head: _found(rb"\nSOFTWARE=(.*)", head.partition(b"\n\n")[0]),
}
