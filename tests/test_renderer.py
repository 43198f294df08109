"""The tutorial's frame."""

import re

import numpy as np
import pytest
import tracer
import wgpu
from PIL import Image
from reference import encode, formula_faces, formula_view, psnr, sky_formula, view_rays

from wgpu_skybox import load_sky, render
from wgpu_skybox.hosts.offscreen import Offscreen
from wgpu_skybox.options.picture import PictureOptions
from wgpu_skybox.scene.presets import make_scene

SIZE = (241, 160)


def cube_at(time_s):
    (cx, cy), (sx, sy) = (
        np.cos([-0.1 * time_s, -0.2 * time_s]),
        np.sin([-0.1 * time_s, -0.2 * time_s]),
    )
    about_x = np.array([[1, 0, 0], [0, cx, -sx], [0, sx, cx]])
    return tracer.Cube(about_x @ np.array([[cy, 0, sy], [0, 1, 0], [-sy, 0, cy]]))


def test_it_matches_the_lessons_own_frames(adapter, shared):
    market = load_sky(shared / "samples/faces/leadenhall_market")
    paths = sorted((shared / "reference").glob("*.png"))
    assert len(paths) == 5
    for path in paths:
        scene, time_s, size = re.fullmatch(r"(.+)_t(.+)_(.+)", path.stem).groups()
        frame = render(market, scene=scene, time=time_s, size=size, adapter=adapter)
        assert psnr(frame, Image.open(path).convert("RGB")) >= 33, path.name


@pytest.mark.parametrize(
    ("yaw", "pitch"), [(0, 0), (90, 0), (180, 0), (-90, 0), (0, 90), (0, -90), (45, 35)]
)
def test_each_axis_shows_the_right_way_round(adapter, sky, yaw, pitch):
    frame = render(sky, scene="skybox", yaw=yaw, pitch=pitch, size=SIZE, adapter=adapter)
    expected = formula_view(SIZE, yaw=yaw, pitch=pitch)
    assert psnr(frame, expected) > 48
    assert psnr(frame, expected[:, ::-1]) < 30


@pytest.mark.parametrize("time_s", [0, 7.5, 41])
def test_the_cube_reflects_the_sky(adapter, sky, time_s):
    eye, rays = tracer.camera(SIZE, yaw=np.degrees(0.1 * time_s) - 90, distance=5)
    assert eye == pytest.approx([5 * np.cos(0.1 * time_s), 0, 5 * np.sin(0.1 * time_s)])
    frame = render(sky, time=time_s, size=SIZE, adapter=adapter)
    assert psnr(frame, encode(tracer.mirror(cube_at(time_s), eye, rays))) > 45


def test_environment_map_is_the_cube_on_black(adapter, sky):
    eye, rays = tracer.camera(SIZE)
    expected = tracer.mirror(cube_at(9), eye, rays) * cube_at(9).meet(eye, rays)[0][..., None]
    frame = render(sky, scene="environment-map", time=9, size=SIZE, adapter=adapter)
    assert psnr(frame, encode(expected)) > 42


@pytest.mark.parametrize("distance", [3, 9.9, 150])
@pytest.mark.parametrize("technique", ["triangle", "box", "sphere"])
@pytest.mark.parametrize("sky_order", ["first", "last"])
def test_the_sky_never_covers_the_cube(adapter, sky, distance, technique, sky_order):
    options = {"distance": distance, "fov": 250 / distance, "time": 4, "size": (64, 64)}
    alone = render(sky, no_sky=True, adapter=adapter, **options)
    frame = render(sky, technique=technique, sky_order=sky_order, adapter=adapter, **options)
    on_cube = alone.any(axis=-1)
    assert 0.1 < on_cube.mean() < 0.9
    assert np.abs(frame[on_cube].astype(int) - alone[on_cube]).max() <= 1
    assert frame.all()


def test_the_effects_draw_the_same_frame(adapter, sky, monkeypatch):
    options = {"time": 5, "sky_rotation": 20, "exposure": -0.5, "size": SIZE, "adapter": adapter}
    plain = render(sky, **options)
    monkeypatch.setattr("wgpu_skybox.frames.choose.is_plain", lambda scene: False)
    assert np.abs(render(sky, **options).astype(int) - plain).max() <= 1


def test_an_8_bit_sky_shows_its_own_values(adapter):
    faces = np.random.default_rng(1).integers(0, 256, (6, 32, 32, 3), dtype=np.uint8)
    frame = render(faces, scene="panorama", fov=90, size=(32, 32), adapter=adapter)
    assert np.abs(frame.astype(int) - faces[4]).max() <= 1


@pytest.mark.parametrize("size", [256, 250])
def test_mips_average_in_linear_light(adapter, size):
    chequer = (np.indices((size, size)).sum(axis=0) % 2 * 255).astype(np.uint8)
    faces = np.broadcast_to(chequer[None, ..., None], (6, size, size, 3))
    frame = render(faces, scene="panorama", yaw=30, pitch=20, size=(17, 13), adapter=adapter)
    assert np.abs(frame.astype(int) - 188).max() <= 2


@pytest.mark.opengl_workaround
def test_faces_blend_across_edges_and_corners(adapter):
    corner = {"yaw": 45, "pitch": 35, "fov": 30}
    frame = render(formula_faces(8), scene="panorama", size=(200, 200), adapter=adapter, **corner)
    assert max(np.abs(np.diff(frame.astype(int), axis=axis)).max() for axis in (0, 1)) <= 4


def test_sky_rotation_turns_sky_and_reflections_together(adapter, sky):
    def turned(directions):
        """What stood at yaw 0 now stands at yaw 50."""
        x, y, z = np.moveaxis(directions, -1, 0)
        yaw, ring = np.arctan2(x, -z) - np.radians(50), np.hypot(x, z)
        return sky_formula(np.stack([ring * np.sin(yaw), y, -ring * np.cos(yaw)], axis=-1))

    assert turned(view_rays((1, 1), yaw=50)) == pytest.approx(sky_formula(view_rays((1, 1))))
    view = {"yaw": 20, "pitch": -25, "distance": 4}
    eye, rays = tracer.camera(SIZE, **view)
    options = {"sky_rotation": 50, "time": 3, "size": SIZE, "adapter": adapter, **view}
    assert psnr(render(sky, **options), encode(tracer.mirror(cube_at(3), eye, rays, turned))) > 42
    through = tracer.glass(tracer.Sphere(), eye, rays, 1.5, 1, turned)
    frame = render(sky, model="sphere", material="glass", surfaces=1, **options)
    assert psnr(frame, encode(through)) > 38


@pytest.mark.parametrize(
    "given",
    [{}, {"scene": "water", "minimap": True}, {"scene": "dynamic", "projection": "fisheye"}],
    ids=str,
)
def test_a_later_frame_creates_nothing(device, sky, monkeypatch, given):
    offscreen, scene = (
        Offscreen(device),
        make_scene(sky, PictureOptions.parse(**given), 1.0),
    )
    first = offscreen.render(scene, (48, 48), 0.0)
    created = []
    for name in dir(wgpu.GPUDevice):
        if name.startswith("create_") and name != "create_command_encoder":
            monkeypatch.setattr(device, name, lambda *_, name=name, **__: created.append(name))
    assert not np.array_equal(offscreen.render(scene, (48, 48), 2.0), first)
    assert np.array_equal(offscreen.render(scene, (48, 48), 0.0), first)
    assert created == []
