"""Every lens is read and written as its formula says, and what is written opens with no option."""

import os
import shutil
import subprocess

import numpy as np
import pytest
from cameras import RAYS, photograph
from PIL import Image
from reference import (
    centres,
    decode,
    encode,
    formula_faces,
    formula_panorama,
    panorama_directions,
    psnr,
    unit,
)

from wgpu_skybox import SkyError, convert, load_sky, to_array
from wgpu_skybox.layouts.table import LENSES

TRUTH = formula_panorama(256)
X, Y, Z = np.moveaxis(panorama_directions(256), -1, 0)
# Where each one shows the sky well enough to compare. A ball squeezes yaw 0 into its rim.
SHOWN = {
    "fisheye": Z < -0.03,
    "dome-master": Y > 0.03,
    "cylinder": abs(Y) < 0.83,
    "mirror-ball": Z > -0.9,
}


def shown(name):
    return SHOWN.get(name, np.ones(X.shape, bool))


def test_each_lens_has_a_formula_here():
    assert RAYS.keys() == LENSES.keys()


@pytest.mark.parametrize("name", RAYS)
def test_reading(adapter, name):
    picture, _ = photograph(name, 480)
    flat = to_array(picture, layout=name, to="equirect", width=256, adapter=adapter)
    assert psnr(flat[shown(name)], TRUTH[shown(name)]) > 45
    if name in ("fisheye", "dome-master"):
        assert not flat[(Z if name == "fisheye" else -Y) > 0.03].any()


@pytest.mark.slow(except_for="flat")
@pytest.mark.parametrize(
    "source", [formula_panorama(512), formula_faces(128)], ids=["flat", "cube"]
)
@pytest.mark.parametrize("name", RAYS)
def test_writing(adapter, name, source):
    expected, radius = photograph(name, 240)
    picture = to_array(source, to=name, width=240, adapter=adapter)
    assert psnr(picture[radius < 0.99], expected[radius < 0.99]) > 42
    assert not picture[radius > 1.03].any()


@pytest.mark.parametrize(
    ("name", "span"),
    [
        ("fisheye", 220),
        ("dome-master", 120),
        ("dual-fisheye", 210),
        ("cylinder", 150),
        ("equirect", 180),
    ],
)
def test_a_span_is_written_and_read_back(tmp_path, name, span):
    convert(formula_panorama(512), tmp_path / "a.png", to=name, output_span=span, width=240)
    expected, radius = photograph(name, 240, span)
    assert (
        psnr(np.array(Image.open(tmp_path / "a.png"))[radius < 0.99], expected[radius < 0.99]) > 42
    )
    sky = load_sky(tmp_path / "a.png")
    assert (sky.layout, sky.lens.given_span_deg, sky.warnings) == (name, pytest.approx(span), ())


def test_a_span_is_refused_where_it_means_nothing(tmp_path):
    with pytest.raises(SkyError, match=r"output_span.* is for .*fisheye"):
        convert("debug", tmp_path / "a.png", to="octahedral", output_span=90)
    with pytest.raises(SkyError, match="does not apply"):
        load_sky(TRUTH, layout="eac", span=90)


@pytest.mark.slow(except_for="angular")
@pytest.mark.parametrize(
    ("name", "suffix"),
    [(name, "png") for name in RAYS]
    + [
        ("angular", each)
        for each in ["jpg", "webp", "avif", "tif", "tga", "bmp", "gif", "hdr", "exr"]
    ],
)
def test_what_is_written_opens_with_no_option(tmp_path, name, suffix):
    """A plain sky has no evidence in its pixels."""
    convert(np.full((32, 64, 3), 90, np.uint8), path := tmp_path / f"x.{suffix}", to=name, width=96)
    sky = load_sky(path)
    assert (sky.layout, sky.warnings) == (name, ())
    convert(path, back := tmp_path / "back.png", width=64)
    assert load_sky(back).layout == "equirect"
    convert(back, path, to=name, width=48)  # it is known as ours, so no backup is kept
    assert len(os.listdir(tmp_path)) == 2


