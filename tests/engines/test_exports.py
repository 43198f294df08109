"""`convert --engine` and `--output-order`: the files, their faces, and what is said."""

import os
import re
import struct
from pathlib import Path

import numpy as np
import pytest
import zstandard
from PIL import Image
from reference import (
    camera_axes,
    centres,
    encode,
    face_directions,
    formula_faces,
    formula_panorama,
    formula_view,
    psnr,
    sky_formula,
)
from tracer import ggx_average

from wgpu_skybox import SkyError, convert, load_sky
from wgpu_skybox.base.errors import SkyWarning
from wgpu_skybox.cli import main
from wgpu_skybox.engines.table import ENGINES
from wgpu_skybox.options.commands import ConvertOptions

FACES = formula_faces(16)
HDR = 4 * formula_faces(16, np.float32)
AXES = ["nx", "ny", "nz", "px", "py", "pz"]
BLENDER_PATH = "'/home/me/sky/day.hdr'"  # as the manual shows it
QUAKE_SIDES = ["bk", "dn", "ft", "lf", "rt", "up"]


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def files_in(folder):
    return sorted(p.relative_to(folder).as_posix() for p in Path(folder).rglob("*") if p.is_file())


def pixels(path):
    with Image.open(path) as image:
        return np.asarray(image)


def ktx2_levels(path):
    """The Vulkan format, and each level's 32-bit texels, by the specification alone."""
    data = Path(path).read_bytes()
    vulkan, _, size, _, _, _, faces, count, scheme = struct.unpack_from("<9I", data, 12)
    assert (faces, scheme) == (6, 2)
    levels = []
    for level in range(count):
        start, length, whole_length = struct.unpack_from("<3Q", data, 80 + 24 * level)
        texels = zstandard.decompress(data[start : start + length])
        assert len(texels) == whole_length
        levels.append(np.frombuffer(texels, "<u4").reshape(6, size >> level, size >> level, 1))
    return vulkan, levels


def from_rgb9e5(words):
    return (words >> np.array([0, 9, 18]) & 511) * 2.0 ** ((words >> 27).astype(int) - 24)


def test_every_engine_on_offer_has_its_forms():
    assert tuple(ENGINES) == ConvertOptions.declared()["engine"].choices


@pytest.mark.filterwarnings("ignore:.*tone-mapped")
@pytest.mark.parametrize(
    ("engine", "from_jpeg", "from_hdr"),
    [
        ("three", [f"{a}.jpg" for a in AXES], [f"{a}.hdr" for a in AXES]),
        ("babylon", [f"{a}.jpg" for a in AXES], ["day.dds"]),
        ("godot", ["day.jpg"], ["day.exr"]),
        ("bevy", ["day.ktx2"], ["day.ktx2"]),
        ("blender", ["day.jpg"], ["day.hdr"]),
        ("unity", ["day.jpg"], ["day.exr"]),
        ("unreal", ["day.hdr"], ["day.hdr"]),
        ("quake", *2 * [[f"day_{side}.tga" for side in QUAKE_SIDES]]),
        ("minecraft", *2 * [[f"panorama_{number}.png" for number in range(6)]]),
    ],
)
def test_a_folder_gets_what_the_engine_loads(engine, from_jpeg, from_hdr):
    for name, sky, expected in [("day.jpg", FACES, from_jpeg), ("day.hdr", HDR, from_hdr)]:
        convert(sky, name)
        assert convert(name, out := name[4:], engine=engine)
        assert files_in(out) == expected


@pytest.mark.parametrize(
    ("engine", "out"),
    [
        ("quake", "q"),
        ("minecraft", "m"),
        ("babylon", "b"),
        ("babylon", "b.dds"),
        ("bevy", "b.ktx2"),
    ],
)
def test_an_export_reads_back_texel_for_texel(engine, out):
    convert(FACES, out, engine=engine)
    sky = load_sky(out)
    assert np.array_equal(sky.pixels.faces, FACES)
    assert not sky.warnings


