"""Wavefront OBJ: its vertices, normals and polygons."""

import re
from array import array
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ...arrays import Floats
from ...base.errors import SkyError
from ..mesh_limits import check_obj, check_triangles, obj_encoding
from .polygons import triangulate


def read(path: Path) -> tuple[Floats, Floats]:
    check_obj(path)
    # OBJ counts from 1, so row 0 can stand for "no normal".
    vectors = {"v": array("d", [np.nan] * 3), "vn": array("d", [0] * 3)}
    indices, sizes = {"v": array("q"), "vn": array("q")}, array("q")
    for number, (keyword, *values) in _statements(path):
        try:
            if keyword in vectors:
                x, y, z = map(_number, values[:3])
                vectors[keyword].extend((x, y, z))
            elif keyword == "f":
                sizes.append(len(values))
                for corner in values:
                    position, _, normal, *_ = (*corner.split("/"), "", "")
                    indices["v"].append(_index(position, len(vectors["v"]) // 3))
                    indices["vn"].append(_index(normal or "0", len(vectors["vn"]) // 3))
        except ValueError:
            expected = "whole numbers" if keyword == "f" else "three numbers"
            raise SkyError(
                f"{path}: line {number} should have {expected} after '{keyword}'; export it again"
            ) from None

    positions, normals = (np.reshape(each, (-1, 3)) for each in vectors.values())
    position_at, normal_at = (np.array(each) for each in indices.values())
    if ((position_at < 1) | (position_at >= len(positions))).any():
        raise SkyError(f"{path}: a face uses a vertex that the file lacks; export it again")
    normal_at[(normal_at < 0) | (normal_at >= len(normals))] = 0
    check_triangles(path, sum(max(size - 2, 0) for size in sizes))
    triangles = triangulate(positions[position_at], np.array(sizes))
    return positions[position_at[triangles]], normals[normal_at[triangles]]


def _statements(path: Path) -> Iterator[tuple[int, list[str]]]:
    """Yield each statement's last line number and its words. A backslash continues a line."""
    with path.open(encoding=obj_encoding(path), errors="replace") as file:
        words: list[str] = []
        for number, line in enumerate(file, 1):
            text = line.partition("#")[0].rstrip()
            words += text.removesuffix("\\").split()
            if words and not (text.endswith("\\") and words[0] in ("v", "vn", "f")):
                yield number, words
                words = []


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        # Some exporters write a decimal comma, as in 0,5. None uses commas to group thousands.
        return float(re.sub(r"^([-+]?\d*),(?=\d)", r"\1.", text))


def _index(text: str, rows_so_far: int) -> int:
    """Return an absolute index. A negative one counts back from the last row read so far."""
    index = int(text)
    return index + rows_so_far if index < 0 else index
