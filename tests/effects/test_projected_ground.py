"""`ground` against a plane and a ball worked out in numpy, and against the path tracer."""

import numpy as np
import pytest
import tracer
from reference import decode, encode, formula_faces, psnr, sky_formula, unit, view_rays

from wgpu_skybox import load_sky, render
from wgpu_skybox.base.errors import SkyWarning

SIZE = (64, 48)
ABOVE = {"yaw": 20, "pitch": -60, "distance": 7, "fov": 50}
TO_SUN = unit(np.array([0.6, 0.7, 0.2]))


def sunny(directions):
    return 0.6 * sky_formula(directions) + 300 * np.exp(400 * (directions @ TO_SUN - 1))[..., None]


@pytest.fixture(scope="module")
def sunny_sky():
    return load_sky(formula_faces(64, np.float32, sunny))


def shot(sky, adapter, **options):
    defaults = {"model": "none", "ground": 2, "size": SIZE, "tonemap": "none"}
    return render(sky, adapter=adapter, **(defaults | options))


def black(sky, adapter, model="sphere", **options):
    return shot(sky, adapter, model=model, material="metal", color="black", roughness=0, **options)


@pytest.mark.parametrize(
    ("height", "position", "pitch"),
    [
        (1.7, (2, 0.5, -1), -40),
        (1.7, (1, 0.2, 2), -15),
        (6, (-3, 1, 4), -25),
        (0.5, (1, 2, 1), -90),
    ],
)
def test_the_ground_is_the_formula_sky_on_a_plane(adapter, sky, height, position, pitch):
    view = {"yaw": 50, "pitch": pitch, "roll": 10}
    expected = encode(tracer.grounded(np.array(position), view_rays(SIZE, **view), height))
    assert psnr(shot(sky, adapter, ground=height, position=position, **view), expected) >= 38
    assert psnr(shot(sky, adapter, ground=None, position=position, **view), expected) < 30


@pytest.mark.parametrize("options", [{}, {"projection": "fisheye"}, {"sampling": "equirect"}])
def test_from_where_the_sky_was_shot_nothing_changes(adapter, sky, options):
    view = {"position": (0, 1, 0), "pitch": -30, **options}
    plain = shot(sky, adapter, ground=None, **view)
    assert np.abs(shot(sky, adapter, **view).astype(int) - plain).max() <= 1


def test_an_upright_line_has_no_crease_at_the_horizon(adapter):
    """Red tells which way each pixel looked. A bare plane would turn that abruptly."""
    ramp = load_sky(formula_faces(64, np.float32, lambda d: (0.2 + 4 * d[..., [0] * 3]).clip(0)))
    size, view = (1, 81), {"yaw": 0, "fov": 20}
    frame = shot(ramp, adapter, position=(2, 1, 0), size=size, **view)
    bare = tracer.grounded(np.array([2, 1, 0]), view_rays(size, **view), 2, lambda d: 4 * d[..., 0])

    def sharpest_turn(column):
        return np.abs(np.diff(column[::4], 2)).max()

    assert decode(frame)[-1, 0, 0] - 0.2 == pytest.approx(bare[-1, 0], abs=0.02)
    assert sharpest_turn(decode(frame)[:, 0, 0]) < 0.6 * sharpest_turn(bare[:, 0])


@pytest.mark.slow
@pytest.mark.parametrize("trace", [None, 32])
def test_a_ball_casts_the_shadow_that_its_sky_gives(adapter, sunny_sky, trace):
    eye, rays = tracer.camera(SIZE, **ABOVE)
    chosen = ~tracer.within(eye, rays, 1.15) & (np.indices(rays.shape[:2]) % 2 == 0).all(axis=0)
    open_ground = tracer.grounded(eye, rays[chosen], 2, sunny)
    left = tracer.unshaded(tracer.Sphere(), tracer.on_ground(eye, rays[chosen]), sunny)
    frame = black(sunny_sky, adapter, trace=trace, **ABOVE)[chosen]
    assert psnr(frame, encode(open_ground * left)) >= 38
    assert psnr(frame, encode(open_ground)) < 28


@pytest.mark.slow
@pytest.mark.parametrize("model", ["cube", "torus"])
def test_the_live_shadow_falls_where_the_traced_one_does(adapter, sunny_sky, model):
    view = ABOVE | {"sky_rotation": 70, "distance": 5 if model == "torus" else 8}
    bare = decode(shot(sunny_sky, adapter, **view))
    beside = (black(sunny_sky, adapter, model, no_sky=True, trace=16, **view) == 0).all(axis=-1)
    live, traced = (
        beside & (decode(black(sunny_sky, adapter, model, **view, **how)) < 0.6 * bare).all(axis=-1)
        for how in ({}, {"trace": 16})
    )
    assert traced.sum() > 50
    assert (live & traced).sum() / (live | traced).sum() > 0.85


def test_turning_the_sky_turns_the_ground_and_the_shadow(adapter, sunny_sky):
    still = black(sunny_sky, adapter, "cube", **ABOVE)
    turned = black(sunny_sky, adapter, "cube", sky_rotation=90, **(ABOVE | {"yaw": 110}))
    assert psnr(turned, still) >= 45


@pytest.mark.slow
def test_a_mirror_reflects_the_ground_with_parallax_and_its_own_shadow(adapter, sky):
    view = {"yaw": 30, "pitch": -10, "distance": 3, "fov": 45}
    eye, rays = tracer.camera(SIZE, **view)
    _, points, normals = tracer.Sphere().meet(eye, rays)
    bounced = tracer.reflect(rays, normals)
    chosen = tracer.within(eye, rays, 0.9) & (bounced[..., 1] < -0.2)
    points, bounced = points[chosen], bounced[chosen]
    left = tracer.unshaded(tracer.Sphere(), tracer.on_ground(points, bounced), sky_formula, 2000)
    floats = load_sky(formula_faces(32, np.float32))  # which gets no added sun
    frame = shot(floats, adapter, model="sphere", **view)[chosen]
    assert psnr(frame, encode(tracer.grounded(points, bounced, 2) * left)) >= 38
    assert psnr(frame, encode(sky_formula(bounced) * left)) < 30


@pytest.mark.slow
@pytest.mark.parametrize("model", ["cube", "torus"])
def test_the_model_rests_on_the_ground_and_stands_still(adapter, sky, model):
    """From so far off, the row of a pixel is its height. The frame's middle is y = -0.9."""
    view = {"yaw": 0, "position": (0, -0.9, 100), "fov": np.degrees(0.0048), "no_sky": True}
    for time in (0, 7):
        rows = np.flatnonzero(shot(sky, adapter, model=model, time=time, **view).any(axis=(1, 2)))
        assert -0.9 - (rows.max() + 1 - 24) / 100 == pytest.approx(-1, abs=0.011)


@pytest.mark.parametrize("below", [{"position": (0, -7, 4)}, {"distance": 4 / np.cos(np.pi / 6)}])
def test_a_camera_is_kept_above_the_ground(adapter, sky, below):
    view = {"yaw": 0, "pitch": 30, "fov": 120}
    rays = view_rays(SIZE, **view)
    expected = encode(tracer.grounded(np.array([0, -0.9, 4]), rays, 2))
    sharp = np.abs(rays[..., 1]) > 0.1  # from so low, a pixel at the horizon covers much ground
    assert psnr(shot(sky, adapter, **view, **below)[sharp], expected[sharp]) >= 38


def test_a_scene_with_a_floor_of_its_own_says_so(sky):
    with pytest.warns(SkyWarning, match="`ground` does nothing here; the water scene"):
        shot(sky, None, scene="water")
