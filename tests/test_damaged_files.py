"""A damaged file opens, or gets an error that names it, and takes little memory either way.

Video has its own such test. Set SKYBOX_DAMAGE_SEEDS to try more seeds than the usual few.
"""

import io
import json
import os
import re
import struct
import tracemalloc
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from random import Random

import numpy as np
import pytest
from detect.test_gpano import CROPPED
from formats.test_game_formats import ETC, vtf
from formats.test_photos import exif_with, jpeg, packet
from formats.test_pixels import png_chunk
from formats.test_textures import READABLE, ktx2, written
from PIL import Image
from PIL.ExifTags import GPS, IFD, Base
from reference import formula_faces, formula_panorama
from scene.mesh_formats.test_mesh_formats import (
    INSTANCING,
    PYRAMID,
    SIDES,
    TRIANGLES,
    Gltf,
    obj,
    ply,
)

from wgpu_skybox import SkyError
from wgpu_skybox.base.version import SOFTWARE
from wgpu_skybox.export.earlier_views import our_views_in
from wgpu_skybox.export.ownership import is_ours
from wgpu_skybox.export.photo_tags import PhotoTags
from wgpu_skybox.layouts.table import LENS_NOTE
from wgpu_skybox.reading.load import open_sky
from wgpu_skybox.scene.mesh_files import _load

SEEDS = int(os.environ.get("SKYBOX_DAMAGE_SEEDS", 12))
MOST_BYTES = 30_000_000

EXTREMES = (0, 1, 2, 7, 255, 9999, 65535, 10**7, 2**31 - 1, 2**31, 2**32 - 1, 2**62, 2**64 - 1)
NUMERALS = (
    *map(str, EXTREMES),
    "-1",
    "0.5",
    "1e-320",
    "1e308",
    "-1e308",
    "1e999",
    "NaN",
    "9" * 400,
)
JSON_VALUES = (*EXTREMES, -1, -4, 0.5, 1e308, float("nan"), None, "", "a", [], {}, [0], [[]])


def with_changed_bytes(data: bytes, random: Random) -> bytes:
    changed = bytearray(data)
    for _ in range(random.randint(1, 4)):
        end = min(len(data), random.choice([64, 160, len(data)]))
        changed[random.randrange(end)] = random.randrange(256)
    return bytes(changed)


def cut_off(data: bytes, random: Random) -> bytes:
    return data[: random.randrange(min(len(data), random.choice([160, len(data)])))]


def with_extreme_field(data: bytes, random: Random) -> bytes:
    size = random.choice([2, 4, 4, 8])
    start = random.randrange(0, min(len(data), random.choice([64, 160, len(data)])), min(size, 4))
    field = (random.choice(EXTREMES) % 256**size).to_bytes(size, random.choice(["little", "big"]))
    return data[:start] + field + data[start + size :]


def with_extreme_numeral(data: bytes, random: Random) -> bytes:
    found = list(re.finditer(rb"(?<=[\s\"/])-?\d[\d.]*", data))
    if not found:
        return with_extreme_field(data, random)
    start, end = random.choice(found[: random.choice([4, len(found)])]).span()
    return data[:start] + random.choice(NUMERALS).encode() + data[end:]


def with_other_json_value(data: bytes, random: Random) -> bytes:
    """Replace or remove one value, at any depth, and leave the JSON well formed."""
    root = json.loads(data)
    containers, places = [root], []
    for each in containers:
        keys = list(each) if isinstance(each, dict) else range(len(each))
        places += [(each, key) for key in keys]
        containers += [each[key] for key in keys if isinstance(each[key], dict | list)]
    container, key = random.choice(places)
    container[key] = random.choice(JSON_VALUES)
    if random.random() < 0.15:
        del container[key]
    return json.dumps(root).encode()


Damage = Callable[[bytes, Random], bytes]
BINARY = (with_changed_bytes, with_extreme_field, with_extreme_field, cut_off)
TEXT = (with_changed_bytes, with_extreme_numeral, with_extreme_numeral, cut_off)
JSON = (*TEXT, *[with_other_json_value] * 6)


def read_sky(path: Path) -> None:
    """Do all that a conversion does with a file: read its pixels, its tags and its software."""
    is_ours(path)
    sky = open_sky(path)
    for part in sky.pixels.parts():
        assert part.min() >= 0 and np.isfinite(part).all()
    tags = PhotoTags.of(sky, 30, keep_location=True).with_lens(1, 4, 2).fitting(Path("a.jpg"))
    tags.panorama_xmp(64, 32)


