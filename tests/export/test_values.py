"""Alpha, exact values and light survive a conversion, or their loss is announced."""

import json
import warnings

import numpy as np
import OpenImageIO as oiio
import pytest
from cameras import photograph
from PIL import Image
from reference import (
    decode,
    face_directions,
    formula_faces,
    formula_panorama,
    panorama_directions,
    psnr,
    sky_formula,
    view_rays,
)

from wgpu_skybox import SkyError, convert, load_sky, render, to_array
from wgpu_skybox.base.errors import SkyWarning
from wgpu_skybox.cli import main

pytestmark = pytest.mark.filterwarnings("error::wgpu_skybox.base.errors.SkyWarning")


def layer(dtype=np.uint8, width=128):
    """White below 20° of pitch. Above that it is transparent, and hides black."""
    is_shown = panorama_directions(width)[..., 1:2] < np.sin(np.radians(20))
    return is_shown.repeat(4, -1).astype(dtype) * (
        np.iinfo(dtype).max if np.dtype(dtype).kind == "u" else 1
    )


def stored(path):
    config = oiio.ImageSpec()
    config.attribute("oiio:UnassociatedAlpha", 1)
    return oiio.ImageBuf(str(path), 0, 0, config).get_pixels()


def info(path, capsys):
    assert main(["info", str(path), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize("width", [64, 2048], ids=["enlarged", "shrunk twice"])
@pytest.mark.parametrize("dtype", [np.uint8, np.uint16, np.float16, np.float32])
def test_alpha_is_filtered_with_no_dark_fringe(adapter, dtype, width):
    faces = to_array(layer(dtype, width), face_size=24, alpha=True, adapter=adapter)
    faces = faces / (np.iinfo(dtype).max if np.dtype(dtype).kind == "u" else 1)
    alpha, height = faces[..., 3], face_directions(24)[..., 1]
    assert (alpha[height > 0.5] == 0).all() and (alpha[height < 0.2] > 0.999).all()
    assert ((alpha > 0.1) & (alpha < 0.9)).any()
    assert faces[alpha > 0.01, :3].min() > 0.99


@pytest.mark.parametrize(
    "name", ["a.png", "a.webp", "a.avif", "a.tif", "a.tga", "a.exr", "a.dds", "a.ktx2", "faces"]
)
def test_a_file_that_can_hold_alpha_keeps_it(save, tmp_path, name):
    convert(save("in.png", layer()), tmp_path / name, sky_rotation=30)
    flat = to_array(tmp_path / name, to="equirect", width=128, alpha=True)
    white = 255 if flat.dtype == np.uint8 else 1
    assert np.abs(flat[..., 3] / white - layer()[..., 3] / 255).mean() < 0.02
    assert decode(flat[..., :3])[flat[..., 3] > 0.2 * white].min() > 0.85


def test_exr_is_premultiplied_and_png_is_not(save, tmp_path):
    half = np.full((32, 64, 4), 255, np.uint8)
    half[:16, :, 3] = 51
    convert(save("in.png", half), tmp_path / "a.exr")
    np.testing.assert_allclose(stored(tmp_path / "a.exr")[3, 3], 0.2, atol=1e-3)
    convert(tmp_path / "a.exr", tmp_path / "b.png", tonemap="none")
    np.testing.assert_allclose(stored(tmp_path / "b.png")[3, 3], (1, 1, 1, 0.2), atol=2e-3)


def test_mip_levels_have_no_dark_fringe(save, tmp_path):
    convert(save("in.png", layer()), tmp_path / "a.dds", face_size=16)
    texels = np.frombuffer((tmp_path / "a.dds").read_bytes()[148:], np.uint8).reshape(-1, 4)
    assert len(texels) == 6 * 341 and texels[texels[:, 3] > 0, :3].min() >= 254


@pytest.mark.parametrize("mode", ["LA", "P"])
def test_other_kinds_of_alpha_count(tmp_path, capsys, mode):
    Image.fromarray(layer()).convert(mode).save(tmp_path / "a.png")
    assert info(tmp_path / "a.png", capsys)["alpha"] is True


@pytest.mark.parametrize("name", ["a.jpg", "a.hdr", "a.bmp"])
def test_a_file_that_cannot_says_so(tmp_path, name):
    with pytest.warns(SkyWarning, match="cannot hold the sky's alpha"):
        convert(layer(), tmp_path / name)


def test_alpha_that_is_no_transparency_is_dropped_without_a_word(save, tmp_path, capsys):
    def with_alpha(pixels, alpha):
        return np.dstack([pixels, np.broadcast_to(alpha, pixels.shape[:2]).astype(np.uint8)])

    cross, (circle, radius) = to_array(formula_faces(32), to="cross"), photograph("angular", 96)
    for pixels, layout in [
        (with_alpha(formula_panorama(64), 255), "equirect"),
        (with_alpha(formula_panorama(64), 0), "equirect"),
        (with_alpha(cross, 255 * cross.any(axis=-1)), "cross"),
        (with_alpha(circle, 255 * (radius <= 1)), "angular"),
    ]:
        convert(save("in.png", pixels), tmp_path / "a.jpg", layout=layout)
        convert(tmp_path / "in.png", tmp_path / "a.png", layout=layout)
        assert Image.open(tmp_path / "a.png").mode == "RGB"
    assert info(tmp_path / "a.png", capsys)["alpha"] is False


def test_what_a_partial_sky_does_not_cover_stays_black():
    flat = to_array(layer(), layout="equirect", span=180, to="equirect", width=64, alpha=True)
    assert (flat[:, :8] == (0, 0, 0, 255)).all()


def test_an_array_has_alpha_only_if_asked():
    assert to_array(layer(), face_size=4).shape == (6, 4, 4, 3)
    assert (to_array(formula_faces(4), alpha=True)[..., 3] == 255).all()


def test_a_loaded_sky_outlives_its_file(save, tmp_path):
    sky = load_sky(path := save("in.png", layer()))
    path.unlink()
    with pytest.warns(SkyWarning, match="is gone"):
        convert(sky, tmp_path / "a.png")


@pytest.mark.parametrize("more", [{}, {"filter": "nearest"}, {"technique": "box", "exposure": 1}])
def test_a_checkerboard_shows_through(adapter, more):
    options = {"scene": "panorama", "pitch": 20, "size": (96, 96), "adapter": adapter} | more
    assert not render(layer(), **options)[:36].any()
    frame = render(layer(), checkerboard=True, **options)
    assert (frame[:36].min(), frame[:36].max()) == pytest.approx((149, 203), abs=3)
    assert (frame[66:] == 255).all()


RANDOM = np.random.default_rng(1)
VALUES = {
    "uint8": np.arange(256, dtype=np.uint8),
    "uint16": RANDOM.integers(0, 65536, 256).astype(np.uint16),
    "float16": np.float16([*RANDOM.normal(size=254) * 100, np.inf, 0]),
    "float32": np.float32([*RANDOM.normal(size=254) * 1e6, np.inf, -1]),
}


@pytest.mark.parametrize("depth", VALUES)
@pytest.mark.parametrize(
    ("layout", "shape", "to", "size"),
    [
        ("equirect", (512, 1024), "faces", {"face_size": 16}),
        ("faces", (6, 16, 16), "equirect", {"width": 200}),
        ("dual-fisheye", (32, 64), "octahedral", {"width": 64}),
        ("3x2", (30, 50), "faces", {}),
    ],
)
def test_nearest_gives_only_stored_values(adapter, depth, layout, shape, to, size):
    pixels = RANDOM.choice(VALUES[depth], (*shape, 3))
    with warnings.catch_warnings(action="ignore"):  # noise has no edges that meet
        sky = load_sky(pixels, layout=layout, stereo="none", pose=(0, 0))
    result = to_array(sky, to=to, filter="nearest", adapter=adapter, **size)
    assert result.dtype == pixels.dtype
    assert {*map(bytes, result.reshape(-1, 3))} <= {*map(bytes, pixels.reshape(-1, 3))}
    assert len(np.unique(result)) > 200


def test_nearest_takes_the_nearest():
    faces = to_array(formula_panorama(1024), face_size=64, filter="nearest")
    assert psnr(faces, formula_faces(64)) > 50


def test_a_depth_map_goes_from_file_to_file_unchanged(save, tmp_path):
    depths = RANDOM.choice(np.float32([-2.5, -1e-3, 7e5, np.inf]), (32, 64, 1)).repeat(3, -1)
    convert(save("in.exr", depths), tmp_path / "a.exr", to="cross", filter="nearest")
    assert {*np.unique(stored(tmp_path / "a.exr"))} == {0, *np.unique(depths)}  # 0: spare cells


def test_nearest_says_when_the_format_undoes_it(tmp_path):
    with pytest.warns(SkyWarning, match="does not keep the exact values"):
        convert(formula_panorama(64), tmp_path / "a.jpg", filter="nearest")
    with pytest.raises(SkyError, match="blurs"):
        convert(formula_panorama(64), tmp_path / "a.dds", filter="nearest", prefilter="diffuse")


@pytest.mark.opengl_workaround
@pytest.mark.parametrize(
    ("layout", "shape"), [("equirect", (8, 16)), ("faces", (6, 4, 4)), ("octahedral", (12, 12))]
)
@pytest.mark.filterwarnings("ignore::wgpu_skybox.base.errors.SkyWarning")
def test_a_view_can_have_hard_pixels(adapter, layout, shape):
    pixels = RANDOM.choice(np.uint8([0, 90, 255]), (*shape, 3))
    options = {"scene": "panorama", "yaw": 40, "pitch": 30, "size": (64, 64), "adapter": adapter}
    assert len(np.unique(render(pixels, layout=layout, **options))) > 50
    assert {*np.unique(render(pixels, layout=layout, filter="nearest", **options))} == {0, 90, 255}


def bright(directions):
    return 40 * sky_formula(directions)


@pytest.mark.parametrize(
    "words",
    [
        "--scene panorama",
        "--scene skybox --yaw 0 --msaa 4 --technique box",
        "--scene panorama --model sphere --trace 2",
    ],
)
@pytest.mark.parametrize("suffix", ["exr", "hdr"])
def test_a_screenshot_in_floats_is_linear_light(adapter, save, tmp_path, words, suffix):
    sky, out = save("in.exr", formula_panorama(256, np.float32, bright)), tmp_path / f"a.{suffix}"
    more = ["--size", "48x32", "--exposure", "1", "--adapter", adapter, "--screenshot", str(out)]
    assert main(["--sky", str(sky), *words.split(), *more]) == 0
    light, expected = stored(out), 2 * bright(view_rays((48, 32)))
    np.testing.assert_allclose(light[:, :12], expected[:, :12], rtol=0.03, atol=0.3)
    if "trace" in words:  # the middle of a mirror ball shows what is behind the camera
        np.testing.assert_allclose(
            light[15:17, 23:25].mean((0, 1)), 2 * bright([0, 0, 1]), rtol=0.15
        )


@pytest.mark.slow
@pytest.mark.parametrize("scene", ["tutorial", "materials", "water", "dynamic"])
def test_every_scene_gives_floats_that_match_its_bytes(adapter, tmp_path, scene):
    options = {"sky": "sunset", "scene": scene, "size": "64x40", "adapter": adapter}
    words = [f"--{name}={value}" for name, value in options.items()]
    assert main([*words, "--exposure=4", "--screenshot", str(tmp_path / "a.exr")]) == 0
    light = stored(tmp_path / "a.exr")
    assert light.max() > 2
    assert np.median(abs(light / 16 - decode(render(**options, tonemap="none")))) < 0.003


def test_info_names_an_open_seam(save, capsys):
    whole, cut = formula_panorama(256), formula_panorama(320)[:, :256][16:144]
    assert info(save("a.png", whole), capsys)["seam"]["is_open"] is False
    assert info(path := save("b.png", cut), capsys)["seam"]["is_open"] is True
    assert main(["info", str(path)]) == 0
    assert "open seam" in capsys.readouterr().out


@pytest.mark.parametrize(("dtype", "suffix"), [("i2", "tif"), ("i4", "tif"), ("u4", "exr")])
def test_nearest_keeps_signed_and_wide_integers(save, tmp_path, dtype, suffix):
    values = np.array([5, 1006, 30000] if dtype == "u4" else [-3000, 1, 8000], dtype)
    labels = values[np.indices((32, 64, 1))[1] // 22]
    convert(save(f"a.{suffix}", labels), tmp_path / "b.exr", to="octahedral", filter="nearest")
    np.testing.assert_array_equal(np.unique(stored(tmp_path / "b.exr")), values)
