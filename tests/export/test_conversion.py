"""`convert`, from file to file."""

import json
import warnings

import numpy as np
import pytest
from PIL import Image
from reference import (
    decode,
    face_directions,
    formula_faces,
    formula_panorama,
    psnr,
    sky_formula,
)
from tracer import ggx_average

from wgpu_skybox import SkyError, convert, load_sky
from wgpu_skybox.base.errors import SkyWarning
from wgpu_skybox.cli import main
from wgpu_skybox.export import texture_levels
from wgpu_skybox.sky.model import Cube

CUBE_LAYOUTS = ["faces", "cross", "vertical-cross", "strip", "3x2", "2x3"]


def out(folder, layout, suffix=".png"):
    return folder / (layout if layout == "faces" else layout + suffix)


def pixels_of(path):
    pixels = load_sky(path).pixels
    return (
        np.stack(pixels.faces) if isinstance(pixels, Cube) else np.concatenate([*pixels.strips()])
    )


@pytest.mark.parametrize("layout", CUBE_LAYOUTS)
def test_to_a_cube_layout_and_back(adapter, tmp_path, layout):
    convert(formula_panorama(384), out(tmp_path, layout), to=layout, adapter=adapter)
    assert psnr(pixels_of(out(tmp_path, layout)), formula_faces(96)) >= 44
    convert(out(tmp_path, layout), tmp_path / "back.png", adapter=adapter)
    assert psnr(Image.open(tmp_path / "back.png"), formula_panorama(384)) >= 44


@pytest.mark.parametrize(
    ("dtype", "suffix"), [(np.uint8, ".png"), (np.uint16, ".png"), (np.float16, ".exr")]
)
def test_cube_layouts_move_pixels_exactly(tmp_path, dtype, suffix):
    source = faces = formula_faces(24, dtype)
    for layout in [*CUBE_LAYOUTS[1:], "faces"]:
        convert(source, out(tmp_path, layout, suffix), to=layout)
        source = out(tmp_path, layout, suffix)
    assert sorted(path.name for path in source.iterdir())[0] == f"nx{suffix}"
    assert np.array_equal(pixels_of(source), faces)


def test_hdr_stays_hdr_or_says_why_not(adapter, tmp_path):
    bright = formula_panorama(256, np.float32) * 1000
    convert(bright, tmp_path / "sky.hdr", to="cross", adapter=adapter)
    assert psnr(pixels_of(tmp_path / "sky.hdr"), formula_faces(64, np.float32) * 1000, 1000) > 44
    with pytest.warns(SkyWarning, match="tone-mapped"):
        convert(bright, tmp_path / "sky.png", adapter=adapter)
    with warnings.catch_warnings(action="error"):
        dimmed = {"exposure": -np.log2(1000), "tonemap": "none"}
        convert(bright, tmp_path / "sky.png", adapter=adapter, **dimmed)
    assert psnr(Image.open(tmp_path / "sky.png"), formula_panorama(256)) > 44


def test_16_bits_come_back_from_half_floats_as_they_were(tmp_path):
    faces = formula_faces(16, np.uint16)
    convert(faces, tmp_path / "sky.ktx2")
    convert(tmp_path / "sky.ktx2", tmp_path / "back.png", to="cross")
    assert psnr(pixels_of(tmp_path / "back.png"), faces, 65535) > 70


def test_a_second_set_in_one_folder_gets_a_warning(tmp_path):
    convert(formula_faces(8), f"{tmp_path}/my.sky/")
    with pytest.warns(SkyWarning, match="also holds faces in another format"):
        convert(tmp_path / "my.sky", tmp_path / "my.sky", format="jpg")


