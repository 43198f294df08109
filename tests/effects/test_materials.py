"""Materials and scenes against the ray tracer."""

import itertools

import numpy as np
import pytest
import tracer
from reference import (
    decode,
    encode,
    face_directions,
    formula_faces,
    psnr,
    sky_formula,
    unit,
    view_rays,
)

from wgpu_skybox import load_sky, render
from wgpu_skybox.bake import sky_textures
from wgpu_skybox.bake.mips import read_cube
from wgpu_skybox.bake.prefilter import VIEWING_ROUGHNESS
from wgpu_skybox.materials import Material
from wgpu_skybox.scene import meshes, objects
from wgpu_skybox.scene.ggx import split_sum_table
from wgpu_skybox.scene.matrices import scaling, translation
from wgpu_skybox.scene.objects import Placed
from wgpu_skybox.scene.scene import Scene

SIZE = (160, 160)
VIEW = {"yaw": 30, "pitch": -20, "distance": 3, "fov": 50}
EYE, RAYS = tracer.camera(SIZE, **VIEW)
BALL = tracer.Sphere()
TO_SUN = unit(np.array([0.5, 0.6, 0.62]))


def sunny(directions):
    return sky_formula(directions) + 400 * np.exp(800 * (directions @ TO_SUN - 1))[..., None]


@pytest.fixture(scope="module")
def grey():
    return load_sky(np.full((6, 16, 16, 3), 0.4, np.float32))


@pytest.fixture(scope="module")
def sunny_sky():
    return load_sky(formula_faces(128, np.float32, sunny))


@pytest.fixture(scope="module")
def clipped_sky():
    return load_sky(formula_faces(32, np.uint8, sunny))


def shot(sky, adapter, **options):
    defaults = {"model": "sphere", "size": SIZE, "tonemap": "none", **VIEW}
    return render(sky, adapter=adapter, **(defaults | options))


def test_a_mirror_sphere(adapter, sky):
    assert psnr(shot(sky, adapter), encode(tracer.mirror(BALL, EYE, RAYS))) >= 38


def test_normals_stay_right_when_the_model_is_stretched(adapter, sky, monkeypatch):
    monkeypatch.setattr(Scene, "model_pose_at", lambda *_: scaling(1.2, 0.5, 0.8))
    egg = tracer.Sphere(radii=np.array([1.2, 0.5, 0.8]))
    assert psnr(shot(sky, adapter), encode(tracer.mirror(egg, EYE, RAYS))) >= 38
    frame = shot(sky, adapter, material="glass")
    assert psnr(frame, encode(tracer.glass(egg, EYE, RAYS, 1.5, 2))) >= 32


@pytest.mark.parametrize("model", ["sphere", "cube", "torus"])
@pytest.mark.parametrize("surfaces", [1, 2])
def test_glass_of_index_1_is_invisible(adapter, sky, model, surfaces):
    frame = shot(sky, adapter, model=model, material="glass", ior="air", surfaces=surfaces)
    assert np.abs(frame.astype(int) - shot(sky, adapter, model="none")).max() <= 1


@pytest.mark.parametrize(("ior", "number"), [("water", 1.3333), ("diamond", 2.42), (0.75, 0.75)])
def test_glass_of_one_surface(adapter, sky, ior, number):
    frame = shot(sky, adapter, material="glass", ior=ior, surfaces=1)
    assert psnr(frame, encode(tracer.glass(BALL, EYE, RAYS, number, 1))) >= 38


@pytest.mark.parametrize("from_file", [False, True])
def test_a_solid_ball(adapter, sky, tmp_path, from_file):
    model = "sphere"
    if from_file:
        import trimesh

        trimesh.creation.icosphere(4).export(model := tmp_path / "ball.stl")
    middle = tracer.within(EYE, RAYS, 0.7)
    expected = encode(tracer.glass(BALL, EYE, RAYS, 1.5, 2))[middle]
    assert psnr(shot(sky, adapter, model=model, material="glass")[middle], expected) >= 45
    assert psnr(shot(sky, adapter, material="glass", surfaces=1)[middle], expected) < 28


