"""Each format's ways of giving a shape, against the same shape written out plainly."""

import base64
import json
import struct
import sys

import DracoPy
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wgpu_skybox import SkyError, render
from wgpu_skybox.scene.mesh_files import get_mesh
from wgpu_skybox.scene.mesh_formats import stl
from wgpu_skybox.scene.mesh_formats.polygons import triangulate

U = [(-1, -1), (1, -1), (1, 1), (0.5, 1), (0.5, -0.5), (-0.5, -0.5), (-0.5, 1), (-1, 1)]
PYRAMID = np.array([(-1, 0, -1), (1, 0, -1), (1, 0, 1), (-1, 0, 1), (0, 2, 0)], np.float32)
SIDES = [(1, 0, 4), (2, 1, 4), (3, 2, 4), (0, 3, 4)]
TRIANGLES = np.array([*SIDES, (0, 1, 2), (0, 2, 3)], np.uint32)
DRACO, INSTANCING = "KHR_draco_mesh_compression", "EXT_mesh_gpu_instancing"


def corners_of(path, **options):
    mesh = get_mesh(str(path), **options)
    return mesh.positions[mesh.triangles]


def areas(corners):
    """Each triangle's normal, as long as the triangle is large."""
    return np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2


def assert_shape(corners, *copies):
    """That they are the pyramid's triangles on each copy of its vertices, fitted within ±1."""
    expected = np.concatenate([vertices[TRIANGLES] for vertices in copies])
    low, high = expected.min((0, 1)), expected.max((0, 1))
    expected = (expected - (low + high) / 2) * 2 / (high - low).max()
    ours, theirs = (np.hstack([each.mean(1), areas(each)]) for each in (corners, expected))
    assert ours.shape == theirs.shape
    assert np.abs(ours[:, None] - theirs).max(axis=-1).min(axis=0).max() < 1e-3


def obj(vertices, faces):
    lines = [("v", *vertex) for vertex in vertices] + [("f", *np.add(face, 1)) for face in faces]
    return "".join(" ".join(map(str, line)) + "\n" for line in lines).encode()


def ply(vertices, faces, form="ascii", element="face", name="vertex_indices", newline="\n"):
    header = [
        "ply",
        f"format {form} 1.0",
        f"element vertex {len(vertices)}",
        *(f"property float {axis}" for axis in "xyz"),
        f"element {element} {len(faces)}",
        f"property list uchar int {name}",
        "property short flags",
        "end_header",
        "",
    ]
    rows = [("3f", vertex) for vertex in vertices]
    rows += [(f"B{len(face)}ih", (len(face), *face, 7)) for face in faces]
    if form == "ascii":
        body = "".join(" ".join(map(str, row)) + newline for _, row in rows).encode()
    else:
        order = ">" if "big" in form else "<"
        body = b"".join(struct.pack(order + layout, *row) for layout, row in rows)
    return newline.join(header).encode() + body


class Gltf:
    """The pyramid, as the one mesh of the one node."""

    def __init__(self):
        self.json = {"asset": {"version": "2.0"}, "accessors": [], "bufferViews": [], "buffers": []}
        self.primitive = {
            "attributes": {"POSITION": self.accessor(PYRAMID)},
            "indices": self.accessor(TRIANGLES.reshape(-1, 1), np.uint32),
        }
        self.node = {"mesh": 0}
        self.json |= {"meshes": [{"primitives": [self.primitive]}], "nodes": [self.node]}

    def view(self, data):
        uri = "data:application/octet-stream;base64," + base64.b64encode(data).decode()
        index = len(self.json["buffers"])
        self.json["buffers"].append({"uri": uri, "byteLength": len(data)})
        self.json["bufferViews"].append({"buffer": index, "byteLength": len(data)})
        return index

    def accessor(self, rows, dtype=np.float32, **more):
        rows = np.asarray(rows, dtype)
        kind = {1: "SCALAR", 3: "VEC3", 4: "VEC4", 16: "MAT4"}[rows.shape[1]]
        component = {"int16": 5122, "uint16": 5123, "uint32": 5125, "float32": 5126}
        stored = {"bufferView": self.view(rows.tobytes()), "count": len(rows), "type": kind}
        self.json["accessors"].append(stored | {"componentType": component[rows.dtype.name]} | more)
        return len(self.json["accessors"]) - 1

    def corners(self, folder, *required):
        (folder / "a.gltf").write_text(json.dumps(self.json | {"extensionsRequired": required}))
        return corners_of(folder / "a.gltf")


@pytest.mark.parametrize(("suffix", "written"), [("obj", obj), ("ply", ply)])
@pytest.mark.parametrize("first", range(8))
def test_a_concave_polygon_keeps_its_gap(tmp_path, suffix, written, first):
    path = tmp_path / f"u.{suffix}"
    path.write_bytes(written([(x, y, 0) for x, y in U], [np.roll(range(8), first)]))
    facing = areas(corners_of(path))[:, 2]
    assert facing.min() > 0
    assert facing.sum() == pytest.approx(2 * 2 - 1 * 1.5)