def test_quakes_faces_lie_as_its_renderer_maps_them():
    convert(formula_panorama(256), "env", engine="quake", face_size=32)
    s, down = centres(32, 32)
    t, one = -down, np.ones_like(s)
    in_quake = {  # which has Z up
        "rt": (one, -s, t), "lf": (-one, s, t), "bk": (s, one, t), "ft": (-s, -one, t),
        "up": (-t, -s, one), "dn": (t, -s, -one),
    }  # fmt: skip
    for side, (x, y, z) in in_quake.items():
        ours = np.stack([-x, z, y], axis=-1)  # a turn, with no mirror, that puts ft ahead
        assert psnr(pixels(f"env/sky_{side}.tga"), encode(sky_formula(ours))) >= 45


def test_minecrafts_faces_are_the_six_screenshots_that_it_would_take():
    convert(formula_panorama(256), "pack", engine="minecraft", face_size=32)
    for number, view in enumerate([(0, 0), (90, 0), (180, 0), (270, 0), (0, 90), (0, -90)]):
        expected = formula_view((32, 32), yaw=view[0], pitch=view[1], fov=90)
        assert psnr(pixels(f"pack/panorama_{number}.png"), expected) >= 45


def unity_uv(x, y, z):
    """Skybox-Panoramic.shader's mapping, with v counted from the top."""
    return 0.5 - np.arctan2(-z, x) / (2 * np.pi), np.arccos(y) / np.pi


def unreal_uv(x, y, z):
    forward, right, up = -z, x, y
    return 0.5 + np.arctan2(forward, -right) / (2 * np.pi), np.arccos(up) / np.pi


@pytest.mark.parametrize(("engine", "uv_of"), [("unity", unity_uv), ("unreal", unreal_uv)])
def test_a_panorama_lies_as_the_engine_maps_it(engine, uv_of):
    convert(formula_faces(64, np.float32), "sky.hdr", engine=engine)
    (panorama,) = load_sky("sky.hdr").pixels.parts()
    directions = face_directions(8)
    u, v = uv_of(*np.moveaxis(directions, -1, 0))
    seen = panorama[(v * 128).astype(int), (u * 256).astype(int) % 256]
    assert psnr(seen, sky_formula(directions), peak=1) >= 40


@pytest.mark.parametrize(
    ("engine", "compress", "sky", "file", "number"),
    [
        ("three", "bc", FACES, "sky.ktx2", 146),
        ("three", "bc", HDR, "sky.dds", 95),
        ("three", "astc", FACES, "sky.ktx2", 158),
        ("bevy", "bc", FACES, "sky.ktx2", 146),
        ("bevy", "bc", HDR, "sky.ktx2", 143),
        ("bevy", "astc", HDR, "sky.ktx2", 1000066000),
    ],
)
def test_a_compressed_sky_goes_into_a_file_that_the_engine_loads(
    engine, compress, sky, file, number
):
    code = convert(sky, "out", engine=engine, compress=compress)
    assert files_in("out") == [file]
    offset = 128 if file == "sky.dds" else 12  # of the DXGI or the Vulkan format
    assert struct.unpack_from("<I", Path("out", file).read_bytes(), offset) == (number,)
    assert ("HDR ASTC" in code) == (number == 1000066000)


@pytest.mark.parametrize(
    ("engine", "compress", "sky", "out", "words"),
    [
        ("three", "bc", FACES, "a.dds", "not load BC7 from a .dds"),
        ("three", "bc", HDR, "a.ktx2", "not load BC6H from a .ktx2"),
        ("three", "astc", HDR, "a", "not load ASTC 4x4 HDR"),
        ("three", "astc", FACES, "a.dds", r"compress='astc' loads one cube map \(.ktx2\)"),
        ("babylon", "bc", HDR, "a.dds", "no sky in BC7 or BC6H; .* for bevy and three"),
        ("unity", "astc", FACES, "a", "no sky in ASTC"),
    ],
)
def test_blocks_that_the_engine_does_not_load_are_refused(engine, compress, sky, out, words):
    with pytest.raises(SkyError, match=words):
        convert(sky, out, engine=engine, compress=compress)
    assert not os.listdir()