def test_a_glass_cube_reflects_totally_inside(adapter, sky):
    frame = shot(sky, adapter, model="cube", material="glass", distance=4)
    eye, rays = tracer.camera(SIZE, **(VIEW | {"distance": 4}))
    assert psnr(frame, encode(tracer.glass(tracer.Cube(), eye, rays, 1.5, 2))) >= 38


def test_dispersion_bends_blue_more_than_red(adapter, sky):
    frame = shot(sky, adapter, material="glass", dispersion=0.3)
    middle = tracer.within(EYE, RAYS, 0.9)
    for channel, ior in ((0, 1.35), (2, 1.65)):
        right, wrong = (encode(tracer.glass(BALL, EYE, RAYS, n, 2)) for n in (ior, 1.5))
        scores = [psnr(frame[middle, channel], one[middle, channel]) for one in (right, wrong)]
        assert scores[0] > 38 > scores[1]


@pytest.mark.parametrize("roughness", [0, 0.05, 0.3, 0.6, 1])
def test_white_metal_disappears_under_a_constant_sky(adapter, grey, roughness):
    frame = shot(grey, adapter, material="metal", color="white", roughness=roughness)
    assert np.abs(frame.astype(int) - encode(np.array(0.4))).max() <= 1


def test_coloured_metal_shows_its_colour_head_on(adapter, grey):
    frame = shot(grey, adapter, material="metal", color="#ff8020", roughness=0.1)
    expected = encode(0.4 * decode(np.array([255, 128, 32], np.uint8)))
    assert frame[80, 80] == pytest.approx(expected, abs=1)


@pytest.mark.slow
def test_the_split_sum_table_matches_brute_force():
    lights, up = tracer.sphere_points(400_000), np.array([0.0, 0.0, 1.0])
    for row, column in itertools.product((12, 20, 31), (12, 22, 30)):
        cosine = (column / 31) ** 2
        eye = np.array([np.sqrt(1 - cosine**2), 0, cosine])
        lobe = 4 * np.pi * tracer.ggx_lobe(up, eye, lights, row / 31)[:, 0]
        halves = unit(lights + eye)
        grazing, coat = (1 - halves @ eye) ** 5, tracer.refract(-eye, halves, 1, 1.5)[1][:, 0]
        expected = [np.mean(lobe * part) for part in (1 - grazing, grazing, coat)]
        expected.append(1 - np.arccos(unit(lobe @ lights)[2]) / np.arccos(cosine))
        assert split_sum_table()[row, column] == pytest.approx(expected, abs=0.01)


@pytest.mark.slow
@pytest.mark.parametrize(("roughness", "least_db"), [(0.3, 34), (0.6, 31), (1, 40)])
def test_rough_metal_matches_brute_force_under_a_sun(adapter, sunny_sky, roughness, least_db):
    eye, rays = tracer.camera((20, 20), **VIEW)
    on_ball = tracer.within(eye, rays, 0.97)
    expected = tracer.white_metal(
        sunny, BALL.meet(eye, rays)[2][on_ball], -rays[on_ball], roughness
    )
    frame = shot(sunny_sky, adapter, material="metal", roughness=roughness, size=(140, 140))
    assert psnr(frame[3::7, 3::7][on_ball], encode(expected)) >= least_db


@pytest.mark.slow
@pytest.mark.parametrize("scene", ["tutorial", "dynamic"])
@pytest.mark.parametrize("roughness", [0, 0.3])
def test_black_paint_never_outshines_white_metal(adapter, clipped_sky, scene, roughness):
    options = {"scene": scene, "roughness": roughness, "exposure": -4, "size": (96, 96)}
    paint = shot(clipped_sky, adapter, material="paint", color="black", **options)
    metal = shot(clipped_sky, adapter, material="metal", color="white", **options)
    assert (paint <= metal).all()
    assert (metal.max() > 200) == (scene == "dynamic")  # only a staged scene adds a sun