@given(st.integers(4, 30), st.integers(0, 2**32))
def test_a_star_in_any_plane_is_covered_once_and_keeps_its_winding(count, seed):
    random = np.random.default_rng(seed)
    radii, step = random.uniform(0.1, 1, count), 2 * np.pi / count
    right, up, _ = np.linalg.qr(random.normal(size=(3, 3)))[0]
    angles = step * np.arange(count)[:, None]
    outline = radii[:, None] * (np.cos(angles) * right + np.sin(angles) * up) + 5
    facing = areas(outline[triangulate(outline, np.array([count]))]) @ np.cross(right, up)
    assert facing.min() >= 0
    assert facing.sum() == pytest.approx(radii @ np.roll(radii, 1) * np.sin(step) / 2)


@pytest.mark.parametrize(
    "options",
    [
        {"form": "ascii"},
        {"form": "binary_little_endian"},
        {"form": "binary_big_endian"},
        {"form": "binary_little_endian", "newline": "\r\n"},
        {"newline": "\r"},
        {"name": "corners"},
    ],
    ids=str,
)
def test_a_ply_may_mix_triangles_and_quads(tmp_path, options):
    (tmp_path / "a.ply").write_bytes(
        ply(PYRAMID, [*SIDES[:2], (0, 1, 2, 3), *SIDES[2:]], **options)
    )
    assert_shape(corners_of(tmp_path / "a.ply"), PYRAMID)


def test_a_ply_may_hold_strips(tmp_path):
    strips = [(1, 2, 0, 3, 4, 2, -1, 2, 1, 4, 0)]
    (tmp_path / "a.ply").write_bytes(ply(PYRAMID, strips, element="tristrips"))
    assert_shape(corners_of(tmp_path / "a.ply"), PYRAMID)


def test_a_ply_that_is_cut_short_says_so(tmp_path):
    (tmp_path / "a.ply").write_bytes(ply(PYRAMID, SIDES, "binary_little_endian")[:-9])
    with pytest.raises(SkyError, match="cut short"):
        corners_of(tmp_path / "a.ply")


def test_instances_are_placed_and_then_follow_their_node(tmp_path):
    gltf, half = Gltf(), np.sqrt(0.5)
    attributes = {
        "TRANSLATION": gltf.accessor([(-3, 0, 0), (0, 0, 0), (3, 0, 0)]),
        "ROTATION": gltf.accessor([(0, 0, 0, 1), (0, 0, half, half), (0, 0, 0, 1)]),
        "SCALE": gltf.accessor([(1, 1, 1), (1, 0.5, 1), (2, 2, 2)]),
    }
    gltf.node |= {"scale": [1, 3, 1], "extensions": {INSTANCING: {"attributes": attributes}}}
    on_its_side = PYRAMID[:, [1, 0, 2]] * (-0.5, 1, 1)
    copies = (
        np.array([PYRAMID, on_its_side, 2 * PYRAMID]) + np.outer([-3, 0, 3], [1, 0, 0])[:, None]
    )
    assert_shape(gltf.corners(tmp_path, INSTANCING), *copies * (1, 3, 1))


def test_quantised_sparse_and_morphed_vertices(tmp_path):
    gltf = Gltf()
    gltf.primitive["attributes"]["POSITION"] = gltf.accessor(
        PYRAMID * 16383, np.int16, normalized=True
    )
    apex = {"bufferView": gltf.view(bytes([4])), "componentType": 5121}
    values = {"bufferView": gltf.view(struct.pack("<3f", 1, 0, 0))}
    sparse = {"count": 1, "indices": apex, "values": values}
    gltf.primitive["targets"] = [{"POSITION": gltf.accessor(0 * PYRAMID, sparse=sparse)}]
    gltf.node["weights"] = [0.25]
    leaning = np.vstack([PYRAMID[:4], (0.5, 2, 0)])
    assert_shape(gltf.corners(tmp_path, "KHR_mesh_quantization"), leaning)


def test_a_skin_follows_its_joints_and_not_its_node(tmp_path):
    gltf = Gltf()
    gltf.primitive["attributes"] |= {
        "JOINTS_0": gltf.accessor([(0, 1, 0, 0)] * 5, np.uint16),
        "WEIGHTS_0": gltf.accessor([(1, 0, 0, 0)] * 4 + [(0.5, 0.5, 0, 0)]),
    }
    gltf.node |= {"skin": 0, "scale": [5, 1, 1]}
    gltf.json["nodes"] += [{"children": [2]}, {"translation": [0, 4, 0]}]
    bound = np.array([np.eye(4), np.eye(4)])
    bound[1, 3, 1] = -2  # stored by columns
    gltf.json["skins"] = [
        {"joints": [1, 2], "inverseBindMatrices": gltf.accessor(bound.reshape(2, 16))}
    ]
    assert_shape(gltf.corners(tmp_path), np.vstack([PYRAMID[:4], (0, 3, 0)]))