@pytest.mark.parametrize(
    ("out", "other"), [("assets", "sky_specular.ktx2"), ("a.ktx2", "a_specular.ktx2")]
)
def test_bevys_lighting_code_loads_both_maps(out, other):
    code = convert(FACES, out, engine="bevy", prefilter="diffuse")
    assert f'let specular_map = asset_server.load::<Image>("{other}");' in code


def test_a_turn_adds_to_the_engines_own():
    convert(formula_panorama(256), "sky.png", engine="godot", sky_rotation=90)
    right = camera_axes(yaw=90)[2]  # Godot's centre is at yaw 180, and so was at yaw 90
    assert pixels("sky.png")[63:65, 127:129].mean((0, 1)) == pytest.approx(
        encode(sky_formula(right)), abs=1
    )


def test_a_game_with_no_hdr_gets_8_bits_and_a_warning():
    with pytest.warns(SkyWarning, match="this game shows no HDR"):
        convert(HDR, "hdr", engine="minecraft")
    convert(formula_faces(16, np.uint16), "deep", engine="minecraft")
    assert [Path(out, "panorama_0.png").read_bytes()[24] for out in ("hdr", "deep")] == [8, 8]


def test_bevys_hdr_is_rgb9e5_to_half_a_step():
    stops = np.random.default_rng(1).uniform(-20, 15.9, (6, 32, 32, 1))
    light = (2**stops * formula_faces(32, np.float32)).astype(np.float16)
    light[0, 0, :5] = np.array([0, 1, 0.9995, 511.75, 65408])[:, None]
    convert(light, "sky.ktx2", engine="bevy")
    vulkan, levels = ktx2_levels("sky.ktx2")
    assert (vulkan, len(levels)) == (123, 6)
    half_step = np.maximum(light.max(axis=-1, keepdims=True).astype(float) / 511, 2.0**-25)
    assert (np.abs(from_rgb9e5(levels[0]) - light) <= half_step).all()


def test_bevys_file_describes_its_texels_as_bevys_own_does(shared):
    def descriptor(path):
        data = Path(path).read_bytes()
        start, length = struct.unpack_from("<2I", data, 48)
        return data[12:20], data[start + 14 : start + length]  # past primaries, which it omits

    convert(HDR, "sky.ktx2", engine="bevy")
    assert descriptor("sky.ktx2") == descriptor(
        shared / "samples/ktx/pisa_diffuse_rgb9e5_zstd.ktx2"
    )


@pytest.mark.slow
def test_an_engines_specular_chain_reaches_roughness_1_at_8_texels(adapter):
    options = {"engine": "bevy", "prefilter": "specular", "adapter": adapter}
    convert(formula_faces(128, np.float32), "sky.ktx2", **options)
    levels = ktx2_levels("sky.ktx2")[1]
    assert [level.shape[1] for level in levels] == [128, 64, 32, 16, 8]
    for index in (3, 4):
        expected = ggx_average(sky_formula, face_directions(128 >> index), index / 4, 4000)
        assert np.abs(from_rgb9e5(levels[index]) - expected).max() < 0.02


def test_only_an_engine_gets_the_legacy_dds_header():
    convert(FACES, "plain.dds")
    convert(FACES, "legacy.dds", engine="babylon")
    assert [Path(name).read_bytes()[84:88] for name in ("plain.dds", "legacy.dds")] == [
        b"DX10",
        bytes(4),
    ]
    assert np.array_equal(pixels("legacy.dds")[..., :3], FACES[0])


