"""Each lens maps directions as its camera does, in numpy and on the GPU."""

import shutil
import subprocess

import numpy as np
import pytest
from cameras import ball_rays, cylinder_rays, disc, dual_fisheye, fisheye_rays, probe_rays
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from reference import (
    camera_axes,
    encode,
    formula_panorama,
    formula_view,
    panorama_directions,
    psnr,
    sky_formula,
    unit,
)

from wgpu_skybox import load_sky, render, to_array
from wgpu_skybox.layouts.angular import Angular
from wgpu_skybox.layouts.cylinder import Cylinder
from wgpu_skybox.layouts.disc import Circle
from wgpu_skybox.layouts.dual_fisheye import DualFisheye
from wgpu_skybox.layouts.equirect import Equirect
from wgpu_skybox.layouts.mirror_ball import MirrorBall
from wgpu_skybox.reading.load import open_sky

pytestmark = pytest.mark.filterwarnings("ignore::wgpu_skybox.base.errors.SkyWarning")

TRUTH = formula_panorama(256)
YAW, PITCH = np.meshgrid(np.linspace(-179.3, 179.3, 256), np.linspace(89.3, -89.3, 128))
ALL = np.ones((128, 256), bool)
SWEPT = (np.abs(YAW) < 73) & (np.abs(PITCH) < 26)
NOT_BEHIND = np.hypot(YAW, PITCH) > 20  # a ball squeezes what is behind it into its rim


def bands(kind):
    fractions = st.floats(0.1, 0.5)
    return st.builds(kind, st.floats(0, 0.99), fractions, st.floats(0.1, 1), fractions)


def circles(u):
    def circle(shift, v, radius, sign):
        return Circle(u + shift, v, sign * radius / 2, sign * radius)

    shifts, signs = st.floats(-0.01, 0.01), st.sampled_from([1, -1])
    return st.builds(circle, shifts, st.floats(0.4, 0.6), st.floats(0.3, 0.47), signs)


LENSES = {
    "equirect": bands(Equirect),
    "cylinder": bands(Cylinder),
    "dual-fisheye": st.builds(
        DualFisheye, st.tuples(circles(0.25), circles(0.75)), st.floats(181, 230)
    ),
    "mirror-ball": st.builds(MirrorBall, st.tuples(circles(0.5))),
    "angular": st.builds(Angular, st.tuples(circles(0.5))),
}


@pytest.mark.parametrize("name", LENSES)
@given(data=st.data(), seed=st.integers(0, 2**32))
def test_a_direction_comes_back_from_its_place(name, data, seed):
    lens = data.draw(LENSES[name])
    directions = unit(np.random.default_rng(seed).normal(size=(50, 3)))
    back = lens.direction_from_uv(lens.uv_from_direction(directions))
    np.testing.assert_allclose(back, directions, atol=1e-6)


@pytest.mark.parametrize("name", LENSES)
@given(data=st.data(), seed=st.integers(0, 2**32))
def test_a_place_comes_back_from_its_direction(name, data, seed):
    lens = data.draw(LENSES[name])
    uv = np.random.default_rng(seed).uniform(0.01, 0.99, (200, 2))
    directions = lens.direction_from_uv(uv)
    is_used = ~np.isnan(directions[:, 0])
    if name == "dual-fisheye":  # where the lenses overlap, the nearer one is used
        is_used &= (directions[:, 2] < 0) == (uv[:, 0] < 0.5)
    assert is_used.any()
    np.testing.assert_allclose(lens.uv_from_direction(directions[is_used]), uv[is_used], atol=1e-6)


@given(st.floats(0.01, 0.99), st.floats(0, 6.28), st.floats(180, 230))
def test_each_lens_sees_what_its_camera_does(radius, bearing, span):
    x, y = np.array(radius * np.cos(bearing)), np.array(radius * np.sin(bearing))
    u, v = (x + 1) / 2, (y + 1) / 2
    for lens, uv, expected in [
        (MirrorBall(), (u, v), ball_rays(x, y)),
        (Angular(), (u, v), probe_rays(x, y)),
        (DualFisheye(span_deg=span), (u / 2, v), fisheye_rays(x, y, span, 0)),
        (DualFisheye(span_deg=span), (u / 2 + 0.5, v), fisheye_rays(x, y, span, 180)),
        (Cylinder().placed(2.5, span), (0.15, 0.125), cylinder_rays(10, 4, span)[0, 1]),
    ]:
        np.testing.assert_allclose(lens.direction_from_uv(uv), expected, atol=1e-6)


def tilted(pitch, roll):
    right, up, forward = camera_axes(0, pitch, roll)
    return encode(sky_formula(panorama_directions(512) @ np.array([right, up, -forward])))


def sweep(horizon=0.5):
    return encode(sky_formula(cylinder_rays(600, 240, 150, horizon)))


