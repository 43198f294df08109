"""What cannot fit is refused at once, before any memory is taken for it."""

import json
import struct
from types import SimpleNamespace

import numpy as np
import pytest
import trimesh
import zstandard
from PIL import Image

from wgpu_skybox import SkyError, load_sky
from wgpu_skybox.cli import main
from wgpu_skybox.scene.mesh_files import get_mesh


@pytest.fixture
def no_work(monkeypatch):
    def forbidden(*_, **__):
        pytest.fail("the work was begun")

    monkeypatch.setattr("wgpu_skybox.hosts.offscreen.Offscreen.render", forbidden)
    monkeypatch.setattr("wgpu_skybox.bake.resample.Resampler.__init__", forbidden)
    monkeypatch.setattr("wgpu_skybox.scene.mesh_formats.stl._corners", forbidden)
    for step in ("gltf._parts", "obj._statements", "ply._table"):
        monkeypatch.setattr(f"wgpu_skybox.scene.mesh_formats.{step}", forbidden)
    monkeypatch.setattr("zstandard.ZstdDecompressor", forbidden)
    monkeypatch.setattr("psutil.virtual_memory", lambda: SimpleNamespace(total=2_000_000_000))


@pytest.mark.parametrize(
    ("words", "why"),
    [
        ("--size 16384x2 --record {}.webp", "16383 pixels a side"),
        ("--size 2x16384 --record {}.webp", "16383 pixels a side"),
        ("--size 65536x2 --record {}.gif", "65535 pixels a side"),
        ("--size 16385x2 --record {}.mp4", "16384 pixels a side"),
        ("--size 16384x16384 --record {}.mp4", "that a frame of .mp4 holds"),
        ("--size 8000x8000 --record {}.mp4", "GB of memory"),
        ("--size 2x2 --duration 86400 --record {}.gif", "2,592,000 frames"),
        ("convert debug {}.ktx2 --face-size 32768", "--face-size"),
        ("convert debug {}.ktx2 --face-size 8192", "GB of memory"),
        ("convert debug {}.dds --face-size 8192 --prefilter specular", "GB of memory"),
        ("convert debug {}.png --width 131072", "GB of memory.*--width"),
        ("convert debug {}.exr --width 32768", "GB of memory.*--width"),
        ("convert debug {}.png --to cross --face-size 8192", "GB of memory.*--face-size"),
        ("convert debug {} --face-size 32768", "GB of memory.*--face-size"),
        ("convert debug {}.avif --width 32768", "pixels that AVIF holds"),
        ("convert debug {}.bmp --width 65536", "pixels that BMP holds"),
    ],
)
def test_an_output_that_cannot_fit(tmp_path, capsys, no_work, words, why):
    assert main([word.format(tmp_path / "out") for word in words.split()]) == 2
    message = capsys.readouterr().err
    assert all(part in message for part in why.split(".*")), message
    assert not any(tmp_path.iterdir())


def test_faces_past_the_adapters_limit(tmp_path, capsys, no_work, monkeypatch):
    monkeypatch.setattr("wgpu_skybox.export.texture_levels.max_texture_size", lambda device: 64)
    assert main(["convert", "debug", str(tmp_path / "a.ktx2"), "--face-size", "65"]) == 2
    assert "--face-size 64 or less" in capsys.readouterr().err


def test_the_widest_webp_is_recorded(tmp_path):
    words = ["--sky=debug", "--size=16383x1", "--duration=1", "--fps=2"]
    assert main([*words, "--record", str(tmp_path / "a.webp")]) == 0
    with Image.open(tmp_path / "a.webp") as image:
        assert image.size == (16383, 1)


def test_a_small_ktx2_that_would_unpack_to_too_much(tmp_path, no_work):
    size, packed, rgba32f, zstd = 8192, zstandard.ZstdCompressor().compress(bytes(99)), 109, 2
    header = struct.pack("<9I32x", rgba32f, 4, size, size, 0, 0, 6, 1, zstd)
    level = struct.pack("<3Q", 104, len(packed), 6 * size * size * 16)
    (tmp_path / "a.ktx2").write_bytes(b"\xabKTX 20\xbb\r\n\x1a\n" + header + level + packed)
    with pytest.raises(SkyError, match="GB of memory"):
        load_sky(tmp_path / "a.ktx2")