@pytest.mark.parametrize(("engine", "out"), [("quake", "env"), ("babylon", "sky.dds")])
def test_faces_grow_to_a_power_of_two_where_that_is_needed(engine, out):
    convert(formula_faces(24), out, engine=engine)
    assert load_sky(out).pixels.size == 32


@pytest.mark.parametrize(
    ("engine", "out"), [("quake", "q"), ("three", "a.dds"), ("bevy", "a.ktx2")]
)
def test_an_export_replaces_our_last_one_with_no_backup(engine, out):
    convert(FACES, out, engine=engine)
    before = files_in(".")
    convert(255 - FACES, out, engine=engine)
    assert files_in(".") == before


@pytest.mark.parametrize(
    ("out", "options", "words"),
    [
        (
            "a.ktx2",
            {"engine": "three"},
            r"loads a folder of faces \(.png .* or one cube map \(.dds",
        ),
        ("a.png", {"engine": "minecraft"}, r"loads a folder of faces \(.png\);"),
        ("a", {"engine": "godot", "to": "cross"}, "loads a panorama"),
        ("a", {"engine": "godot", "face_size": 8}, "give `width`$"),
        ("a", {"engine": "three", "prefilter": "specular"}, "for babylon and bevy"),
        ("a.dds", {"engine": "babylon", "face_size": 24}, "power of two; give face_size=32 or 16"),
        ("a", {"engine": "quake", "output_order": AXES}, "leave out `output_order`"),
        ("a", {"engine": "doom"}, "one of babylon, bevy"),
        ("a.png", {"output_order": AXES}, "is for faces, strips"),
        ("a", {"output_order": "px,px"}, "output_order='px,px': must name each"),
    ],
)
def test_what_cannot_be_loaded_is_not_written(out, options, words):
    with pytest.raises(SkyError, match=words):
        convert(FACES, out, **options)
    assert not os.listdir()


def test_the_command_prints_the_lines_that_the_function_returns(capsys):
    convert(FACES, "day.png")
    assert main(["convert", "day.png", "public/sky", "--engine", "three"]) == 0
    code = convert("day.png", "public/sky", engine="three")
    assert capsys.readouterr().out == code + "\n"
    assert "`public/sky/${face}.png`" in code
    assert convert("day.png", "plain") is None


def test_a_batch_chooses_for_each_sky_and_explains_each_kind_once(capsys):
    for name, sky in [("a.png", FACES), ("b.png", FACES), ("c.exr", HDR)]:
        convert(sky, name)
    assert main(["convert", "*.*", "-o", "out", "--engine", "babylon"]) == 0
    assert files_in("out") == [f"{n}/{a}.png" for n in "ab" for a in AXES] + ["c.dds"]
    assert re.findall(r"out/[\w.]+", capsys.readouterr().out) == ["out/a", "out/c.dds"]

    assert main(["convert", "*.*", "-o", "no", "--engine", "bevy", "--format", "png"]) == 2
    assert capsys.readouterr().err.count("error") == 1


def test_a_name_stays_a_name_in_the_code():
    convert(FACES, 'My "Sky".png'.replace('"', "'" if os.name == "nt" else '"'))
    (source,) = os.listdir()
    assert '"sky" "my_sky_"' in convert(source, "env", engine="quake")
    literal = Path(source).stem.replace('"', r"\"")
    assert f'("{literal}.ktx2")' in convert(source, "assets", engine="bevy")


@pytest.mark.filterwarnings("ignore:.*tone-mapped")
@pytest.mark.parametrize("engine", ENGINES)
def test_the_manual_shows_the_lines_that_are_printed(engine, capsys):
    manual = (Path(__file__).parents[2] / "docs/engines.md").read_text(encoding="utf-8")
    convert(HDR, "day.hdr")
    assert main(re.search(f"`(convert day.hdr .* --engine {engine})`", manual)[1].split()) == 0
    printed = capsys.readouterr().out.replace(repr(os.path.abspath("sky/day.hdr")), BLENDER_PATH)
    printed = re.sub(r"(?<=Size to )\d+", "SIZE", printed)  # a reader would copy a number
    assert f"\n{printed}```" in manual


