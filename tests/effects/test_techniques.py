"""Every way to draw the sky, every projection, the overlays and the tone maps."""

import itertools

import numpy as np
import pytest
import tracer
from hypothesis import given
from hypothesis import strategies as st
from reference import (
    camera_axes,
    centres,
    decode,
    encode,
    formula_panorama,
    formula_view,
    panorama_directions,
    psnr,
    sky_formula,
    unit,
    view_rays,
)

from wgpu_skybox import load_sky, render
from wgpu_skybox.effects.backdrop import minimap_area
from wgpu_skybox.scene import meshes
from wgpu_skybox.scene.camera import Camera, orbit_pose
from wgpu_skybox.scene.projections import ray_from_screen, screen_from_direction

SIZE = (200, 150)
OVER_WRAP_AND_POLE = {"yaw": 170, "pitch": 60, "roll": 10, "fov": 100}
LENSES = {"perspective": 100, "fisheye": 200, "little-planet": 270, "equirect": 150}
BLACK = np.zeros((6, 4, 4, 3), np.uint8)


def lens_rays(projection, size, fov, **angles):
    if projection == "perspective":
        return view_rays(size, fov=fov, **angles)
    right, up, forward = camera_axes(**angles)
    x, y = (part[..., None] for part in centres(*size))
    x, y, half = x * size[0] / size[1], -y, np.radians(fov) / 2
    if projection == "equirect":
        level = np.sin(x * half) * right + np.cos(x * half) * forward
        return np.cos(y * half) * level + np.sin(y * half) * up
    radius = np.hypot(x, y)
    angle = radius * half if projection == "fisheye" else 2 * np.arctan(radius * np.tan(half / 2))
    return np.cos(angle) * forward + np.sin(angle) * (x * right + y * up) / radius


@pytest.mark.parametrize("technique", ["triangle", "box", "sphere"])
@pytest.mark.parametrize("sampling", ["cube", "equirect"])
def test_each_technique_matches_the_formula(adapter, sky, technique, sampling):
    options = {"technique": technique, "sampling": sampling, "size": SIZE, "adapter": adapter}
    expected = formula_view(SIZE, **OVER_WRAP_AND_POLE)
    for source in (sky, formula_panorama(512)):
        frame = render(source, scene="panorama", **options, **OVER_WRAP_AND_POLE)
        assert psnr(frame, expected) >= 48
        assert np.abs(frame.astype(int) - expected).max() <= 4  # no line, however thin


def test_the_sphere_has_32_slices_and_16_stacks():
    assert len(meshes.sphere(32, 16).triangles) == 2 * 32 * 16 - 2 * 32


@pytest.mark.parametrize(("projection", "fov"), LENSES.items())
def test_each_projection_follows_its_formula(adapter, sky, projection, fov):
    view = {"yaw": 40, "pitch": -30, "roll": 15, "fov": fov}
    rays = lens_rays(projection, SIZE, **view)
    options = {"projection": projection, "size": SIZE, "adapter": adapter, **view}
    assert psnr(render(sky, scene="panorama", **options), encode(sky_formula(rays))) >= 45

    eye = -2 * camera_axes(40, -30)[2]
    expected = encode(tracer.mirror(tracer.Sphere(), eye, rays))
    assert psnr(render(sky, model="sphere", distance=2, **options), expected) >= 38

    camera = Camera(orbit_pose(40, -30, 15, 0), fov, 4 / 3, projection=projection)
    for x, y in itertools.product((3, 90, 180), (7, 140)):
        ray = ray_from_screen(camera, (x + 0.5) / SIZE[0], (y + 0.5) / SIZE[1])
        assert ray == pytest.approx(rays[y, x])


def test_the_flat_projection_is_the_panorama(adapter, sky):
    frame = render(sky, scene="panorama", projection="equirect", size=(256, 128), adapter=adapter)
    assert psnr(frame, formula_panorama(256)) >= 48


@given(st.sampled_from([*LENSES]), st.floats(0, 1), st.floats(0.01, 0.99), st.floats(-180, 180))
def test_screen_to_ray_and_back(projection, u, v, yaw):
    camera = Camera(orbit_pose(yaw, 25, 5, 3), LENSES[projection], 1.3, projection=projection)
    assert screen_from_direction(camera, ray_from_screen(camera, u, v)) == pytest.approx((u, v))


def test_what_is_behind_the_camera_has_no_place_on_screen():
    assert screen_from_direction(Camera(orbit_pose(0, 0, 0, 0)), np.array([1, 0, 0.01])) is None


def test_overdraw_shows_what_drawing_last_saves(adapter, sky):
    options = {"size": SIZE, "time": 3, "adapter": adapter}
    on_cube = render(sky, no_sky=True, **options).any(axis=-1)
    for order, shaded in (("last", ~on_cube), ("first", np.ones_like(on_cube))):
        counts = render(sky, overdraw=True, sky_order=order, **options)
        assert np.array_equal(counts[..., 2] > 128, shaded)
        assert np.array_equal(counts[..., 0] > 128, on_cube)


