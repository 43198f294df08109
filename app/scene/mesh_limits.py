"""How large a mesh file may be, checked before the mesh is built.

A small file can stand for a huge mesh: glTF stores a shape once and places it many times.
"""

import codecs
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path
from typing import Any

from ..base.errors import SkyError

MAX_TRIANGLES = 2_000_000
MAX_PARTS = 100_000  # however few its triangles, each takes time to place
MAX_NODES = 1_000_000
MAX_VERTICES = 20_000_000  # a shared vertex list is copied for each part that uses it

INSTANCING = "EXT_mesh_gpu_instancing"
TRIANGLES, STRIP, FAN = 4, 5, 6  # glTF's modes
_STL_HEADER_BYTES, _STL_TRIANGLE_BYTES = 84, 50


def check_triangles(path: Path, count: int) -> None:
    _check(path, count, MAX_TRIANGLES, "triangles, counting every instance")


def check_obj(path: Path) -> None:
    with path.open(encoding=obj_encoding(path), errors="replace") as file:
        lines = (line.partition("#")[0].split() for line in file if "f" in line)
        check_triangles(path, sum(max(len(words) - 3, 1) for words in lines if words[:1] == ["f"]))


def obj_encoding(path: Path) -> str:
    with path.open("rb") as file:
        return "utf-16" if file.read(2) in (codecs.BOM_LE, codecs.BOM_BE) else "utf-8-sig"


def check_stl(path: Path) -> None:
    with path.open("rb") as file:
        count = int.from_bytes(file.read(_STL_HEADER_BYTES)[80:], "little")
        if path.stat().st_size != _STL_HEADER_BYTES + count * _STL_TRIANGLE_BYTES:  # it is text
            file.seek(0)
            count = sum(line.lower().count(b"endfacet") for line in file)
    check_triangles(path, count)


def check_gltf(path: Path, gltf: Any) -> None:
    lengths = [accessor["count"] for accessor in gltf.get("accessors", [])]
    nodes, roots, parents_first = gltf_nodes(gltf)
    ways = Counter(roots)  # how many paths lead from the roots to each node
    triangles = parts = vertices = 0
    for index in parents_first:
        node = nodes[index]
        for child in node.get("children", []):
            ways[child] += ways[index]
        if "mesh" not in node or not ways[index]:
            continue
        batch = node.get("extensions", {}).get(INSTANCING, {}).get("attributes", {})
        copies = ways[index] * max((lengths[at] for at in batch.values()), default=1)
        for part in gltf["meshes"][node["mesh"]]["primitives"]:
            position = part["attributes"].get("POSITION")
            vertex_count = 0 if position is None else lengths[position]
            corners = lengths[part["indices"]] if "indices" in part else vertex_count
            by_mode = {TRIANGLES: corners // 3, STRIP: corners - 2, FAN: corners - 2}
            triangles += copies * max(by_mode.get(part.get("mode", TRIANGLES), 0), 0)
            parts += copies
            vertices += vertex_count
    check_triangles(path, triangles)
    _check(path, parts, MAX_PARTS, "parts, counting every instance")
    _check(path, ways.total(), MAX_NODES, "nodes, counting every instance")
    _check(path, vertices, MAX_VERTICES, "vertices in all its parts")


def gltf_nodes(gltf: Any) -> tuple[list[Any], list[int], list[int]]:
    """Return the nodes, the scene's root indices, and all indices with parents first.

    A file without a scene shows all its nodes, and one without nodes all its meshes.
    """
    nodes = gltf.get("nodes") or [{"mesh": index} for index in range(len(gltf.get("meshes", [])))]
    children = {index: node.get("children", []) for index, node in enumerate(nodes)}
    roots = (gltf.get("scenes") or [{}])[gltf.get("scene", 0)].get("nodes")
    roots = roots or sorted(set(children).difference(*children.values()))
    return nodes, roots, [*TopologicalSorter(children).static_order()][::-1]


def _check(path: Path, count: int, limit: int, what: str) -> None:
    if count > limit:
        raise SkyError(
            f"{path}: has {count:,} {what}, and the limit is {limit:,}; "
            "simplify the model, or export a part of it"
        )
