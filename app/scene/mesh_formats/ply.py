"""Stanford PLY, as text or binary: tables whose rows hold numbers, and lists of any length."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...arrays import Floats
from ..mesh_limits import check_triangles
from .polygons import Indices, triangulate

_TYPES = {
    "char": "i1", "uchar": "u1", "short": "i2", "ushort": "u2",
    "int": "i4", "uint": "u4", "float": "f4", "double": "f8",
}  # fmt: skip
_BYTE_ORDERS: dict[str, Any] = {"binary_little_endian": "<", "binary_big_endian": ">", "ascii": ""}
_END_OF_HEADER = re.compile(rb"[\r\n][ \t]*end_header[ \t]*(?:\r\n?|\n)")


class Property(NamedTuple):
    name: str
    dtype: np.dtype[Any]
    length_dtype: np.dtype[Any] | None  # a list starts with its length


class Column(NamedTuple):
    values: NDArray[Any]  # of all the rows, end to end
    lengths: Indices


@dataclass
class Element:
    rows: int
    properties: list[Property] = field(default_factory=list)


def read(path: Path) -> tuple[Floats, Floats]:
    header, *body = _END_OF_HEADER.split(path.read_bytes(), maxsplit=1)
    if not body:
        raise ValueError("it has no PLY header")
    is_text, elements = _header(header.decode(errors="replace"))
    kind = "tristrips" if elements.get("tristrips", Element(0)).rows else "face"
    face_count = elements.get(kind, Element(0)).rows
    if not face_count:
        return np.empty((0, 3, 3)), np.empty((0, 3, 3))
    check_triangles(path, face_count)

    # Text is turned into a binary body in which every number is a double.
    data = np.fromstring(body[0], sep=" ").tobytes() if is_text else body[0]
    tables: dict[str, dict[str, Column]] = {}
    offset = 0
    for name, element in elements.items():
        if not {"vertex", kind} <= tables.keys():
            tables[name], offset = _table(data, offset, element)

    vertex = tables["vertex"]
    indices, sizes = tables[kind][_corner_list(elements[kind])]
    if kind == "tristrips":
        indices = _from_strips(np.insert(indices.astype(np.intp), np.cumsum(sizes), -1))
        sizes = np.full(len(indices) // 3, 3)
    check_triangles(path, int(np.maximum(sizes - 2, 0).sum()))
    positions = np.stack([vertex[axis].values for axis in "xyz"], axis=-1, dtype=float)
    if {"nx", "ny", "nz"} <= vertex.keys():
        normals = np.stack([vertex[f"n{axis}"].values for axis in "xyz"], axis=-1, dtype=float)
    else:
        normals = np.zeros_like(positions)
    if not ((indices >= 0) & (indices < len(positions))).all():
        raise ValueError("a face uses a vertex that the file lacks")
    indices = indices.astype(np.intp)
    triangles = indices[triangulate(positions[indices], sizes)]
    return positions[triangles], normals[triangles]


def _corner_list(faces: Element) -> str:
    """Return the name of the property that lists each face's vertex indices.

    Exporters name it differently, and another list, such as texture coordinates, may come first.
    """
    lists = [each.name for each in faces.properties if each.length_dtype]
    if not lists:
        raise ValueError("its faces list no corners")
    return next((name for name in lists if name.startswith("vertex_ind")), lists[0])


def _from_strips(indices: Indices) -> Indices:
    """Convert triangle strips to three indices for each triangle.

    −1 ends a strip. Within a strip, every other triangle winds backwards and is flipped here.
    """
    at = np.arange(len(indices))
    within_strip = at - np.maximum.accumulate(np.where(indices < 0, at + 1, 0))
    last = at[within_strip >= 2, None]
    return indices[last - np.where(within_strip[last] % 2, (1, 2, 0), (2, 1, 0))].ravel()


def _header(text: str) -> tuple[bool, dict[str, Element]]:
    byte_order: Any = ""
    elements = {}

    def dtype(name: str) -> np.dtype[Any]:
        stored = np.dtype(_TYPES.get(name, name))
        if stored.kind not in "iufb":  # numpy would take the bytes of an "object" for a pointer
            raise ValueError(f"{name!r} is not a type of number")
        return stored.newbyteorder(byte_order) if byte_order else np.dtype(float)

    for line in text.splitlines():
        match line.split():
            case ["format", encoding, *_]:
                byte_order = _BYTE_ORDERS[encoding]
            case ["element", name, rows]:
                element = elements[name] = Element(int(rows))
            case ["property", "list", length_type, item_type, name]:
                element.properties.append(Property(name, dtype(item_type), dtype(length_type)))
            case ["property", item_type, name]:
                element.properties.append(Property(name, dtype(item_type), None))
    return not byte_order, elements


def _table(data: bytes, offset: int, element: Element) -> tuple[dict[str, Column], int]:
    """Return an element's columns by name, and the offset at which its data ends."""
    if not element.rows or not element.properties:
        return {}, offset
    starts = _row_starts(data, offset, element)
    columns = {}
    for name, dtype, length_dtype in element.properties:
        lengths = np.ones(len(starts), np.intp)
        if length_dtype:
            lengths = _at_every_byte(data, length_dtype)[starts].astype(np.intp)
            starts = starts + length_dtype.itemsize
        ends = starts + lengths * dtype.itemsize
        if ends[-1] > len(data):
            raise ValueError("it is cut short")
        within_row = np.arange(lengths.sum()) - np.repeat(np.cumsum(lengths) - lengths, lengths)
        places = np.repeat(starts, lengths) + within_row * dtype.itemsize
        columns[name], starts = Column(_at_every_byte(data, dtype)[places], lengths), ends
    return columns, int(starts[-1])


def _row_starts(data: bytes, offset: int, element: Element) -> Indices:
    """Return each row's byte offset. Rows with lists vary in length, so are walked one by one."""
    if not any(each.length_dtype for each in element.properties):
        row_bytes = sum(each.dtype.itemsize for each in element.properties)
        if offset + element.rows * row_bytes > len(data):
            raise ValueError("it is cut short")
        return offset + row_bytes * np.arange(element.rows)
    steps = [
        (dtype.itemsize, _at_every_byte(data, length_dtype) if length_dtype else None)
        for _, dtype, length_dtype in element.properties
    ]
    starts = []
    for _ in range(element.rows):
        starts.append(offset)
        for item_bytes, lengths in steps:
            if lengths is None:
                offset += item_bytes
            elif offset < len(lengths) and (length := lengths.item(offset)) >= 0:
                offset += lengths.itemsize + int(length) * item_bytes
            else:
                raise ValueError("it is cut short")
    return np.array(starts, np.intp)


def _at_every_byte(data: bytes, dtype: np.dtype[Any]) -> NDArray[Any]:
    """Return a view of `data` in which item i is the number that starts at byte i."""
    return np.ndarray(len(data) - dtype.itemsize + 1, dtype, data, strides=(1,))