def test_the_wireframe_lies_on_the_boxs_edges(adapter):
    view = {"yaw": 40, "pitch": 30, "fov": 40}
    options = {"technique": "box", "wireframe": True, "size": SIZE, "adapter": adapter}
    is_lit = render(BLACK, scene="panorama", **options, **view)[..., 1] > 128
    ordered = np.sort(np.abs(view_rays(SIZE, **view)), axis=-1)
    assert is_lit[ordered[..., 2] - ordered[..., 1] < 0.002].all()
    assert (np.diff(ordered, axis=-1).min(axis=-1)[is_lit] < 0.012).all()  # edges and diagonals


def test_the_grid_marks_equator_and_forward_whatever_the_skys_rotation(adapter):
    view = {"yaw": 20, "pitch": 10}
    options = {"grid": True, "sky_rotation": 33, "size": SIZE, "adapter": adapter}
    frame = render(BLACK, scene="panorama", **options, **view).astype(int)
    x, y, z = np.moveaxis(view_rays(SIZE, **view), -1, 0)
    yaw, pitch = np.degrees(np.arctan2(x, -z)), np.degrees(np.arcsin(y))
    assert (frame[(abs(pitch) < 0.1) & (abs(yaw) > 8)] > (240, 200, -1)).all()
    assert (frame[(abs(yaw) < 0.1) & (abs(pitch) > 8)] < (256, 100, 100)).all()
    assert frame[(abs(yaw - 30) < 0.1) & (abs(pitch) > 1)].min() > 150
    assert not frame[(abs(yaw % 15 - 7.5) < 4) & (abs(pitch % 15 - 7.5) < 2)].any()


@pytest.mark.parametrize("view", [{"yaw": 175, "pitch": 0}, {"yaw": -60, "pitch": 80}], ids=str)
def test_the_minimap_lights_exactly_what_is_seen(adapter, sky, view):
    size = (900, 600)
    frame = render(sky, scene="panorama", minimap=True, size=size, adapter=adapter, **view)
    left, top, width, height = minimap_area(size)
    directions = panorama_directions(width)[3:-3, 3:-3]
    brightness = decode(frame[top:, left:][3 : height - 3, 3 : width - 3]) / sky_formula(directions)
    x, y, depth = (directions @ axis for axis in camera_axes(**view))
    extent = np.maximum(abs(x) / 1.5, abs(y)) / np.tan(np.pi / 6) / np.maximum(depth, 1e-9)
    assert brightness[(extent > 0.3) & (extent < 0.85)] == pytest.approx(1, abs=0.05)
    assert brightness[extent > 1.15] == pytest.approx(0.4, abs=0.03)


@pytest.mark.opengl_workaround
def test_the_minimap_leaves_the_rest_of_a_multisampled_frame(adapter, sky):
    frame = render(sky, scene="panorama", minimap=True, msaa=4, yaw=77, size=SIZE, adapter=adapter)
    assert psnr(frame[:100], formula_view(SIZE, yaw=77)[:100]) > 48


def test_the_box_holds_at_the_widest_angle(adapter, sky):
    assert render(sky, scene="skybox", technique="box", fov=179, size=SIZE, adapter=adapter).all()


def test_hdr_reaches_the_screen_unclipped(adapter):
    bright = load_sky(formula_panorama(256, np.float32) * 4096)
    frame = render(
        bright, scene="panorama", exposure=-12, tonemap="none", size=SIZE, adapter=adapter
    )
    assert psnr(frame, formula_view(SIZE)) >= 48


@pytest.mark.parametrize(
    ("tonemap", "middle_grey"), [(None, 0.14), ("neutral", 0.14), ("aces", 0.213), ("agx", 0.215)]
)
def test_tone_maps_rise_steadily_to_white(adapter, tonemap, middle_grey):
    grey = load_sky(np.full((6, 2, 2, 3), 0.18, np.float32))
    options = {"scene": "panorama", "size": (1, 1), "tonemap": tonemap, "adapter": adapter}
    shown = np.array([render(grey, exposure=stops, **options)[0, 0] for stops in range(-4, 13, 2)])
    assert decode(shown[2]) == pytest.approx(middle_grey, abs=0.004)
    assert (np.diff(shown[:5], axis=0) > 0).all()
    assert (np.diff(shown.astype(int), axis=0) >= 0).all()
    assert shown[-1].min() >= 254


def test_sky_blur_is_a_ggx_lobe(adapter, sky):
    rays = unit(view_rays((16, 12), yaw=45, pitch=30))
    for blur in (0.35, 0.7, 1):
        options = {"yaw": 45, "pitch": 30, "sky_blur": blur, "size": (16, 12), "adapter": adapter}
        frame = render(sky, scene="panorama", **options)
        assert psnr(frame, encode(tracer.ggx_average(sky_formula, rays, blur))) > 42
