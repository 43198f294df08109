"""Built-in shapes and users' mesh files."""

import numpy as np
import pytest
import trimesh
from reference import unit

from wgpu_skybox import SkyError, render
from wgpu_skybox.scene import meshes
from wgpu_skybox.scene.mesh_files import get_mesh

TETRAHEDRON = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n"


def face_normals(mesh):
    a, b, c = np.moveaxis(mesh.positions[mesh.triangles], 1, 0)
    return unit(np.cross(b - a, c - a))[:, None]


@pytest.mark.parametrize(
    "mesh", [meshes.cube(), meshes.sphere(), meshes.torus(), meshes.plane(3), meshes.disc()]
)
def test_built_in_shapes_wind_the_way_their_normals_point(mesh):
    assert (face_normals(mesh) * mesh.normals[mesh.triangles]).sum(axis=-1).min() > 0.99
    assert np.abs(mesh.positions).max() == pytest.approx(1)


@pytest.mark.parametrize("suffix", ["obj", "glb", "stl", "ply"])
def test_a_file_is_centred_and_scaled_with_smooth_curves_and_sharp_creases(tmp_path, suffix):
    can = trimesh.creation.cylinder(radius=3, height=12, sections=48).apply_translation((5, 6, 7))
    can.export(tmp_path / f"can.{suffix}")
    mesh = get_mesh(str(tmp_path / f"can.{suffix}"))
    assert mesh.is_closed
    assert np.array([mesh.positions.min(0), mesh.positions.max(0)]) == pytest.approx(
        np.outer((-1, 1), (0.5, 0.5, 1)), abs=1e-5
    )
    on_lid = np.abs(mesh.normals[:, 2]) > 0.5
    assert mesh.normals[on_lid] == pytest.approx(mesh.positions[on_lid] * (0, 0, 1), abs=1e-4)
    assert mesh.normals[~on_lid] == pytest.approx(mesh.positions[~on_lid] * (2, 2, 0), abs=1e-4)


@pytest.mark.parametrize("stretch", [(2, 1, 0.5), (-2, 1, 0.5)])
def test_a_files_own_normals_follow_its_transform(tmp_path, stretch):
    ball = trimesh.creation.icosphere(0)  # so coarse that computed normals would be flat
    scene = trimesh.Scene()
    smooth = trimesh.Trimesh(ball.vertices, ball.faces, vertex_normals=unit(ball.vertices))
    scene.add_geometry(smooth, transform=np.diag([*stretch, 1]))
    scene.export(tmp_path / "egg.glb", include_normals=True)
    mesh = get_mesh(str(tmp_path / "egg.glb"))
    assert mesh.normals == pytest.approx(unit(mesh.positions / np.square(stretch)), abs=1e-5)
    assert (face_normals(mesh) * mesh.positions[mesh.triangles]).sum(axis=-1).min() > 0


def test_a_mesh_wound_inside_out_is_turned(tmp_path):
    (tmp_path / "a.obj").write_text(TETRAHEDRON.replace("v 1 0 0", "v -1 0 0"))
    mesh = get_mesh(str(tmp_path / "a.obj"))
    assert (mesh.normals * (mesh.positions - mesh.positions.mean(0))).sum(axis=-1).min() > 0


def test_an_open_mesh_shows_from_both_sides(tmp_path, sky):
    (tmp_path / "card.obj").write_text("v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4\n")
    for yaw in (0, 180):
        assert render(sky, model=tmp_path / "card.obj", no_sky=True, yaw=yaw, size=(9, 9))[
            4, 4
        ].all()


@pytest.mark.parametrize(
    "data",
    [
        TETRAHEDRON.encode("utf-8-sig"),
        TETRAHEDRON.replace("\n", "\r\n").encode(),
        TETRAHEDRON.replace(" ", "\t").encode(),
        ("# modèle\nmtllib gone.mtl\n" + TETRAHEDRON).encode("latin-1"),
        TETRAHEDRON.encode("utf-16"),
        TETRAHEDRON.replace("\n", " # note\n  ").replace("1 3 2", "-4 -2 \\\n -3").encode()
        + b"v 0 0 0",
    ],
    ids=["byte order mark", "CRLF", "tabs", "Latin-1", "UTF-16", "comments and relative indices"],
)
def test_an_obj_reads_the_same_however_it_was_saved(tmp_path, data):
    (tmp_path / "plain.obj").write_text(TETRAHEDRON)
    (tmp_path / "other.OBJ").write_bytes(data)
    plain, other = (get_mesh(str(tmp_path / name)) for name in ("plain.obj", "other.OBJ"))
    assert np.array_equal(plain.positions[plain.triangles], other.positions[other.triangles])


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("empty.obj", b""),
        ("points.obj", b"v 0 0 0\nv 1 0 0\n"),
        ("flat.obj", b"v 0 0 0\nv 1 0 0\nv 2 0 0\nf 1 2 3\n"),
        ("nan.obj", b"v nan 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"),
        ("index.obj", b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 9\n"),
        ("junk.glb", b"glTF" + bytes(range(40))),
        ("junk.ply", b"hello"),
        ("junk.stl", bytes(range(200))),
        ("model.fbx", b"anything"),
    ],
)
def test_a_bad_mesh_is_named(tmp_path, name, data):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(SkyError, match=rf"{name}: .+; .*export"):
        get_mesh(str(tmp_path / name))


@pytest.mark.parametrize("name", ["suzanne.obj", "suzi.glb"])
def test_real_meshes_draw_as_glass(adapter, shared, sky, name):
    options = {"yaw": 0, "distance": 3, "size": (64, 64), "no_sky": True, "adapter": adapter}
    model = shared / "samples/mesh" / name
    outline = render(sky, model=model, **options).any(axis=-1)
    assert 0.08 < outline.mean() < 0.4
    assert np.array_equal(
        render(sky, model=model, material="glass", **options).all(axis=-1), outline
    )
