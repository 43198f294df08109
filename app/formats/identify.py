"""Telling a file's format from its first bytes, as its suffix is often wrong."""

import re
from pathlib import Path

from ..base.errors import SkyError
from ..base.spelling import listed
from .format import Format
from .picture import Picture, unreadable
from .table import FORMATS, IMAGE_SUFFIXES
from .video import container_of

UNREAD_SUFFIXES = {".pvr", ".astc", ".pkm", ".crn", ".jxl", ".jp2", ".jxr", ".ppm"}

_LOOKALIKES = {
    rb"....ftypcrx |FUJIFILMCCD|IIRO|IIU\0": "is a camera's raw file; develop it to JPEG or TIFF",
    rb"....ftyp|\x1aE\xdf\xa3": "is a video; give it as a file of its own",
    rb"(?:\xef\xbb\xbf)?#EXTM3U|ffconcat|.*<MPD": "is a playlist; give the video file itself",
    rb"ID3|fLaC|RIFF....WAVE": "is sound, and has no picture; give a 360° video or photo",
    rb"OggS|FLV\x01|\0\0\x01\xba|0&\xb2u": "is a kind of video that is not read; save it as MP4",
    rb"\xff\x0a|....JXL ": "is a JPEG XL image, which is not read; export it as JPEG or PNG",
    rb"PVR\x03|\x03RVP|.{44}PVR!": (
        "is a PowerVR texture (PVR), which is not read; save it as KTX or PNG with PVRTexTool"
    ),
    rb"\x86\x16\x87\x96\xf6\xd6\x96\x36": (
        "is a Babylon.js environment (.env), which is not read; "
        "give the .hdr, .exr or .dds that it was made from"
    ),
    rb"\x13\xab\xa1\x5c": "is a bare ASTC image, which is not read; unpack it with `astcenc -ds`",
    rb"PKM [12]0": "is a PKM texture, which is not read; unpack it with `etc1tool --decode`",
    rb"Hx\0": "is a Crunch texture, which is not read; save it as DDS with `crunch`",
    rb"GST[2L]|GDST|GD3T|RS[RC]C": (
        "is a resource that Godot imported, which is not read; give the project's own image"
    ),
    rb"Unity(?:FS|Web|Raw)|\xc1\x83\x2a\x9e": (
        "is a Unity or Unreal asset, which is not read; export the texture from the editor"
    ),
    rb"XNB[a-z]": "is an XNA or MonoGame asset (XNB), which is not read; give its source image",
    rb"\0\0\0\x0cjP  |\xff\x4f\xff\x51": "is a JPEG 2000 image, which is not read; save it as PNG",
    rb"II\xbc": "is a JPEG XR image, which is not read; export it as OpenEXR or PNG",
    rb"P[1-7]\s": "is a Netpbm image, which is not read; export it as PNG",
    rb"8BPS": "is a Photoshop document, which is not read; export it as PNG or TIFF",
    rb"PK\x03\x04|7z\xbc\xaf|Rar!|\x1f\x8b": "is an archive, not an image; unpack it first",
    rb"version https://git-lfs": "is a Git LFS pointer, not an image; run `git lfs pull`",
    rb"(?i)\s*<(?:!doctype )?html": "is a web page, not an image; download the image itself",
}


def pictures_in(path: Path, max_pixels: int) -> list[Picture]:
    """Return one picture, or the six faces of a cube map texture. No pixels are decoded yet."""
    return format_of(path).read(path, max_pixels)


def format_of(path: Path) -> Format:
    """Return the format of an image or texture file. Anything else raises SkyError."""
    try:
        if not path.is_file():  # reading a pipe could wait for ever
            raise SkyError(f"{path}: is not a regular file; give an image or a folder of faces")
        with path.open("rb") as file:
            start = file.read(64)
    except OSError as error:
        raise unreadable(path, error) from error
    if not start:
        raise SkyError(f"{path}: the file is empty; download or export it again")
    for each in FORMATS:
        if re.match(each.signature, start, re.DOTALL):
            return each
    for signature, complaint in _LOOKALIKES.items():
        if re.match(signature, start, re.DOTALL):
            raise SkyError(f"{path}: {complaint}")
    known = listed([each.name for each in FORMATS], "or")
    raise SkyError(f"{path}: is not an image in a known format; use {known}")


def video_container_of(path: Path) -> str | None:
    """Return FFmpeg's name for a video's container, or None if the file is not a video."""
    try:
        if not path.is_file():
            return None
        with path.open("rb") as file:
            start = file.read(600)
    except OSError:
        return None
    # HEIC and AVIF images begin as an MP4 does.
    is_image = any(re.match(each.signature, start, re.DOTALL) for each in FORMATS)
    return None if is_image else container_of(start)


def looks_like_image(path: Path) -> bool:
    """Tell whether a file has an image's suffix or an image's first bytes.

    The suffix is enough, so that a broken `px.jpg` is reported instead of skipped.
    """
    if path.suffix.lower() in IMAGE_SUFFIXES | UNREAD_SUFFIXES:
        return not path.is_dir()
    try:
        return bool(format_of(path))
    except SkyError:
        return False
