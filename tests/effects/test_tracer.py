"""The path tracer against answers worked out in numpy, and against another tracer's pictures."""

import runpy
from pathlib import Path

import numpy as np
import pytest
import tracer
from reference import decode, encode, formula_faces, psnr, sky_formula, unit

from wgpu_skybox import load_sky, render
from wgpu_skybox.base.errors import SkyWarning
from wgpu_skybox.effects import tracer as product
from wgpu_skybox.gpu import commands
from wgpu_skybox.pipelines import Pipelines
from wgpu_skybox.scene import meshes

SIZE = (32, 32)
VIEW = {"yaw": 30, "pitch": -20, "distance": 3, "fov": 45}
EYE, RAYS = tracer.camera(SIZE, **VIEW)
BALL = tracer.Sphere()
TO_SUN = unit(np.array([-0.2, 0.6, 0.77]))


def small_sun(directions):
    """Most of the light comes from a patch that one blind ray in 2000 would meet."""
    return 0.3 * sky_formula(directions) + 400 * np.exp(1000 * (directions @ TO_SUN - 1))[..., None]


@pytest.fixture(scope="module")
def grey():
    return load_sky(np.full((6, 16, 16, 3), 0.4, np.float32))


@pytest.fixture(scope="module")
def sunny_sky():
    return load_sky(formula_faces(128, np.float32, small_sun))


def shot(sky, adapter, **options):
    defaults = {"model": "sphere", "size": SIZE, "tonemap": "none", "trace": 32, **VIEW}
    return render(sky, adapter=adapter, **(defaults | options))


@pytest.mark.slow(except_for="ground")
@pytest.mark.parametrize(
    "options",
    [
        {"material": "mirror", "ground": 2},
        {"material": "glass"},
        {"material": "glass", "dispersion": 0.1},
        {"material": "metal", "roughness": 0.3},
        {"material": "metal", "roughness": 1, "ground": 2},
        {"material": "paint", "color": "white", "ground": 2},
        {"material": "paint", "color": "white", "roughness": 0.5},
    ],
    ids=str,
)
def test_a_white_torus_vanishes_under_a_constant_sky(adapter, grey, options):
    """Its hole makes light bounce many times, so a small loss at each bounce would add up."""
    light = decode(shot(grey, adapter, model="torus", fov=20, size=(24, 16), **options)) / 0.4
    blocks = light.reshape(2, 8, 3, 8, 3).mean(axis=(1, 3))
    assert light.mean() == pytest.approx(1, abs=0.01)
    assert blocks == pytest.approx(1, abs=0.02)


@pytest.mark.slow
@pytest.mark.parametrize("bits", ["0x7fc00000u", "0x7f800000u"], ids=["NaN", "infinity"])
def test_a_sample_that_is_not_finite_is_dropped(device, adapter, grey, monkeypatch, bits):
    pipelines = Pipelines(device)
    texts, spoilt = pipelines._files.texts, f"vec3f(bitcast<f32>({bits} + sample_index / 99))"
    spoiling = f"return select(light, {spoilt}, sample_index % 4 == 1);"
    assert texts["trace/path"].count("return light;") == 1
    texts["trace/path"] = texts["trace/path"].replace("return light;", spoiling)
    monkeypatch.setattr(Pipelines, "get", lambda _, *kind, get=Pipelines.get: get(pipelines, *kind))
    assert decode(shot(grey, adapter, trace=8)) == pytest.approx(0.4, abs=0.01)


def test_a_mirror_ball(adapter, sky):
    middle = tracer.within(EYE, RAYS, 0.85)
    assert psnr(shot(sky, adapter)[middle], encode(tracer.mirror(BALL, EYE, RAYS))[middle]) >= 40


@pytest.mark.slow
def test_a_glass_ball(adapter, sky):
    middle = tracer.within(EYE, RAYS, 0.85)
    expected = encode(tracer.glass(BALL, EYE, RAYS, 1.5, 2))
    assert psnr(shot(sky, adapter, material="glass")[middle], expected[middle]) >= 40