def test_sky_rotation_moves_a_panorama_right(adapter, tmp_path):
    convert(formula_panorama(256), tmp_path / "turned.png", sky_rotation=90, adapter=adapter)
    expected = np.roll(formula_panorama(256), 64, axis=1)
    assert np.abs(np.asarray(Image.open(tmp_path / "turned.png"), int) - expected).max() <= 1


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("in.png", {}, "is also the input"),
        ("out", {"to": "cross"}, "one image"),
        ("out", {"width": 64}, "`width` is for a panorama"),
        ("out.png", {"face_size": 64}, "`face_size` is for a cube map"),
        ("out.png", {"format": "jpg"}, "`format` is for a folder"),
        ("out.png", {"prefilter": "diffuse"}, "`prefilter` needs"),
        ("out.dds", {"to": "cross"}, "leave out `to`"),
        ("out.png", {"to": "faces"}, "faces go into a folder"),
        ("out.xyz", {}, "xyz"),
        ("out", {"face_size": 0}, "`face_size` is 0"),
    ],
)
def test_a_wrong_call_writes_nothing(tmp_path, name, options, message):
    Image.fromarray(formula_panorama(64)).save(tmp_path / "in.png")
    before = (tmp_path / "in.png").read_bytes()
    with pytest.raises(SkyError, match=message):
        convert(tmp_path / "in.png", tmp_path / name, **options)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [before]


def test_ctrl_c_leaves_the_old_faces_whole(tmp_path, monkeypatch):
    from wgpu_skybox.bake.resample import Resampler

    convert(formula_faces(8), tmp_path / "faces")
    before = {path: path.read_bytes() for path in tmp_path.rglob("*.*")}
    images = Resampler.images

    def interrupted(*arguments):
        yield next(images(*arguments))
        raise KeyboardInterrupt

    monkeypatch.setattr(Resampler, "images", interrupted)
    assert main(["convert", "debug", str(tmp_path / "faces"), "--face-size", "99"]) == 130
    assert {path: path.read_bytes() for path in tmp_path.rglob("*.*")} == before


@pytest.mark.opengl_workaround
@pytest.mark.parametrize("suffix", [".ktx2", ".dds"])
@pytest.mark.parametrize(("dtype", "peak"), [(np.uint8, 255), (np.float32, 1)])
def test_engine_textures_read_back(adapter, tmp_path, suffix, dtype, peak):
    convert(formula_panorama(250, dtype), tmp_path / f"sky{suffix}", adapter=adapter)
    assert psnr(pixels_of(tmp_path / f"sky{suffix}"), formula_faces(64, dtype), peak) >= 44


def test_specular_mips_hold_evenly_spaced_roughness(device):
    levels = texture_levels.texture_levels(device, Cube(tuple(formula_faces(32))), "specular")
    assert [len(level[0]) for level in levels] == [32, 16, 8, 4, 2, 1]
    for index in (2, 3, 5):
        expected = ggx_average(sky_formula, face_directions(32 >> index), index / 5)
        assert np.abs(decode(np.array(levels[index])) - expected).max() < 0.02


def test_diffuse_holds_the_irradiance(adapter, tmp_path):
    """For the radiance 1 + y, the irradiance over π is 1 + 2y/3."""
    sky = formula_panorama(128, np.float32, lambda d: np.repeat(1 + d[..., 1:2], 3, axis=-1))
    convert(sky, tmp_path / "light.ktx2", prefilter="diffuse", adapter=adapter)
    expected = 1 + 2 / 3 * face_directions(32)[..., 1:2]
    assert np.abs(pixels_of(tmp_path / "light.ktx2") - expected).max() < 0.005


def test_info_gives_the_harmonics(adapter, tmp_path, capsys):
    def light(d):
        x, y, z = np.moveaxis(d, -1, 0)
        return np.stack([1 + y, 1 + x * z, 1 - z], axis=-1)

    path = str(tmp_path / "sky.exr")
    convert(formula_panorama(256, np.float32, light), path)
    assert main(["info", path, "--json", "--harmonics", "--adapter", adapter]) == 0
    expected = np.zeros((9, 3))
    expected[0] = np.sqrt(4 * np.pi)
    expected[[1, 7, 2], [0, 1, 2]] = np.sqrt(4 * np.pi / np.array([3, 15, 3])) * (1, 1, -1)
    assert json.loads(capsys.readouterr().out)["harmonics"] == pytest.approx(expected, abs=0.003)