def pair(axis):
    return np.concatenate([formula_panorama(512), np.roll(formula_panorama(512), 6, 1)], axis)


# The picture, the options that it needs, and where it has the detail.
PICTURES = {
    "sweep": (sweep, {"span": 150}, SWEPT),
    "low sweep": (lambda: sweep(0.7), {"span": 150, "horizon": 0.7}, SWEPT & (PITCH > -16)),
    "full cylinder": (
        lambda: encode(sky_formula(cylinder_rays(800, 200, 360))),
        {"layout": "cylinder"},
        np.abs(PITCH) < 36,
    ),
    "dome": (lambda: formula_panorama(512)[:128], {}, PITCH > 2),
    "tilted": (lambda: tilted(10, -25), {"pose": (10, -25)}, ALL),
    "over-under": (lambda: pair(0), {}, ALL),
    "side-by-side": (lambda: pair(1), {}, ALL),
    "fisheyes": (lambda: dual_fisheye(256), {}, ALL),
    "wide fisheyes": (lambda: dual_fisheye(256, 210), {"span": 210}, ALL),
    "loose fisheyes": (lambda: dual_fisheye(256, radius=0.93, centre=(0.03, -0.02)), {}, ALL),
    "cut fisheyes": (lambda: dual_fisheye(256, radius=1.04), {}, ALL),
    "fisheyes in 16:9": (lambda: np.pad(dual_fisheye(256), [(16, 16), (0, 0), (0, 0)]), {}, ALL),
    "fisheyes on their sides": (
        lambda: np.pad(dual_fisheye(256, turns=(1, -1)), [(0, 32), (0, 0), (0, 0)]),
        {},
        ALL,
    ),
    "mirror ball": (lambda: disc(384, ball_rays), {}, NOT_BEHIND),
    "small ball": (lambda: disc(384, ball_rays, radius=0.9), {}, np.hypot(YAW, PITCH) > 40),
    "probe": (lambda: disc(384, probe_rays), {"layout": "angular"}, ALL),
}


@pytest.mark.slow(except_for="ball")
@pytest.mark.parametrize("name", PICTURES)
def test_the_formula_sky_comes_back_through_each_lens(save, adapter, name):
    make, options, has_detail = PICTURES[name]
    pixels = make()
    for file, least_db in (("a.png", 36), ("a.jpg", 33)):
        path = save(file, pixels, quality=90)
        back = to_array(path, to="equirect", width=256, adapter=adapter, **options)
        assert psnr(back[has_detail], TRUTH[has_detail]) > least_db


@pytest.mark.parametrize("name", ["sweep", "fisheyes", "mirror ball", "probe"])
def test_a_view_goes_through_the_lens_too(adapter, name):
    make, options, _ = PICTURES[name]
    angles = {"yaw": 45, "pitch": 5, "fov": 35}
    sky = load_sky(make(), **options)
    frame = render(sky, scene="panorama", size=(96, 64), adapter=adapter, **angles)
    assert psnr(frame, formula_view((96, 64), **angles)) > 36


def test_a_hot_probe_keeps_its_light(adapter):
    light = np.where(disc(128, probe_rays) > 0, 500, 0).astype(np.float32)
    faces = to_array(light, layout="angular", face_size=16, adapter=adapter)
    np.testing.assert_allclose(faces, 500, rtol=0.01)  # no black seeps in at the rim


@pytest.mark.slow
def test_a_large_pair_of_fisheyes_is_streamed(save, adapter):
    path = save("big.jpg", dual_fisheye(600).repeat(4, axis=0).repeat(4, axis=1), quality=90)
    assert len(next(open_sky(path).pixels.strips())) == 256
    assert psnr(to_array(path, to="equirect", width=256, adapter=adapter), TRUTH) > 33


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "v360"),
    [
        ("sweep", "cylindrical:e:ih_fov=150:iv_fov=55.273"),  # 2 atan(0.4 × 75°)
        # ffmpeg faces the right-hand circle.
        ("fisheyes", "dfisheye:e:ih_fov=195:iv_fov=195:yaw=180"),
    ],
)
def test_ffmpeg_unwarps_it_alike(save, tmp_path, adapter, name, v360):
    if not shutil.which("ffmpeg"):
        pytest.skip("ffmpeg is not installed")
    make, options, has_detail = PICTURES[name]
    path, theirs = save("a.png", make()), tmp_path / "b.png"
    command = ["ffmpeg", "-v", "error", "-i", path, "-vf", f"v360={v360}:w=256:h=128", theirs]
    subprocess.run(command, check=True, stdin=subprocess.DEVNULL)
    ours = to_array(path, to="equirect", width=256, adapter=adapter, **options)
    assert psnr(ours[has_detail], np.asarray(Image.open(theirs))[has_detail]) > 40