def test_a_ray_that_has_left_glass_enters_it_again(adapter, sky, tmp_path):
    """One ball behind another, as one mesh, and too weak a glass to reflect much."""
    import trimesh

    balls = [
        trimesh.creation.icosphere(3, 0.45).apply_translation((0, 0, z)) for z in (0.55, -0.55)
    ]
    trimesh.util.concatenate(balls).export(model := tmp_path / "two.stl")
    view = {"yaw": 0, "pitch": 0, "distance": 3, "fov": 8}
    points, rays = tracer.camera((32, 32), **view)
    for ball in (tracer.Sphere((0, 0, z), 0.45) for z in (0.55, -0.55)):
        _, points, normals = ball.meet(points, rays)
        rays = tracer.refract(rays, normals, 1, 1.15)[0]
        _, points, normals = ball.meet(points, rays, leaving=True)
        rays = tracer.refract(rays, -normals, 1.15, 1)[0]
    frame = shot(sky, adapter, model=model, material="glass", ior=1.15, size=(32, 32), **view)
    assert psnr(frame, encode(sky_formula(rays))) >= 38


@pytest.mark.slow
@pytest.mark.parametrize("level", range(1, 6))
def test_the_prefilter_matches_brute_force_even_beside_a_sun(device, sunny_sky, level):
    """A firefly would be a texel far from its true value."""
    faces = np.array(
        read_cube(device, sky_textures.sky_textures(device, sunny_sky).prefiltered, level)
    )
    chosen = slice(None, None, faces.size // 3 // 200 | 1)
    axes = face_directions(faces.shape[1]).reshape(-1, 3)[chosen]
    expected = tracer.ggx_average(sunny, axes, VIEWING_ROUGHNESS[level], 60_000)
    errors = np.abs(faces.reshape(-1, 3)[chosen] / expected - 1)
    assert errors.mean() < 0.02
    assert errors.max() < 0.12


@pytest.mark.slow
def test_paint_is_the_irradiance_under_a_clear_coat(adapter, sunny_sky):
    size = (40, 40)
    eye, rays = tracer.camera(size, **VIEW)
    normals = BALL.meet(eye, rays)[2]
    bounced = tracer.reflect(rays, normals)
    coat = tracer.refract(rays, normals, 1, 1.5)[1]
    base = decode(np.array([200, 120, 60], np.uint8)) * tracer.light_under_coat(sunny, normals)
    expected = encode((1 - coat) * base + coat * sunny(bounced))
    frame = shot(sunny_sky, adapter, material="paint", color=(200, 120, 60), size=size)
    compared = tracer.within(eye, rays, 0.8) & (bounced @ TO_SUN < 0.9)
    assert psnr(frame[compared], expected[compared]) >= 40


@pytest.mark.slow
def test_prefiltering_runs_only_when_needed_and_once(adapter, monkeypatch):
    runs, prefilter = [], sky_textures.record_prefilter
    monkeypatch.setattr(sky_textures, "VIEWING_SIZE", 32)
    monkeypatch.setattr(
        sky_textures, "record_prefilter", lambda *a: runs.append(1) or prefilter(*a)
    )
    sky = load_sky(formula_faces(16))
    for material in ("mirror", "glass", "paint"):
        shot(sky, adapter, material=material)
    assert runs == []
    for options in (
        {"material": "metal"},
        {"material": "metal", "roughness": 1},
        {"sky_blur": 0.5},
    ):
        shot(sky, adapter, **options)
    assert runs == [1]


def test_with_nothing_circling_dynamic_is_the_static_mirror(adapter, sky, monkeypatch):
    monkeypatch.setattr(objects, "satellites", lambda _: [])
    frame = shot(sky, adapter, scene="dynamic")
    assert np.abs(frame.astype(int) - shot(sky, adapter, msaa=4)).max() <= 1


@pytest.mark.parametrize(
    "towards",
    [
        *np.eye(3),
        *-np.eye(3),
        (1, 0.3, 0.5),
        (0.4, -1, 0.2),
        (-0.5, 0.3, 1),
        (1, 1, 1),
        (-1, 0, -1),
    ],
    ids=str,
)
def test_a_neighbour_shows_where_the_tracer_says(adapter, grey, monkeypatch, towards):
    """Off the axes a flipped face would show; on edges and corners, faces that do not meet."""
    centre = 2.3 * unit(np.array(towards, dtype=float))
    red = Placed(
        meshes.sphere(), translation(centre) @ scaling(*[0.4] * 3), Material("paint", (1, 0, 0))
    )
    monkeypatch.setattr(objects, "satellites", lambda _: [red])
    yaw, pitch = np.degrees([np.arctan2(-centre[0], centre[2]), np.arcsin(-centre[1] / 2.3)])
    view = {"yaw": yaw + 20, "pitch": pitch - np.copysign(50, pitch), "distance": 4, "fov": 30}
    frame = shot(grey, adapter, scene="dynamic", sky_rotation=25, **view).astype(int)

    eye, rays = tracer.camera(SIZE, **view)
    on_ball, points, normals = BALL.meet(eye, rays)
    expected = on_ball & tracer.Sphere(centre, 0.4).meet(points, tracer.reflect(rays, normals))[0]
    found = on_ball & (frame[..., 0] - frame[..., 1] > 50)
    assert expected.sum() > 100
    assert (found & expected).sum() / (found | expected).sum() > 0.85


def test_the_floor_mirrors_the_row_and_is_shadowed_by_it(adapter, grey):
    view = {"yaw": -90, "pitch": -25, "distance": 9, "fov": 50}
    size = (240, 160)
    frame, bare = (
        decode(shot(grey, adapter, scene="materials", model=model, size=size, **view))
        for model in ("sphere", "none")
    )
    eye, rays = tracer.camera(size, **view)
    red, its_image = (tracer.Sphere((0, y, 2.05), r) for y, r in ((0, 0.9), (-1.7, 0.7)))
    in_image = its_image.meet(eye, rays)[0] & ~red.meet(eye, rays)[0]
    assert (frame[in_image, 0] > 1.1 * frame[in_image, 1]).all()
    on_floor = eye + rays * (-0.85 - eye[1]) / rays[..., 1:2]
    near, far = (np.linalg.norm(on_floor - (x, -0.85, 0), axis=-1) < 0.15 for x in (0.6, 4))
    assert frame[near].mean() < 0.85 * bare[near].mean()
    # A sphere hides (radius / distance)² of the sky's light, times the sine of its elevation.
    distances = np.linalg.norm([(4, 0.85, 2.05 * i) for i in range(-2, 3)], axis=-1)
    hidden = np.sum((0.85 / distances) ** 3)
    assert 1 - frame[far].mean() / bare[far].mean() == pytest.approx(hidden, abs=0.015)


def test_water_reflects_by_fresnel_and_moves(adapter):
    """Pool and haze absorb red, so under a red sky nearly all that shows is reflection."""
    red = load_sky(np.tile(np.float32([1, 0, 0]), (6, 8, 8, 1)))
    options = {"scene": "water", "model": "none", "yaw": 0, "fov": 4, "size": (32, 32)}
    shares = []
    for pitch in (-40, -12):
        position = np.array([0, -1.9, 1]) - 4 * view_rays((1, 1), pitch=pitch)[0, 0]
        frames = [
            shot(red, adapter, pitch=pitch, position=position, time=t, **options) for t in range(6)
        ]
        assert not np.array_equal(frames[0], frames[1])
        shares.append(decode(np.array(frames))[..., 0].mean())
    grazing = tracer.refract(view_rays((1, 1), pitch=-12), np.array([0, 1, 0]), 1, 1.3333)[1].item()
    assert grazing < shares[1] < grazing + 0.1
    assert shares[0] < 0.6 * shares[1]


def test_no_sky_keeps_the_reflections(adapter, sky):
    frame, inside = shot(sky, adapter, no_sky=True), tracer.within(EYE, RAYS, 0.97)
    assert np.array_equal(frame[inside], shot(sky, adapter)[inside])
    assert not frame[~tracer.within(EYE, RAYS, 1.01)].any()


@pytest.mark.slow
@pytest.mark.parametrize("distance", [2.5, 8.5])
def test_the_rows_balls_stay_round_with_fewer_triangles(adapter, grey, distance):
    """From below, where the floor does not show."""
    view = {"yaw": -90, "pitch": 60, "distance": distance, "fov": 45}
    frame = shot(grey, adapter, scene="materials", overdraw=True, no_sky=True, msaa=1, **view)
    eye, rays = tracer.camera(SIZE, **view)
    pixel = np.sqrt(distance**2 - 0.85**2) * 2 * np.tan(np.radians(22.5)) / SIZE[1]
    assert frame[tracer.within(eye, rays, 0.85 - 0.7 * pixel)].any(axis=-1).all()
    assert not frame[tracer.within(eye, rays, 1) & ~tracer.within(eye, rays, 0.85)].any()