def read_mesh(path: Path) -> None:
    mesh = _load(path)
    assert np.abs(mesh.positions).max() < 1.001 and np.isfinite(mesh.normals).all()


@dataclass(frozen=True)
class Case:
    """The part to damage, and how to `wrap` it in a file whose lengths and checksums are right."""

    part: bytes
    damages: tuple[Damage, ...] = BINARY
    wrap: Callable[[bytes], bytes] = bytes
    name: str = "sky"
    read: Callable[[Path], object] = read_sky


PANORAMA, LIGHT = formula_panorama(32), formula_panorama(32, np.float32)


def saved(pixels: np.ndarray, file_format: str, **options: object) -> bytes:
    Image.fromarray(pixels).save(file := io.BytesIO(), file_format, **options)
    return file.getvalue()


PNG, JPEG = saved(PANORAMA, "PNG"), jpeg(PANORAMA)


def in_png(kind: bytes, data: bytes) -> bytes:
    return PNG[:33] + png_chunk(kind, data) + PNG[33:]


def in_jpeg(marker: int, start: bytes, data: bytes) -> bytes:
    return JPEG[:2] + struct.pack(">2H", marker, len(start + data) + 2) + start + data + JPEG[2:]


def with_png_header(header: bytes) -> bytes:
    return PNG[:8] + png_chunk(b"IHDR", header) + PNG[33:]


with_xmp = partial(in_jpeg, 0xFFE1, b"http://ns.adobe.com/xap/1.0/\0")
with_iso = partial(in_jpeg, 0xFFE2, b"urn:iso:std:iso:ts:21496:-1\0")


def photo_sphere(projection: str) -> bytes:
    tags = CROPPED | {"CroppedAreaImageHeightPixels": 60, "ProjectionType": projection}
    tags |= {f"Pose{angle}Degrees": 10 for angle in ("Heading", "Pitch", "Roll")}
    tags |= {f"InitialView{angle}Degrees": 20 for angle in ("Heading", "Pitch", "Roll")}
    rights = '<rights xmlns="http://purl.org/dc/elements/1.1/"><rdf:li>Me</rdf:li></rights>'
    return packet(" ".join(f'GPano:{name}="{value}"' for name, value in tags.items()), rights)


NOTE = f"{LENS_NOTE}cylinder 200"
EXIF = exif_with(
    {
        Base.ImageDescription: "A sky",
        Base.Make: "Acme",
        Base.Orientation: 3,
        Base.Software: SOFTWARE,
        IFD.Exif: {Base.FocalLengthIn35mmFilm: 28, Base.DateTimeOriginal: "2020:01:01 00:00:00"},
        IFD.GPSInfo: {GPS.GPSImgDirection: 12.5, GPS.GPSLatitude: (1.0, 2.0, 3.0)},
    }
).removeprefix(b"Exif\0\0")
BASE = with_xmp(packet('hdrgm:Version="1.0"'))
GAIN_TAGS = packet('hdrgm:GainMapMin="0" hdrgm:GainMapMax="3" hdrgm:Gamma="1" hdrgm:OffsetSDR="0"')
ISO_GAIN = bytes(5) + struct.pack(">14i", 0, 1, 3, 1, -1, 1, 3, 1, 2, 1, 1, 64, 1, 64)
RADIANCE = f"#?RADIANCE\nSOFTWARE={SOFTWARE}\nFORMAT=32-bit_rle_rgbe\n\n-Y 16 +X 32\n".encode()
ASTC_BLOCK = b"\xfc\xfd" + b"\xff" * 6 + struct.pack("<4H", 9000, 20000, 40000, 65535)  # plain
FACE_NAMES = ("px", "nx", "py", "ny", "pz", "nz")


def zipped() -> bytes:
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, face in zip(FACE_NAMES, formula_faces(4), strict=True):
            entry = zipfile.ZipInfo(f"night/{name}.png")  # has a fixed date
            archive.writestr(entry, saved(face, "PNG"), zipfile.ZIP_DEFLATED)
    return file.getvalue()


