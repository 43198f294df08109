"""How large a mesh file may be, checked before the mesh is built.

A small file can stand for a huge mesh: glTF stores a shape once and places it many times.
"""

import codecs
import json
import re
import struct
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path
from typing import Any

from ..base.errors import SkyError

MAX_TRIANGLES = 2_000_000
MAX_PARTS = 100_000  # however few its triangles, each costs the reader kilobytes
MAX_VERTICES = 20_000_000  # the reader copies a shared vertex list for each part that uses it

_TRIANGLES, _STRIP, _FAN = 4, 5, 6  # glTF's modes
_STL_HEADER_BYTES, _STL_TRIANGLE_BYTES = 84, 50


def check_mesh_file(path: Path) -> None:
    suffix = path.suffix.lower()
    if suffix in (".glb", ".gltf"):
        _check_gltf(path)
    else:
        count = {".obj": _obj_triangles, ".stl": _stl_triangles, ".ply": _ply_faces}[suffix]
        check_triangles(path, count(path))


def check_triangles(path: Path, count: int) -> None:
    _check(path, count, MAX_TRIANGLES, "triangles, counting every instance")


def obj_encoding(start: bytes) -> str:
    return "utf-16" if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"


def _check(path: Path, count: int, limit: int, what: str) -> None:
    if count > limit:
        raise SkyError(
            f"{path}: has {count:,} {what}, and the limit is {limit:,}; "
            "simplify the model, or export a part of it"
        )


def _check_gltf(path: Path) -> None:
    gltf = _gltf_json(path)
    lengths = [accessor["count"] for accessor in gltf.get("accessors", [])]
    instances = _instances(gltf, lengths)
    triangles = parts = vertices = 0
    for index, mesh in enumerate(gltf.get("meshes", [])):
        copies = max(instances[index], 1)  # one that is never placed is read all the same
        for part in mesh["primitives"]:
            position = part["attributes"].get("POSITION")
            vertex_count = 0 if position is None else lengths[position]
            corners = lengths[part["indices"]] if "indices" in part else vertex_count
            by_mode = {_TRIANGLES: corners // 3, _STRIP: corners - 2, _FAN: corners - 2}
            triangles += copies * max(by_mode.get(part.get("mode", _TRIANGLES), 0), 0)
            parts += copies
            vertices += vertex_count
    check_triangles(path, triangles)
    _check(path, parts, MAX_PARTS, "parts, counting every instance")
    _check(path, vertices, MAX_VERTICES, "vertices in all its parts")


def _gltf_json(path: Path) -> Any:
    with path.open("rb") as file:
        if path.suffix.lower() == ".gltf":
            return json.loads(file.read().decode("utf-8-sig", errors="replace"))
        (length,) = struct.unpack("<12xI4x", file.read(20))
        return json.loads(file.read(min(length, path.stat().st_size)).decode(errors="replace"))


def _instances(gltf: Any, accessor_lengths: list[int]) -> Counter[int]:
    """How often each mesh is placed: once for each way down to it from the scene's roots."""
    nodes, scenes = gltf.get("nodes", []), gltf.get("scenes") or [{}]
    children = {index: node.get("children", []) for index, node in enumerate(nodes)}
    ways = Counter(scenes[gltf.get("scene", 0)].get("nodes", []))
    instances: Counter[int] = Counter()
    for index in reversed([*TopologicalSorter(children).static_order()]):  # parents first
        for child in children[index]:
            ways[child] += ways[index]
        if "mesh" in (node := nodes[index]):
            batch = node.get("extensions", {}).get("EXT_mesh_gpu_instancing", {})
            sizes = [accessor_lengths[at] for at in batch.get("attributes", {}).values()]
            instances[node["mesh"]] += ways[index] * max(sizes, default=1)
    return instances


def _obj_triangles(path: Path) -> int:
    with path.open("rb") as start:
        encoding = obj_encoding(start.read(2))
    with path.open(encoding=encoding, errors="replace") as file:
        lines = (line.partition("#")[0].split() for line in file if "f" in line)
        return sum(max(len(words) - 3, 1) for words in lines if words[:1] == ["f"])


def _stl_triangles(path: Path) -> int:
    with path.open("rb") as file:
        count = int.from_bytes(file.read(_STL_HEADER_BYTES)[80:], "little")
        if path.stat().st_size == _STL_HEADER_BYTES + count * _STL_TRIANGLE_BYTES:
            return count
        file.seek(0)
        return sum(line.lower().count(b"endfacet") for line in file)


def _ply_faces(path: Path) -> int:
    """Each is one triangle at least. The header does not say how many."""
    with path.open("rb") as file:
        header = file.read(1 << 16).partition(b"end_header")[0]
    return sum(map(int, re.findall(rb"(?m)^\s*element\s+face\s+(\d+)", header)))