@pytest.mark.slow(except_for="enlarged")
@pytest.mark.parametrize("name", ["eac", "octahedral", "equal-area"])
@pytest.mark.parametrize("size", [48, 1200], ids=["enlarged", "shrunk"])
def test_no_seam_shows_at_a_fold(adapter, name, size):
    """The worst pixel, wherever it lies, is as good as the filter allows."""
    gentle = lambda d: 0.5 + 0.4 * unit(d)  # noqa: E731
    picture, _ = photograph(name, size, formula=gentle, dtype=np.float32)
    flat = to_array(picture, layout=name, to="equirect", width=384, adapter=adapter)
    error = np.abs(flat - gentle(panorama_directions(384))).max()
    # Without the texels beyond a fold, it would be out by half the step between two texels.
    step = np.abs(np.diff(picture[: len(picture) // 2], axis=0)).max()
    assert error < (0.4 * step if size == 48 else 0.003)


@pytest.mark.slow(except_for="eac")
@pytest.mark.parametrize("name", RAYS)
def test_shrinking_leaves_no_moire(name):
    noise = np.random.default_rng(1).integers(0, 2, (512, 1024, 1), np.uint8).repeat(3, -1) * 255
    _, radius = photograph(name, 96)
    written = decode(to_array(noise, to=name, width=96))[radius < 0.95]
    assert written.std() < 0.1 and abs(written.mean() - 0.5) < 0.01


@pytest.mark.slow(except_for="eac")
@pytest.mark.parametrize("name", RAYS)
def test_small_tiles_and_a_spool_leave_no_trace(tmp_path, monkeypatch, name):
    source = formula_panorama(2048, formula=lambda d: 0.5 + 0.5 * np.sin(40 * unit(d)))
    whole = to_array(source, to=name, width=500, sky_rotation=20, pose=(30, 10))
    monkeypatch.setattr("wgpu_skybox.bake.resample.TILE_SIZE", 96)
    monkeypatch.setattr("wgpu_skybox.export.writers.image._HELD_BYTES", 0)
    convert(source, tmp_path / "a.png", to=name, width=500, sky_rotation=20, pose=(30, 10))
    assert np.abs(np.array(Image.open(tmp_path / "a.png"), int) - whole).max() <= 3


@pytest.mark.parametrize("suffix", ["jpg", "tif", "exr", "hdr"])
def test_a_spooled_file_keeps_its_tags(tmp_path, monkeypatch, suffix):
    monkeypatch.setattr("wgpu_skybox.export.writers.image._HELD_BYTES", 0)
    convert(formula_panorama(512), tmp_path / f"a.{suffix}", to="octahedral", width=240)
    sky = load_sky(tmp_path / f"a.{suffix}")
    assert (sky.layout, sky.warnings, os.listdir(tmp_path)) == ("octahedral", (), [f"a.{suffix}"])
    assert psnr(encode(decode(to_array(sky, to="equirect", width=256))), TRUTH) > 36


def test_equal_area_is_what_pbrts_imgtool_makes():
    """`makeequiarea` reads a panorama at u = phi / 2π and v = theta / π."""
    x, y = centres(64, 64)
    inside = abs(x) + abs(y) < 1
    r = np.where(inside, abs(x) + abs(y), 2 - abs(x) - abs(y))
    phi = ((abs(y) - abs(x)) / np.maximum(r, 1e-9) + 1) * np.pi / 4
    phi = np.arctan2(np.copysign(np.sin(phi), y), np.copysign(np.cos(phi), x)) % (2 * np.pi)
    theta = np.arccos(np.where(inside, 1, -1) * (1 - r**2))
    panorama = formula_panorama(2048)
    expected = panorama[(theta / np.pi * 1023.99).astype(int), (phi / np.pi * 1024).astype(int)]
    assert psnr(to_array(formula_panorama(128), to="equal-area", width=64), expected) > 40


V360 = {
    "eac": ("eac", "", ""),
    "octahedral": ("octahedron", "", ""),
    "fisheye": ("fisheye", "h_fov=180:v_fov=180", "ih_fov=180:iv_fov=180"),
    "dome-master": ("fisheye", "h_fov=180:v_fov=180:pitch=90", "ih_fov=180:iv_fov=180:pitch=-90"),
    "dual-fisheye": ("dfisheye", "h_fov=195:v_fov=195:yaw=180", "ih_fov=195:iv_fov=195:yaw=180"),
    "cylinder": ("cylindrical", "h_fov=360:v_fov=115.037", "ih_fov=360:iv_fov=115.037"),
    "mirror-ball": ("ball", "yaw=180:h_flip=1", "yaw=180:ih_flip=1"),
}


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("ffmpeg"), reason="needs ffmpeg")
@pytest.mark.parametrize("name", V360)
def test_ffmpeg_agrees_both_ways(tmp_path, adapter, name):
    def v360(pixels, graph):
        Image.fromarray(pixels).save(tmp_path / "in.png")
        files = ["-i", tmp_path / "in.png", "-vf", f"v360={graph}", tmp_path / "out.png"]
        subprocess.run(["ffmpeg", "-v", "error", "-y", *files], check=True)
        return np.array(Image.open(tmp_path / "out.png").convert("RGB"))

    its_name, writing, reading = V360[name]
    ours = to_array(formula_panorama(1024), to=name, width=600, adapter=adapter)
    theirs = v360(formula_panorama(1024), f"e:{its_name}:w=600:h={len(ours)}:{writing}".strip(":"))
    inside = photograph(name, 600)[1] < 0.97
    assert psnr(ours[inside], theirs[inside]) > 36
    by_them = v360(ours, f"{its_name}:e:w=256:h=128:{reading}".strip(":"))
    by_us = to_array(theirs, layout=name, to="equirect", width=256, adapter=adapter)
    for flat in (by_them, by_us):
        assert psnr(flat[shown(name)], TRUTH[shown(name)]) > 36


def test_width_sizes_a_grid_too():
    assert to_array("debug", to="3x2", width=96).shape == (64, 96, 3)
    with pytest.raises(SkyError, match="multiple of 4"):
        to_array("debug", to="cross", width=98)