def rich_gltf() -> Gltf:
    """Return the pyramid with a stride, sparse normals, a morph, a skin and instances."""
    gltf = Gltf()
    gltf.json["bufferViews"][0]["byteStride"] = 12
    sparse = {
        "count": 1,
        "indices": {"bufferView": gltf.view(bytes(4)), "componentType": 5125},
        "values": {"bufferView": gltf.view(PYRAMID[4].tobytes()), "byteOffset": 0},
    }
    normals = gltf.accessor(PYRAMID, sparse=sparse)
    del gltf.json["accessors"][normals]["bufferView"]
    gltf.primitive["attributes"] |= {
        "NORMAL": normals,
        "JOINTS_0": gltf.accessor(np.zeros((5, 4)), np.uint16),
        "WEIGHTS_0": gltf.accessor(np.ones((5, 4)) / 4),
    }
    gltf.primitive["targets"] = [{"POSITION": gltf.accessor(PYRAMID, byteOffset=0)}]
    instances = {INSTANCING: {"attributes": {"TRANSLATION": gltf.accessor(np.eye(3))}}}
    gltf.node |= {"weights": [0.5], "scale": [1, 2, 1], "children": [1], "extensions": instances}
    gltf.json["nodes"].append({"mesh": 0, "skin": 0, "rotation": [0, 0, 0, 1]})
    gltf.json |= {"skins": [{"joints": [0]}], "scenes": [{"nodes": [0]}], "scene": 0}
    return gltf


def glb() -> bytes:
    gltf, data = Gltf().json, PYRAMID.tobytes()
    del gltf["buffers"][0]["uri"]
    text = json.dumps(gltf).encode()
    chunks = struct.pack("<I4s", len(text), b"JSON") + text
    chunks += struct.pack("<I4s", len(data), b"BIN") + data
    return struct.pack("<4s2I", b"glTF", 2, 12 + len(chunks)) + chunks


def text_stl() -> bytes:
    facet = "facet normal 0 0 0\nouter loop\n" + "vertex {} {} {}\n" * 3 + "endloop\nendfacet\n"
    facets = "".join(facet.format(*corners.ravel()) for corners in PYRAMID[TRIANGLES])
    return f"solid a\n{facets}endsolid a\n".encode()


def binary_stl() -> bytes:
    facets = (bytes(12) + corners.tobytes() + bytes(2) for corners in PYRAMID[TRIANGLES])
    return struct.pack("<80xI", len(TRIANGLES)) + b"".join(facets)


def mesh(suffix: str, data: bytes, damages: tuple[Damage, ...] = BINARY) -> Case:
    return Case(data, damages, name=f"model.{suffix}", read=read_mesh)


POLYGONS = [*SIDES, (0, 1, 2, 3)]
ZIP = zipped()
ZIP_INDEX = ZIP.index(b"PK\1\2")
VIEWS = json.dumps({"software": SOFTWARE, "views": [{"yaw_deg": 0, "width": 96}]}).encode()
CASES = {
    **{name: Case(READABLE[name][0]) for name in ("DDS 565", "DDS BC1", "DDS BC6H", "KTX RGB8")},
    "DDS with mips": Case(written(".dds", "f2")),
    "KTX2": Case(written(".ktx2", "u1")),
    "KTX2 zstd": Case(ktx2(bytes(range(100)) * 6, 5, 43, scheme=2)),
    "KTX2 BC7": Case(ktx2(bytes(range(64, 128)) * 6, 5, 146)),
    "KTX2 ETC2": Case(ktx2(ETC * 24, 5, 147)),
    "KTX2 ASTC": Case(ktx2(ASTC_BLOCK * 24, 5, 158)),
    "VTF 7.2": Case(vtf(2, 3, formula_panorama(64))),
    "VTF 7.5": Case(vtf(5, 3, formula_panorama(64))),
    "PFM": Case(b"PF\n32 16\n-1.0\n" + LIGHT.tobytes(), TEXT),
    "Radiance": Case(RADIANCE, TEXT, lambda header: header + b"\x40\x50\x60\x80" * 512),
    "PNG": Case(in_png(b"tEXt", b"Software\0" + SOFTWARE.encode())),
    "PNG IHDR": Case(PNG[16:29], wrap=with_png_header),
    "PNG cICP": Case(bytes([9, 16, 0, 1]), wrap=partial(in_png, b"cICP")),
    "PNG iTXt": Case(
        b"XML:com.adobe.xmp\0\1\0\0\0" + zlib.compress(photo_sphere("equirectangular")),
        wrap=partial(in_png, b"iTXt"),
    ),
    "PNG eXIf": Case(EXIF, wrap=partial(in_png, b"eXIf")),
    "EXIF": Case(EXIF, wrap=partial(in_jpeg, 0xFFE1, b"Exif\0\0")),
    "GPano sphere": Case(photo_sphere("equirectangular"), TEXT, with_xmp),
    "GPano cylinder": Case(photo_sphere("cylindrical"), TEXT, with_xmp),
    "Ultra HDR map": Case(with_iso(ISO_GAIN), wrap=lambda gain: BASE + gain),
    "Ultra HDR XMP": Case(GAIN_TAGS, TEXT, lambda tags: BASE + with_xmp(tags)),
    "Ultra HDR ISO": Case(ISO_GAIN, wrap=lambda tags: BASE + with_iso(tags)),
    "note in TGA": Case(
        f"{SOFTWARE}\n{NOTE}".encode(),
        TEXT,
        lambda text: saved(PANORAMA, "TGA", id_section=text[:255]),
    ),
    "note in BMP": Case(saved(PANORAMA, "BMP") + f"{SOFTWARE}\n{NOTE}".encode()),
    "note in GIF": Case(saved(PANORAMA, "GIF", comment=f"{SOFTWARE}\n{NOTE}")),
    "zip": Case(ZIP, name="sky.zip"),
    "zip index": Case(ZIP[ZIP_INDEX:], wrap=lambda end: ZIP[:ZIP_INDEX] + end, name="sky.zip"),
    "OBJ": mesh("obj", obj(PYRAMID, POLYGONS) + b"vn 0 1 0\nf 1//1 2//1 -1//-1\n", TEXT),
    "PLY text": mesh("ply", ply(PYRAMID, POLYGONS), TEXT),
    "PLY binary": mesh("ply", ply(PYRAMID, POLYGONS, "binary_little_endian"), TEXT + BINARY),
    "STL text": mesh("stl", text_stl(), TEXT),
    "STL binary": mesh("stl", binary_stl()),
    "glTF": mesh("gltf", json.dumps(rich_gltf().json).encode(), JSON),
    "GLB": mesh("glb", glb()),
    "views.json": Case(VIEWS, JSON, name="views.json", read=our_views_in),
}


