"""STL, as text or binary. Its normals are those of flat triangles, so they are not read."""

import codecs
import re
from pathlib import Path

import numpy as np

from ...arrays import Floats
from ..mesh_limits import check_stl

_HEADER_BYTES = 84  # any 80 bytes, then the count of triangles
_TRIANGLE = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])
_VERTEX = re.compile(rb"\bvertex\s+(\S+)\s+(\S+)\s+(\S+)", re.IGNORECASE)
_NAME = re.compile(
    rb"(?:^|\r)[ \t]*(?:end)?solid\b(?:(?!facet\s+normal)[^\r\n])*", re.IGNORECASE | re.MULTILINE
)


def read(path: Path) -> tuple[Floats, Floats]:
    check_stl(path)
    corners = _corners(path.read_bytes()).astype(float)
    return corners, np.zeros_like(corners)


def _corners(data: bytes) -> Floats:
    # Binary files may start with "solid" too, so the length tells the two kinds apart.
    count = int.from_bytes(data[80:_HEADER_BYTES], "little")
    if len(data) == _HEADER_BYTES + count * _TRIANGLE.itemsize:
        return np.frombuffer(data, _TRIANGLE, offset=_HEADER_BYTES)["corners"]
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = data.decode("utf-16").encode()
    data = _NAME.sub(b"", data.removeprefix(codecs.BOM_UTF8))  # a solid may be called "vertex"
    return np.array(_VERTEX.findall(data), float).reshape(-1, 3, 3)