@pytest.mark.slow
def test_rough_metal_converges_under_a_small_sun(adapter, sunny_sky):
    middle = tracer.within(EYE, RAYS, 0.85)
    normals = BALL.meet(EYE, RAYS)[2][middle]
    expected = tracer.white_metal(small_sun, normals, -RAYS[middle], 0.6)
    frame = shot(sunny_sky, adapter, material="metal", roughness=0.6)
    assert psnr(frame[middle], encode(expected)) >= 35


def test_paint_converges_under_a_small_sun(adapter, sunny_sky):
    normals = BALL.meet(EYE, RAYS)[2]
    bounced, coat = tracer.reflect(RAYS, normals), tracer.refract(RAYS, normals, 1, 1.5)[1]
    chosen = tracer.within(EYE, RAYS, 0.85) & (bounced @ TO_SUN < 0.9)
    base = (0.6, 0.2, 0.05) * tracer.light_under_coat(small_sun, normals[chosen])
    expected = encode((1 - coat[chosen]) * base + (coat * small_sun(bounced))[chosen])
    frame = shot(sunny_sky, adapter, material="paint", color=encode(np.array([0.6, 0.2, 0.05])))
    assert psnr(frame[chosen], expected) >= 35


@pytest.mark.slow
def test_a_mirror_reflects_itself_as_in_another_path_tracer(adapter, shared):
    """The live picture scores 22 dB here."""
    benchmark = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks/light.py"))
    rows = (shared / "traced/cases.tsv").read_text(encoding="utf-8").splitlines()
    (row,) = (row for row in rows if row.startswith("mirror_torus\t"))
    options = benchmark["keywords"](row.split("\t")[-1].replace("--msaa 4", ""), shared)
    frame = render(trace=8, adapter=adapter, **options)
    assert benchmark["score_db"](frame, shared / "traced/mirror_torus.png") >= 30


@pytest.mark.slow
def test_the_picture_is_the_same_however_the_work_is_divided(adapter, sky, monkeypatch):
    options = {"material": "paint", "ground": 2, "trace": 3}
    whole = shot(sky, adapter, **options)
    assert not np.array_equal(whole, shot(sky, adapter, **(options | {"trace": 4})))

    sizes, submit = [], commands.Commands.submit
    monkeypatch.setattr(commands.Commands, "submit", lambda c: sizes.append(c._taps) or submit(c))
    limit = 32 * 5 * product.taps_through(meshes.sphere())
    for name in ("TAPS_PER_SUBMIT", "TAPS_PER_STEP", "TAPS_PER_SOFTWARE_STEP"):
        monkeypatch.setattr(commands, name, limit)
    monkeypatch.setattr(product, "_SUMS_PER_BUFFER", 32 * 7)
    assert np.array_equal(shot(sky, adapter, **options), whole)
    assert sizes.count(limit) >= 3 * 6
    assert max(sizes) <= limit


@pytest.mark.slow
@pytest.mark.parametrize(
    "options",
    [
        {"projection": "fisheye", "fov": 90},
        {"sky_rotation": 70, "time": 5, "model": "cube", "distance": 5},
        {"exposure": -1, "tonemap": "agx", "grid": True},
    ],
    ids=str,
)
def test_other_options_act_as_on_the_live_picture(adapter, sky, options):
    live = shot(sky, adapter, trace=None, msaa=4, **options)
    assert psnr(shot(sky, adapter, trace=16, **options), live) >= 33


def test_no_sky_keeps_the_reflections(adapter, sky):
    frame, inside = shot(sky, adapter, no_sky=True, trace=2), tracer.within(EYE, RAYS, 0.9)
    assert np.array_equal(frame[inside], shot(sky, adapter, trace=2)[inside])
    assert not frame[~tracer.within(EYE, RAYS, 1.1)].any()


@pytest.mark.parametrize(
    ("options", "reason"),
    [({"model": "none"}, "add a `model`"), ({"scene": "water"}, "objects of its own")],
)
def test_a_scene_that_cannot_be_traced_says_so_and_is_drawn_live(sky, options, reason):
    with pytest.warns(SkyWarning, match=f"`trace` does nothing here.*{reason}"):
        frame = shot(sky, None, **options)
    assert np.array_equal(frame, shot(sky, None, trace=None, **options))
