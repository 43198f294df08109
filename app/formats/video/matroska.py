"""Reading from Matroska or WebM what PyAV does not report: its length, and a mesh projection.

The file is a tree of elements, each with an ID, a length and its content (RFC 9559).
"""

from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

_SEGMENT, _CLUSTER = 0x18538067, 0x1F43B675
# Segment, Tracks, TrackEntry, Video, Projection and ProjectionType, each inside the one before.
_PROJECTION_TYPE = (_SEGMENT, 0x1654AE6B, 0xAE, 0xE0, 0x7670, 0x7671)
_MESH = 3


def is_cut_off(path: Path) -> bool:
    """Tell whether the file is shorter than it says."""
    size = path.stat().st_size
    with path.open("rb") as file:
        return any(kind == _SEGMENT and end > size for kind, end in _elements(file, size))


def count_files(path: Path) -> int:
    """Return how many Matroska files were concatenated to make this one."""
    with path.open("rb") as file:
        return sum(kind == _SEGMENT for kind, _ in _elements(file, path.stat().st_size))


def has_mesh(path: Path) -> bool:
    with path.open("rb") as file:
        return _MESH in _numbers_at(file, path.stat().st_size, _PROJECTION_TYPE)


def _numbers_at(file: BinaryIO, end: int, route: tuple[int, ...]) -> Iterator[int]:
    for kind, child_end in _elements(file, end):
        if kind == _CLUSTER:  # the frames begin
            return
        if route == (kind,):
            yield int.from_bytes(file.read(min(child_end - file.tell(), 8)))
        elif kind == route[0]:
            yield from _numbers_at(file, min(child_end, end), route[1:])


def _elements(file: BinaryIO, end: int) -> Iterator[tuple[int, int]]:
    """Yield each element's ID and where it ends, with the file at the start of its content."""
    while file.tell() < end and (kind := _field(file)) and (length := _field(file)):
        all_ones = 2 ** (7 * len(length)) - 1  # which means that the length is not known
        byte_count = int.from_bytes(length) & all_ones
        element_end = end if byte_count == all_ones else file.tell() + byte_count
        yield int.from_bytes(kind), element_end
        file.seek(min(element_end, end))


def _field(file: BinaryIO) -> bytes:
    """Read a number whose leading zero bits say how many more bytes it has."""
    first = file.read(1)
    return first + file.read(8 - first[0].bit_length()) if first.strip(b"\0") else b""
