"""Detecting a truncated MP4, and reading and writing its spherical metadata. PyAV does neither.

An MP4 is a tree of boxes, each with a length and a four-letter type. The index, `moov`, comes first
and holds the position of every frame, so it must not change in length. The writer therefore leaves
`PADDING` in it as a comment, and that is swapped here for the boxes of Google's Spherical Video
specification: version 2, and version 1 too for older players.
"""

import struct
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from ...base.version import SOFTWARE
from ...layouts.equirect import Equirect
from ...layouts.grids import WIDE_GRID
from ...layouts.layout import SkyLayout

PADDING = " " * 1024
_COMMENT = b"\xa9cmt"
# The boxes to look into, and how many bytes of their own they have before their children.
_PARENTS = dict.fromkeys([b"moov", b"trak", b"mdia", b"minf", b"stbl", b"udta", b"ilst"], 0)
_PARENTS |= {b"meta": 4, b"stsd": 8, b"avc1": 78}
# The same, for the boxes that lead to the spherical ones. A sample entry, under `stsd`, is named
# for its codec.
_SPHERICAL_PARENTS = dict.fromkeys(
    [b"moov", b"trak", b"mdia", b"minf", b"stbl", b"sv3d", b"proj"], 0
)
_SPHERICAL_PARENTS[b"stsd"] = 8
_SAMPLE_ENTRY_BYTES = 78
_LONGEST_XML_BYTES = 2**16
_VERSION_1_ID = bytes.fromhex("ffcc8263f8554a938814587a02521fdd")
_VERSION_1 = (
    _VERSION_1_ID
    + (
        '<?xml version="1.0"?><rdf:SphericalVideo '
        'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" '
        'xmlns:GSpherical="http://ns.google.com/videos/1.0/spherical/">'
        "<GSpherical:Spherical>true</GSpherical:Spherical>"
        "<GSpherical:Stitched>true</GSpherical:Stitched>"
        f"<GSpherical:StitchingSoftware>{SOFTWARE}</GSpherical:StitchingSoftware>"
        "<GSpherical:ProjectionType>equirectangular</GSpherical:ProjectionType>"
        "</rdf:SphericalVideo>"
    ).encode()
)


def is_cut_off(path: Path) -> bool:
    """Tell whether a box of frames, or of their index, runs past the end of the file."""
    size, start = path.stat().st_size, 0
    with path.open("rb") as file:
        while start + 16 <= size:
            file.seek(start)
            length, kind, long_length = struct.unpack(">I4sQ", file.read(16))
            length = long_length if length == 1 else length
            if length < 8 or (start := start + length) > size:  # 0 means "all the rest"
                return length >= 8 and kind in (b"mdat", b"moof", b"moov")
    return False


def spherical_boxes(path: Path) -> dict[bytes, bytes]:
    """Return the start of each spherical box, by its type. Version 1's XML is under `uuid`."""
    found: dict[bytes, bytes] = {}

    def search(file: BinaryIO, end: int, parents: tuple[bytes, ...]) -> None:
        for kind, box_end in _boxes_in(file, end):
            if kind in (b"st3d", b"equi", b"mshp", b"ytmp", b"uuid"):
                content = file.read(min(box_end - file.tell(), _LONGEST_XML_BYTES))
                if kind != b"uuid" or content.startswith(_VERSION_1_ID):
                    found.setdefault(kind, content)
            elif parents[-1:] == (b"stsd",):
                file.seek(_SAMPLE_ENTRY_BYTES, 1)
                search(file, box_end, (*parents, kind))
            elif kind in _SPHERICAL_PARENTS and kind not in parents:
                file.seek(_SPHERICAL_PARENTS[kind], 1)
                search(file, box_end, (*parents, kind))

    with path.open("rb") as file:
        search(file, path.stat().st_size, ())
    return found


def _boxes_in(file: BinaryIO, end: int) -> Iterator[tuple[bytes, int]]:
    """Yield each whole box's type and where it ends, with the file at the start of its content."""
    while (start := file.tell()) + 8 <= end:
        length, kind = struct.unpack(">I4s", file.read(8))
        length = int.from_bytes(file.read(8)) if length == 1 else length
        if not file.tell() <= start + length <= end:
            return
        yield kind, start + length
        file.seek(start + length)


def has_spherical_tags(layout: SkyLayout) -> bool:
    return isinstance(layout, Equirect) or layout is WIDE_GRID


def add_spherical_tags(path: Path, layout: SkyLayout) -> None:
    with path.open("r+b") as file:
        while (header := struct.unpack(">I4s", file.read(8)))[1] != b"moov":
            file.seek(header[0] - 8, 1)
        start, old = file.tell() - 8, file.read(header[0] - 8)
        new = _rebuilt(b"moov", old, layout)
        file.seek(start)
        file.write(new + _box(b"free", bytes(len(old) - len(new))))


def _rebuilt(kind: bytes, content: bytes, layout: SkyLayout) -> bytes:
    if kind == _COMMENT:
        return b""
    if kind not in _PARENTS:
        return _box(kind, content)
    own, children = content[: _PARENTS[kind]], list(_children(content[_PARENTS[kind] :]))
    parts = [_rebuilt(*child, layout) for child in children]
    if kind == b"avc1":  # the spherical boxes go right after the codec's configuration box
        parts.insert(1, _version_2(layout))
    if kind == b"trak" and layout == Equirect() and any(b"sv3d" in part for part in parts):
        parts.append(_box(b"uuid", _VERSION_1))
    return _box(kind, own, *parts)


def _version_2(layout: SkyLayout) -> bytes:
    version = bytes(4)
    projection = _box(b"cbmp", version, bytes(8))
    if isinstance(layout, Equirect):
        bottom, right = 1 - layout.top - layout.height, 1 - layout.left - layout.width
        bounds = (round(each * 2**32) for each in (layout.top, bottom, layout.left, right))
        projection = _box(b"equi", version, struct.pack(">4I", *bounds))
    header = _box(b"svhd", version, SOFTWARE.encode(), b"\0")
    level = _box(b"prhd", version, bytes(12))
    return _box(b"sv3d", header, _box(b"proj", level, projection))


def _children(data: bytes) -> Iterator[tuple[bytes, bytes]]:
    start = 0
    while start < len(data):
        length, kind = struct.unpack_from(">I4s", data, start)
        yield kind, data[start + 8 : start + length]
        start += length


def _box(kind: bytes, *parts: bytes) -> bytes:
    content = b"".join(parts)
    return struct.pack(">I4s", 8 + len(content), kind) + content