def with_draco():
    gltf = Gltf()
    packed = {"bufferView": gltf.view(DracoPy.encode(PYRAMID, TRIANGLES))}
    gltf.primitive["extensions"] = {DRACO: packed | {"attributes": {"POSITION": 0}}}
    for accessor in gltf.json["accessors"]:
        del accessor["bufferView"]
    return gltf


def test_draco_is_unpacked(tmp_path):
    assert_shape(with_draco().corners(tmp_path, DRACO), PYRAMID)


def test_draco_without_its_library_names_it(tmp_path, monkeypatch):
    gltf = with_draco()
    monkeypatch.setitem(sys.modules, "DracoPy", None)
    with pytest.raises(RuntimeError, match="needs the DracoPy package"):
        gltf.corners(tmp_path, DRACO)


@pytest.mark.parametrize("name", ["EXT_meshopt_compression", "KHR_gaussian_splatting", "ACME_bend"])
def test_an_extension_that_may_change_the_shape_is_refused_by_name(tmp_path, name):
    with pytest.raises(SkyError, match=f"needs the glTF extension {name}"):
        Gltf().corners(tmp_path, name)


def test_an_extension_for_looks_alone_is_passed_over(tmp_path):
    assert_shape(Gltf().corners(tmp_path, "KHR_texture_basisu", "KHR_materials_unlit"), PYRAMID)


def test_up_z_stands_a_model_up_without_mirroring_it(tmp_path, sky):
    leaning = np.vstack([PYRAMID[:4], (0.5, 2, 0.25)])
    (tmp_path / "y.obj").write_bytes(obj(leaning, TRIANGLES))
    (tmp_path / "z.obj").write_bytes(obj(leaning[:, [0, 2, 1]] * (1, -1, 1), TRIANGLES))
    assert_shape(corners_of(tmp_path / "z.obj", up="z"), leaning)
    options = {"material": "metal", "roughness": 0, "size": (32, 32)}
    upright = render(sky, model=tmp_path / "y.obj", **options)
    assert np.array_equal(render(sky, model=tmp_path / "z.obj", up="z", **options), upright)


def test_a_mesh_read_ahead_is_not_read_again_for_either_axis(tmp_path):
    (tmp_path / "a.obj").write_bytes(obj(PYRAMID, TRIANGLES))
    path, again = str(tmp_path / "a.obj"), lambda *_: pytest.fail("it was read again")
    first = get_mesh(path, lambda read, *arguments: read(*arguments))
    assert get_mesh(path, again) is first
    assert get_mesh(path, again, up="z") is get_mesh(path, again, up="z")


def test_the_listed_cases(shared):
    cases = shared / "cases/meshes"
    assert np.abs(areas(corners_of(cases / "concave_ngon.obj"))).sum() == pytest.approx(2.5)
    text, binary = (corners_of(cases / f"mixed_faces_{form}.ply") for form in ("ascii", "binary"))
    assert text == pytest.approx(binary)
    for name, up, count in [("three_instances.gltf", "y", 3), ("z_up_pyramid.stl", "z", 1)]:
        points = np.unique(corners_of(cases / name, up=up).reshape(-1, 3), axis=0)
        assert np.unique(points[:, 1], return_counts=True)[1].tolist() == [4 * count, count]


def test_a_real_draco_mesh_has_its_own_normals(shared):
    heart = get_mesh(str(shared / "samples/field/heart_draco.glb"))
    facing = areas(heart.positions[heart.triangles])[:, None] * heart.normals[heart.triangles]
    assert heart.is_closed
    assert facing.sum(axis=-1).min() > 0


STL_TEXT = """solid vertex 1 2 3
facet normal 0 0 1
  outer loop
    vertex 0 0 0
    vertex +2.0e0 0 0
    vertex 0 1. -0
  endloop
endfacet
endsolid vertex 1 2 3
"""
STL_TRIANGLE = [[0, 0, 0], [2, 0, 0], [0, 1, 0]]


@pytest.mark.parametrize(
    "data",
    [
        STL_TEXT.encode(),
        STL_TEXT.upper().replace("\n", "\r\n").encode("utf-8-sig"),
        STL_TEXT.replace("\n", "\r").replace(" ", "\t").encode(),
        STL_TEXT.replace(" vertex 1 2 3", "").replace("\n", " ").encode(),
        STL_TEXT.encode("utf-16"),
        b"solid, though binary".ljust(80)
        + struct.pack("<I12fH", 1, 0, 0, 1, *np.ravel(STL_TRIANGLE), 0),
    ],
    ids=["plain", "windows", "old mac", "one line", "utf-16", "binary"],
)
def test_stl_as_programs_write_it(tmp_path, data):
    (path := tmp_path / "a.stl").write_bytes(data)
    assert stl.read(path)[0].tolist() == [STL_TRIANGLE]
