"""A glTF or GLB file as its JSON and its arrays."""

import base64
import json
import os
import struct
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np
from numpy.typing import NDArray

from ...base.errors import SkyError
from ...base.packages import require
from ..mesh_limits import MAX_VERTICES

DRACO = "KHR_draco_mesh_compression"

_DTYPES = {5120: "i1", 5121: "u1", 5122: "<i2", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
_WIDTHS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4, "MAT4": 16}


class GltfData:
    def __init__(self, path: Path) -> None:
        self.path = path
        text = data = path.read_bytes()
        self._buffers: dict[int, memoryview] = {}
        self._binary_chunk = memoryview(b"")
        if data.startswith(b"glTF"):
            (length,) = struct.unpack_from("<I", data, 12)
            text, self._binary_chunk = data[20 : 20 + length], memoryview(data)[28 + length :]
        self.json: Any = json.loads(text.decode("utf-8-sig", errors="replace").rstrip("\0"))
        if not isinstance(self.json.get("meshes", []), list):
            raise SkyError(f"{path}: is glTF 1, which is not read; export it as glTF 2")

    def array(self, index: int, most_rows: int = MAX_VERTICES) -> NDArray[Any]:
        """Return an accessor's values, with a row for each element.

        An accessor without data stands for zeros. As the file's size sets no limit on their
        number, `most_rows` does.
        """
        accessor = self.json["accessors"][index]
        dtype = np.dtype(_DTYPES[accessor["componentType"]])
        shape = accessor["count"], _WIDTHS[accessor["type"]]
        is_stored = "bufferView" in accessor
        if not is_stored and shape[0] > most_rows:
            raise ValueError(f"accessor {index} has too many elements")
        values = self._stored(accessor, shape, dtype) if is_stored else np.zeros(shape, dtype)
        if sparse := accessor.get("sparse"):
            count, index_dtype = sparse["count"], _DTYPES[sparse["indices"]["componentType"]]
            rows = self._stored(sparse["indices"], (count, 1), np.dtype(index_dtype))[:, 0]
            values = values.copy()
            values[rows] = self._stored(sparse["values"], (count, shape[1]), dtype)
        return _scaled(values, accessor)

    def part(self, primitive: Any, names: set[str]) -> dict[str, NDArray[Any]]:
        """Return the primitive's attributes that are in `names`, and its "indices" if any."""
        accessors = {name: at for name, at in primitive["attributes"].items() if name in names}
        arrays, vertex_count = {}, self.json["accessors"][accessors["POSITION"]]["count"]
        if packed := primitive.get("extensions", {}).get(DRACO):
            mesh = self._unpacked(packed["bufferView"])
            arrays["indices"] = np.ravel(getattr(mesh, "faces", []))
            for name in accessors.keys() & packed["attributes"].keys():
                values = mesh.get_attribute_by_unique_id(packed["attributes"][name])["data"]
                arrays[name] = _scaled(values, self.json["accessors"][accessors.pop(name)])
        elif "indices" in primitive:
            arrays["indices"] = self.array(primitive["indices"])[:, 0]
        return arrays | {name: self.array(at, vertex_count) for name, at in accessors.items()}

    def _unpacked(self, view: int) -> Any:
        draco = require(
            "DracoPy",
            f"{self.path}: is compressed with Draco, which",
            otherwise="export the model without compression",
        )
        return draco.decode(bytes(self._view(view)))

    def _stored(self, place: Any, shape: tuple[int, int], dtype: np.dtype[Any]) -> NDArray[Any]:
        view = place["bufferView"]
        row_bytes = self.json["bufferViews"][view].get("byteStride") or shape[1] * dtype.itemsize
        data, offset = self._view(view), place.get("byteOffset", 0)
        # numpy's own check passes an empty buffer, and strides so large that they overflow.
        end = offset + (shape[0] - 1) * row_bytes + shape[1] * dtype.itemsize
        if min(offset, row_bytes) < 0 or (shape[0] and end > len(data)):
            raise ValueError("an accessor reaches beyond its data")
        return np.ndarray(shape, dtype, data, offset, (row_bytes, dtype.itemsize))

    def _view(self, index: int) -> memoryview:
        view = self.json["bufferViews"][index]
        if (buffer := view["buffer"]) not in self._buffers:
            self._buffers[buffer] = self._buffer(self.json["buffers"][buffer].get("uri"))
        data = self._buffers[buffer][view.get("byteOffset", 0) :][: view["byteLength"]]
        if len(data) < view["byteLength"]:
            raise ValueError("it is cut short")
        return data

    def _buffer(self, uri: str | None) -> memoryview:
        if uri is None:
            return self._binary_chunk
        if uri.startswith("data:"):
            return memoryview(base64.b64decode(uri.partition(",")[2]))
        folder = self.path.parent
        for name in (unquote(uri), uri):
            file = Path(os.path.normpath(folder / name.replace("\\", "/")))
            # Stay inside the model's folder, so that it cannot read the user's other files.
            if file.is_relative_to(folder) and file.is_file():
                return memoryview(file.read_bytes())
        raise SkyError(
            f"{self.path}: its data, {uri!r}, is not in its folder; "
            "put the two together, or export the model as one GLB file"
        )


def _scaled(values: NDArray[Any], accessor: Any) -> NDArray[Any]:
    """Convert normalised integers to floats in −1..1 or 0..1. Leave other values as they are."""
    if not accessor.get("normalized") or values.dtype.kind == "f":
        return values
    return np.asarray(np.maximum(values / np.iinfo(_DTYPES[accessor["componentType"]]).max, -1))
