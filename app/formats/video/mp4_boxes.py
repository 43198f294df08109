"""What PyAV cannot do with an MP4: tell that it is cut off, and write spherical metadata.

An MP4 is a tree of boxes, each with a length and a four-letter type. The index, `moov`, comes first
and holds the position of every frame, so it must not change in length. The writer therefore leaves
`PADDING` in it as a comment, and that is swapped here for the boxes of Google's Spherical Video
specification: version 2, and version 1 too for older players.
"""

import struct
from collections.abc import Iterator
from pathlib import Path

from ...base.version import SOFTWARE
from ...layouts.equirect import Equirect
from ...layouts.grids import WIDE_GRID
from ...layouts.layout import SkyLayout

PADDING = " " * 1024
_COMMENT = b"\xa9cmt"
# The boxes to look into, and how many bytes of their own they have before their children.
_PARENTS = dict.fromkeys([b"moov", b"trak", b"mdia", b"minf", b"stbl", b"udta", b"ilst"], 0)
_PARENTS |= {b"meta": 4, b"stsd": 8, b"avc1": 78}
_VERSION_1 = (
    bytes.fromhex("ffcc8263f8554a938814587a02521fdd")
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
    if kind == b"avc1":  # they belong right after the codec's own box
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
