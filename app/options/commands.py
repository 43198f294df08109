"""The options that are not part of a picture, declared once for the command line and the API.

`scene/options.py` has those that are.
"""

from collections.abc import Mapping
from typing import Any

from ..sky.load import DEFAULT_MAX_PIXELS, LAYOUTS
from .kinds import Choice, Count, Flag, Number, Option, Size, Text
from .picture import OPTIONS

DEFAULT_SIZE = (1280, 720)

READING: dict[str, Option] = {
    "layout": Choice("reading a sky", "overrides what is detected", tuple(LAYOUTS)),
    "face_order": Text(
        "reading a sky", "of a strip or a numbered set, as in pz,px,nz,nx,py,ny", metavar="LIST"
    ),
    "max_pixels": Count(
        "reading a sky", f"refuse a larger sky (default: {DEFAULT_MAX_PIXELS:,})", metavar="N"
    ),
}

ADAPTER: dict[str, Option] = {
    "adapter": Text("output", "part of its name: vulkan, opengl, nvidia", metavar="TEXT"),
}

FRAME: dict[str, Option] = {
    "size": Size("output", "in pixels (default: 1280x720)", metavar="WxH"),
    "time": Number("output", "of the first frame, in seconds (default: 0)", metavar="S"),
}

WINDOW: dict[str, Option] = {
    "frames": Count("output", "close the window after this many frames", metavar="N"),
}

WRITING: dict[str, Option] = {
    "force": Flag("output", "replace an existing file without keeping a copy"),
}

RECORDING: dict[str, Option] = {
    "duration": Number("output", "of a recording (default: 10)", 0.001, 86400, metavar="S"),
    "fps": Number("output", "of a recording (default: 30)", 0.1, 240, metavar="N"),
}

CONVERTING: dict[str, Option] = {
    "to": Choice(
        "output",
        "default: faces if OUT has no suffix, else equirect",
        ("faces", "cross", "vertical-cross", "strip", "3x2", "equirect"),
    ),
    "face_size": Count("output", "default: keeps the detail", 32768, metavar="N"),
    "width": Count("output", "of a panorama (default: keeps the detail)", 131072, metavar="N"),
    "format": Text("output", "of faces, such as jpg or exr (default: the input's)", metavar="EXT"),
    "quality": Count("output", "of JPEG, WebP and AVIF", 100, metavar="N"),
    "prefilter": Choice("output", "light for an engine, as DDS or KTX2", ("specular", "diffuse")),
    "sky_rotation": OPTIONS["sky_rotation"],
    "exposure": OPTIONS["exposure"],
    "tonemap": OPTIONS["tonemap"],
}


def pick(values: Mapping[str, Any], declared: Mapping[str, Option]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if name in declared}
