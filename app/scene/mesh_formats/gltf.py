"""The shape of a glTF scene at rest: every instance in its place, with its morphs and its skin."""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...arrays import Floats
from ...base.errors import SkyError
from ..mesh_limits import FAN, INSTANCING, STRIP, TRIANGLES, check_gltf, check_triangles, gltf_nodes
from .gltf_data import DRACO, GltfData
from .polygons import Indices, fan

_READ = {DRACO, INSTANCING, "KHR_mesh_quantization", "KHR_node_visibility", "CESIUM_RTC"}
_LEAVES_SHAPE_ALONE = re.compile("material|texture|image|light|technique|animation|audio|xmp", re.I)
_SKIN_ATTRIBUTES = [(f"JOINTS_{number}", f"WEIGHTS_{number}") for number in range(4)]
_ATTRIBUTES = {"POSITION", "NORMAL"}.union(*_SKIN_ATTRIBUTES)
_AT_REST = {"translation": (0, 0, 0), "rotation": (0, 0, 0, 1), "scale": (1, 1, 1)}


def read(path: Path) -> tuple[Floats, Floats]:
    data = GltfData(path)
    for name in data.json.get("extensionsRequired", []):
        if name not in _READ and not _LEAVES_SHAPE_ALONE.search(name):
            raise SkyError(
                f"{path}: needs the glTF extension {name}, which is not read; "
                "export the model without it"
            )
    check_gltf(path, data.json)
    parts: list[Floats] = [np.empty((2, 0, 3, 3))]
    count = 0
    for positions, normals, triangles, world_from_part in _parts(data):
        count += len(triangles) * len(world_from_part)
        check_triangles(path, count)  # Draco's data can hold more than the JSON says
        parts.append(_placed(positions[triangles], normals[triangles], world_from_part))
    corners, normals = np.concatenate(parts, axis=1)
    return corners, normals


def _parts(data: GltfData) -> Iterator[tuple[Floats, Floats, Indices, Floats]]:
    """Yield each node's primitives as positions, normals, triangles and a matrix for each copy."""
    nodes, world_from_node, hidden = _scene(data.json)
    arrays: dict[int, dict[str, NDArray[Any]]] = {}
    for index, node in enumerate(nodes):
        if "mesh" not in node or index not in world_from_node or index in hidden:
            continue
        mesh = data.json["meshes"][node["mesh"]]
        for primitive in mesh["primitives"]:
            mode = primitive.get("mode", TRIANGLES)
            if mode not in (TRIANGLES, STRIP, FAN) or "POSITION" not in primitive["attributes"]:
                continue
            if id(primitive) not in arrays:
                arrays[id(primitive)] = data.part(primitive, _ATTRIBUTES)
            part = arrays[id(primitive)]
            weights = node.get("weights", mesh.get("weights", []))
            positions, normals = _morphed(data, part, primitive.get("targets", []), weights)
            if "skin" in node and "JOINTS_0" in part:  # its joints place it, and not its node
                matrices = _skin(data, part, data.json["skins"][node["skin"]], world_from_node)
                linear, moved = matrices[:, :3, :3], matrices[:, :3, 3]
                positions = (linear @ positions[..., None])[..., 0] + moved
                normals = (normals[:, None] @ np.linalg.pinv(linear))[:, 0]
                copies = np.eye(4)[None]
            else:
                placed = world_from_node[index][:, None] @ _instances(data, node)
                copies = placed.reshape(-1, 4, 4)
            order = part.get("indices", np.arange(len(positions))).astype(np.intp)
            mode = TRIANGLES if DRACO in primitive.get("extensions", {}) else mode
            yield positions, normals, order[_triangles(mode, len(order))], copies


def _scene(gltf: Any) -> tuple[list[Any], dict[int, Floats], set[int]]:
    """Return the nodes, their world matrices, and the indices of those that are hidden.

    A node has one matrix for each path that leads to it from a root.
    """
    nodes, roots, parents_first = gltf_nodes(gltf)
    above: dict[int, list[Floats]] = defaultdict(list, {root: [np.eye(4)[None]] for root in roots})
    world_from_node, hidden = {}, set()
    for index in filter(above.__contains__, parents_first):
        node = nodes[index]
        if "matrix" in node:
            parent_from_node = np.reshape(node["matrix"], (4, 4)).T
        else:
            parent_from_node = _matrices(*(node.get(*each) for each in _AT_REST.items()))
        world_from_node[index] = np.concatenate(above[index]) @ parent_from_node
        for child in node.get("children", []):
            above[child].append(world_from_node[index])
        visibility = node.get("extensions", {}).get("KHR_node_visibility", {})
        if index in hidden or not visibility.get("visible", True):
            hidden |= {index, *node.get("children", [])}
    return nodes, world_from_node, hidden


