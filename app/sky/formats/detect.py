"""Telling a file's format from its first bytes. Suffixes often lie."""

import re
from pathlib import Path

from ...base.errors import SkyError

# Each format is named by its usual suffix.
_SIGNATURES = {
    "jpg": rb"\xff\xd8\xff",
    "png": rb"\x89PNG",
    "webp": rb"RIFF....WEBP",
    "avif": rb"....ftyp(?:....){0,8}avi[fs]",
    "heic": rb"....ftyp(?:hei|hev|mif1|msf1)",
    "tif": rb"II[*+]\0|MM\0[*+]",
    "bmp": rb"BM.{12}[\x0c\x28\x34\x38\x40\x6c\x7c]\0\0\0",
    "gif": rb"GIF8[79]a",
    "hdr": rb"#\?",
    "exr": rb"v/1\x01",
    "dds": rb"DDS ",
    "ktx": rb"\xabKTX 11",
    "ktx2": rb"\xabKTX 20",
    "pfm": rb"P[Ff]\s",
    "vtf": rb"VTF\0",
    "basis": rb"sB..M\0",
    # TGA has no signature: this matches a header with a valid image type and bit depth.
    "tga": rb".(?:\0[\x02\x03\x0a\x0b]|\x01[\x01\x09]).{13}[\x01\x08\x0f\x10\x18\x20]",
}
IMAGE_SUFFIXES = {
    f".{name}" for name in (*_SIGNATURES, "jpeg", "heif", "hif", "tiff", "pic", "rgbe")
}
UNREAD_SUFFIXES = {".pvr", ".astc", ".pkm", ".crn", ".jxl", ".jp2", ".jxr", ".ppm"}

_LOOKALIKES = {
    rb"....ftypcrx |FUJIFILMCCD|IIRO|IIU\0": "is a camera's raw file; develop it to JPEG or TIFF",
    rb"....ftyp|\x1aE\xdf\xa3": "is a video, not an image; save one frame of it as JPEG or PNG",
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


def file_format(path: Path) -> str:
    """The format of an image or texture file. Anything else raises SkyError."""
    try:
        if not path.is_file():  # reading a pipe could wait for ever
            raise SkyError(f"{path}: is not a regular file; give an image or a folder of faces")
        with path.open("rb") as file:
            start = file.read(64)
    except OSError as error:
        raise unreadable(path, error) from error
    if not start:
        raise SkyError(f"{path}: the file is empty; download or export it again")
    for name, signature in _SIGNATURES.items():
        if re.match(signature, start, re.DOTALL):
            return name
    for signature, complaint in _LOOKALIKES.items():
        if re.match(signature, start, re.DOTALL):
            raise SkyError(f"{path}: {complaint}")
    raise SkyError(
        f"{path}: is not an image in a known format; "
        "use JPEG, PNG, WebP, AVIF, HEIC, TIFF, TGA, BMP, Radiance HDR, OpenEXR, DDS or KTX"
    )


def looks_like_image(path: Path) -> bool:
    """By suffix or content, so that a broken `px.jpg` is reported rather than passed over."""
    if path.suffix.lower() in IMAGE_SUFFIXES | UNREAD_SUFFIXES:
        return not path.is_dir()
    try:
        return bool(file_format(path))
    except SkyError:
        return False


def unreadable(path: Path, error: OSError) -> SkyError:
    return SkyError(f"{path}: cannot be read ({error.strerror}); check the path and permissions")