def test_a_panorama_that_must_be_held_whole(tmp_path, no_work):
    header = struct.pack("<2xB9x2H2B", 10, 44000, 22000, 24, 0)  # a TGA with run lengths
    (tmp_path / "a.tga").write_bytes(header + bytes(64))
    with pytest.raises(SkyError, match="GB of memory"):
        load_sky(tmp_path / "a.tga")


def test_six_faces_count_together(tmp_path, no_work):
    header = struct.pack("<2xB9x2H2B", 10, 12000, 12000, 24, 0)
    for name in ("px", "nx", "py", "ny", "pz", "nz"):
        (tmp_path / f"{name}.tga").write_bytes(header + bytes(64))
    with pytest.raises(SkyError, match=r"2\.6 GB of memory"):
        load_sky(tmp_path)


def glb(path, nodes, roots, triangles=1000, accessors=()):
    """One mesh of loose triangles, placed by `nodes`."""
    data = np.random.default_rng(0).random((3 * triangles, 3), np.float32).tobytes()
    position = {"bufferView": 0, "componentType": 5126, "count": 3 * triangles, "type": "VEC3"}
    gltf = {
        "asset": {"version": "2.0"},
        "buffers": [{"byteLength": len(data)}],
        "bufferViews": [{"buffer": 0, "byteLength": len(data)}],
        "accessors": [position, *accessors],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        "nodes": nodes,
        "scenes": [{"nodes": list(roots)}],
    }
    text = json.dumps(gltf).encode()
    text += b" " * (-len(text) % 4)
    chunks = struct.pack("<I4s", len(text), b"JSON") + text
    chunks += struct.pack("<I4s", len(data), b"BIN\0") + data
    path.write_bytes(struct.pack("<4s2I", b"glTF", 2, 12 + len(chunks)) + chunks)
    return str(path)


def test_instances_count(tmp_path, capsys, no_work):
    model = glb(tmp_path / "forest.glb", [{"mesh": 0}] * 2001, range(2001))
    assert main(["--model", model, "--screenshot", str(tmp_path / "a.png")]) == 2
    assert "2,001,000 triangles" in (message := capsys.readouterr().err)
    assert "limit is 2,000,000" in message


def test_nested_instances_multiply(tmp_path, no_work):
    pairs = [{"children": [2 * level + 2, 2 * level + 3]} for level in range(29) for _ in "ab"]
    with pytest.raises(SkyError, match=f"{2**30 * 1000:,} triangles"):
        get_mesh(glb(tmp_path / "a.glb", [*pairs, {"mesh": 0}, {"mesh": 0}], [0, 1]))


def test_gpu_instancing_counts(tmp_path, no_work):
    batch = {"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": 1}}}
    places = {"componentType": 5126, "count": 5000, "type": "VEC3"}
    with pytest.raises(SkyError, match="5,000,000 triangles"):
        get_mesh(glb(tmp_path / "a.glb", [{"mesh": 0, "extensions": batch}], [0], 1000, [places]))


def test_countless_tiny_parts(tmp_path, no_work):
    with pytest.raises(SkyError, match="100,001 parts"):
        get_mesh(glb(tmp_path / "a.glb", [{"mesh": 0}] * 100_001, range(100_001), triangles=1))


def test_instances_within_the_limit_are_all_there(tmp_path):
    nodes = [{"children": [1, 2, 3]}, *({"mesh": 0, "translation": [x, 0, 0]} for x in range(3))]
    assert len(get_mesh(glb(tmp_path / "a.glb", nodes, [0], triangles=10)).triangles) == 30


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("a.obj", "obj"),
        ("a.stl", "stl"),
        ("a.stl", "stl_ascii"),
        ("a.ply", "ply"),
        ("a.glb", "glb"),
    ],
)
def test_every_format_is_counted_exactly(tmp_path, monkeypatch, request, name, kind):
    trimesh.creation.icosphere(1).export(tmp_path / name, file_type=kind)
    (tmp_path / f"same-{name}").write_bytes((tmp_path / name).read_bytes())
    monkeypatch.setattr("wgpu_skybox.scene.mesh_limits.MAX_TRIANGLES", 80)
    assert len(get_mesh(str(tmp_path / name)).triangles) == 80
    monkeypatch.setattr("wgpu_skybox.scene.mesh_limits.MAX_TRIANGLES", 79)
    request.getfixturevalue("no_work")
    with pytest.raises(SkyError, match="has 80 triangles"):
        get_mesh(str(tmp_path / f"same-{name}"))