@pytest.mark.parametrize(("engine", "size"), [("unity", 512), ("unreal", 128)])
@pytest.mark.parametrize("width", [258, 400, 512])
def test_the_size_to_set_in_an_editor_follows_the_panoramas_width(engine, size, width):
    assert f"Size to {size}." in convert(FACES, "sky", engine=engine, width=width)


ORDER = "pz,px:flip,nz,nx,py:90,ny:flip:270"


def test_an_output_order_puts_each_face_in_its_cell():
    convert(FACES, "strip.png", to="strip", output_order=ORDER)
    px, nx, py, ny, pz, nz = FACES
    expected = [pz, px[:, ::-1], nz, nx, np.rot90(py), np.rot90(ny, -1)[:, ::-1]]
    assert np.array_equal(pixels("strip.png"), np.hstack(expected))


@pytest.mark.parametrize(
    ("out", "to"),
    [("a.png", "strip"), ("a.png", "3x2"), ("a.png", "2x3"), ("a", None), ("a.dds", None)],
)
def test_the_same_order_reads_it_back(out, to):
    convert(FACES, out, to=to, output_order=ORDER)
    assert np.array_equal(load_sky(out, face_order=ORDER).pixels.faces, FACES)
    if out == "a":
        assert files_in(out) == [f"{number}.png" for number in range(6)]


@pytest.fixture
def grey_photo(tmp_path):
    def save(name):
        Image.new("RGB", (64, 32), "grey").save(tmp_path / name)
        return tmp_path / name

    return save


@pytest.mark.slow
def test_a_sky_and_its_prefiltered_maps_share_a_folder(grey_photo, tmp_path):
    folder = tmp_path / "assets/skies"
    for kind, stem in ((None, "day"), ("specular", "day_specular"), ("diffuse", "day_diffuse")):
        code = convert(grey_photo("day.png"), folder, engine="bevy", prefilter=kind)
        assert f'("skies/{stem}.ktx2")' in code
    assert len(list(folder.iterdir())) == 3


def test_godot_is_given_the_path_within_its_project(grey_photo, tmp_path):
    (tmp_path / "project.godot").touch()
    code = convert(grey_photo("day.png"), tmp_path / "art/sky.png", engine="godot")
    assert 'load("res://art/sky.png")' in code


def test_quake_names_stay_apart_in_any_script(grey_photo, tmp_path):
    for name in ("夕焼け", "青空", "Été 1"):
        convert(grey_photo(f"{name}.png"), tmp_path / "env", engine="quake")
    names = sorted(path.name for path in (tmp_path / "env").glob("*_up.tga"))
    assert (len(names), names[0]) == (3, "ete_1_up.tga")
    assert "".join(names).isascii()


@pytest.mark.parametrize("folder", ["sky.v2.final", "sky.old", "sky 1.5"])
@pytest.mark.parametrize(("engine", "file"), [("three", "px.png"), ("godot", "sky.png")])
def test_a_folder_may_have_dots_in_its_name(tmp_path, folder, engine, file):
    convert(formula_faces(8), tmp_path / folder, engine=engine)
    assert (tmp_path / folder / file).is_file()


def test_without_an_engine_only_what_looks_like_a_format_is_one(tmp_path):
    convert(formula_faces(8), tmp_path / "sky.v2.final")
    assert (tmp_path / "sky.v2.final/px.png").is_file()
    for name, engine in [("sky.pgn", None), ("sky.ktx", "three"), ("sky.env", "babylon")]:
        with pytest.raises(SkyError):
            convert(formula_faces(8), tmp_path / name, engine=engine)