def assert_opens_or_is_named(read: Callable[[Path], object], path: Path) -> None:
    tracemalloc.start()
    try:
        read(path)
    except SkyError as error:
        assert str(path) in str(error)
    finally:
        peak_bytes = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert peak_bytes < MOST_BYTES


@pytest.mark.parametrize("case", CASES.values(), ids=list(CASES))
def test_a_damaged_file_opens_or_gets_a_clear_error(tmp_path: Path, case: Case) -> None:
    (path := tmp_path / case.name).write_bytes(case.wrap(case.part))
    case.read(path)
    for seed in range(SEEDS):
        random = Random(seed)
        # Each has its own name, as Windows cannot replace a file that a decoder still has open.
        path = tmp_path / f"seed_{seed}_{case.name}"
        path.write_bytes(case.wrap(random.choice(case.damages)(case.part, random)))
        try:
            assert_opens_or_is_named(case.read, path)
        except Exception as error:
            error.add_note(f"The damaged file is {path}")
            raise


@pytest.mark.parametrize(
    ("table", "index", "change", "complaint"),
    [
        ("bufferViews", 0, {"byteStride": 2**62}, "beyond its data"),
        ("bufferViews", 0, {"byteLength": 0}, "beyond its data"),
        ("accessors", 2, {"count": 2**32 - 1}, "too many elements"),
    ],
)
def test_a_gltf_accessor_is_checked_before_it_is_read(
    tmp_path: Path, table: str, index: int, change: dict[str, int], complaint: str
) -> None:
    gltf = rich_gltf()
    gltf.json[table][index] |= change
    with pytest.raises(SkyError, match=complaint):
        gltf.corners(tmp_path)


def test_a_ply_property_must_be_a_number(tmp_path: Path) -> None:
    data = ply(PYRAMID, SIDES, "binary_little_endian").replace(b"short", b"object")
    (path := tmp_path / "a.ply").write_bytes(data)
    with pytest.raises(SkyError, match="'object' is not a type of number"):
        read_mesh(path)


def test_a_software_tag_that_is_not_text_is_not_ours(tmp_path: Path) -> None:
    as_text, as_bytes = (struct.pack(">2H", Base.Software, kind) for kind in (2, 7))
    (path := tmp_path / "a.png").write_bytes(in_png(b"eXIf", EXIF.replace(as_text, as_bytes)))
    assert not is_ours(path)
