"""Video files, read and written by PyAV. Only this file and `timing` can do without that package.

reading   `clip` opens a file, `reader` finds its frames, and `frame` turns one into a picture
times     `timeline` gives each of the file's `packets` its true time, and `decoder` each frame
writing   `writer` encodes frames at the times in a `timing`, and `sound` adds the sound;
          `failure` finds FFmpeg's reason for an error
tags      `spherical` reads what a file says of its layout, and `tags` its date, author and place
files     `mp4_boxes` and `matroska` do with those containers what PyAV cannot
"""

import re
from importlib.util import find_spec
from pathlib import Path

from ...base.errors import SkyError
from ...base.memory import check_memory
from ...base.packages import require

VIDEO_SUFFIXES = {".mp4", ".m4v", ".mov", ".mkv", ".webm", ".avi", ".m2ts", ".360", ".insv"}
# FFmpeg's name for each container, and its first bytes. FFmpeg is never left to guess, as it might
# choose a playlist, and then open the files or addresses that it names.
_SIGNATURES = {
    "mov": rb"....(?:ftyp(?!crx )|moov|mdat|wide|free)",
    "matroska": rb"\x1aE\xdf\xa3",
    "avi": rb"RIFF....AVI ",
    "mpegts": rb"(?:G.{187}){3}|(?:....G.{187}){3}",
}


def container_of(start: bytes) -> str | None:
    """Return the container of a video whose first 600 bytes these are, or None."""
    matches = (name for name, each in _SIGNATURES.items() if re.match(each, start, re.DOTALL))
    return next(matches, None)


def has_pyav() -> bool:
    return find_spec("av") is not None


def require_pyav(name: object) -> None:
    require("av", f"{name}: video")


def check_mp4(path: Path, size: tuple[int, int], frame_count: int, size_option: str) -> None:
    """Raise unless such a video can be written. Call it before long work."""
    width, height = size
    # x264 takes no more than 16384 pixels a side, and FFmpeg no frame of 2 GB at 8 bytes a pixel.
    if max(size) > 16384:
        limit = "16384 pixels a side that .mp4 holds"
    elif width * height > 16254**2:
        limit = f"{16254**2:,} pixels that a frame of .mp4 holds"
    else:
        # The encoder looks 40 frames ahead, and keeps each at 1.5 bytes a pixel or more.
        needed_bytes = width * height * (12 + 1.5 * min(frame_count, 40))
        check_memory(f"{path}: encoding {width}x{height}", needed_bytes, f"lower {size_option}")
        require_pyav(path)
        return
    raise SkyError(f"{path}: {width}x{height} is past the {limit}; lower {size_option}")
