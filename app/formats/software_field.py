"""Reading the field in which a file names the program that wrote it.

Each function returns that name and the file's description. Either may be empty.
"""

import re
import struct
from pathlib import Path

from PIL import ExifTags, Image

from .dds_header import SOFTWARE_FIELD
from .oiio_reader import read_spec
from .pillow_reader import open_image

_HEAD_BYTES = 4096
# These formats have one text field, so we store the description as its second line.
SHARING_ONE_FIELD = ("Bmp", "Gif", "Tga")


def in_tags(plugin: str, path: Path) -> tuple[str, str]:
    """Read the software name and description from a format that Pillow opens."""
    if plugin == "Bmp":
        return _two_lines(_after_bmp_pixels(path))
    try:
        image = open_image(path, plugin)
    except Exception:
        if plugin != "Tiff":
            raise
        return in_attributes(path)  # Pillow cannot open float RGB TIFFs
    with image:
        if field := {"Gif": "comment", "Tga": "id_section"}.get(plugin):
            return _two_lines(image.info.get(field, b"").decode("latin-1"))
        exif = Image.Image.getexif(image)  # PNG's own method would decode the pixels
        texts = image.info  # where a PNG's text chunks are
        software = texts.get("Software") or exif.get(ExifTags.Base.Software, "")
        description = exif.get(ExifTags.Base.ImageDescription) or texts.get("Description", "")
        return str(software), str(description)  # a damaged tag may hold bytes or numbers


def in_attributes(path: Path) -> tuple[str, str]:
    spec = read_spec(path)
    return spec.get_string_attribute("Software"), spec.get_string_attribute("ImageDescription")


def in_radiance(path: Path) -> tuple[str, str]:
    header = _head(path).partition(b"\n\n")[0]
    return _all_found(rb"\nSOFTWARE=(.*)", header), _all_found(rb"\nDESCRIPTION=(.*)", header)


def in_dds(path: Path) -> tuple[str, str]:
    return _head(path)[SOFTWARE_FIELD].decode("latin-1"), ""


def in_ktx2(path: Path) -> tuple[str, str]:
    return _all_found(rb"KTXwriter\0([^\0]*)", _head(path)), ""


def _two_lines(text: str) -> tuple[str, str]:
    first, _, rest = text.partition("\n")
    return first, rest


def _after_bmp_pixels(path: Path) -> str:
    (start,), (length,) = (struct.unpack_from("<I", _head(path).ljust(38), at) for at in (10, 34))
    return _head(path, start + length).decode("latin-1")


def _head(path: Path, start: int = 0) -> bytes:
    with path.open("rb") as file:
        file.seek(start)
        return file.read(_HEAD_BYTES)


def _all_found(pattern: bytes, head: bytes) -> str:
    """Join every match. If there are two names, another program has written the file too."""
    return b" ".join(re.findall(pattern, head)).decode("latin-1")