def _instances(data: GltfData, node: Any) -> Floats:
    accessors = node.get("extensions", {}).get(INSTANCING, {}).get("attributes", {})
    values = [
        data.array(accessors[name.upper()]) if name.upper() in accessors else at_rest
        for name, at_rest in _AT_REST.items()
    ]
    return _matrices(*values).reshape(-1, 4, 4)


def _matrices(translation: Any, quaternion: Any, scale: Any) -> Floats:
    """Return matrices that scale, then rotate, then translate. Any argument may be a list."""
    quaternion = np.asarray(quaternion, float)
    quaternion = quaternion / np.linalg.norm(quaternion, axis=-1, keepdims=True).clip(1e-30)
    axis, w = quaternion[..., None, :3], quaternion[..., None, 3:]
    twist = 2 * np.cross(axis, np.eye(3))
    columns = (np.eye(3) + w * twist + np.cross(axis, twist)) * np.asarray(scale)[..., None]
    matrices = np.zeros(
        (*np.broadcast_shapes(columns.shape[:-2], np.shape(translation)[:-1]), 4, 4)
    )
    matrices[..., :3, :3] = columns.swapaxes(-1, -2)
    matrices[..., :3, 3] = translation
    matrices[..., 3, 3] = 1
    return matrices


def _morphed(
    data: GltfData, part: dict[str, NDArray[Any]], targets: list[Any], weights: list[float]
) -> tuple[Floats, Floats]:
    positions = part["POSITION"].astype(float)
    normals = part["NORMAL"].astype(float) if "NORMAL" in part else np.zeros_like(positions)
    for target, weight in zip(targets, weights, strict=False):
        for name, values in (("POSITION", positions), ("NORMAL", normals)):
            if weight and name in target and name in part:
                values += float(weight) * data.array(target[name], len(values))
    return positions, normals


def _skin(
    data: GltfData, part: dict[str, NDArray[Any]], skin: Any, world_from_node: dict[int, Floats]
) -> Floats:
    """Return each vertex's skinning matrix: the weighted blend of its joints' matrices."""
    joints = np.array([world_from_node.get(joint, np.eye(4)[None])[0] for joint in skin["joints"]])
    if "inverseBindMatrices" in skin:
        stored = data.array(skin["inverseBindMatrices"], len(joints))
        joint_from_part = stored.reshape(-1, 4, 4).swapaxes(1, 2)
        joints = joints @ joint_from_part[: len(joints)]
    matrices = np.zeros((len(part["POSITION"]), 4, 4))
    for which, weights in _SKIN_ATTRIBUTES:
        for slot in range(4 if which in part else 0):
            chosen = joints.take(part[which][:, slot].astype(np.intp), axis=0, mode="clip")
            matrices += part[weights][:, slot, None, None] * chosen
    total_weight = matrices[:, 3:, 3:]
    return np.where(total_weight > 0, matrices / total_weight.clip(1e-30), np.eye(4))


def _triangles(mode: int, count: int) -> Indices:
    if mode == FAN:
        return fan(count)
    if mode == STRIP:  # every other one winds backwards
        first = np.arange(max(count - 2, 0))[:, None]
        return np.asarray(first + np.where(first % 2, (0, 2, 1), (0, 1, 2)))
    return np.arange(count - count % 3).reshape(-1, 3)


def _placed(corners: Floats, normals: Floats, world_from_part: Floats) -> Floats:
    """Return the corners and the normals of all the copies, stacked."""
    linear, moved = world_from_part[:, None, :3, :3], world_from_part[:, None, None, :3, 3]
    # Normals take the inverse transpose, to stay perpendicular under non-uniform scale.
    both = np.stack([corners @ linear.swapaxes(-1, -2) + moved, normals @ np.linalg.pinv(linear)])
    is_mirrored = np.linalg.det(linear[:, 0]) < 0
    both[:, is_mirrored] = both[:, is_mirrored, :, ::-1]
    return both.reshape(2, -1, 3, 3)
