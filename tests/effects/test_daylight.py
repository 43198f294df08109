"""Models are lit from the sun that `info` reports, and from no other."""

import numpy as np
import pytest
import tracer
from reference import decode, formula_faces, unit

from wgpu_skybox import load_sky, render
from wgpu_skybox.bake.sky_textures import sky_textures
from wgpu_skybox.gpu.device import get_device

SIZE = (96, 96)
FROM_ABOVE = {"yaw": 0, "pitch": -89, "distance": 12, "fov": 50}


def towards(yaw_deg, pitch_deg):
    yaw, pitch = np.radians([yaw_deg, pitch_deg])
    return np.array([np.sin(yaw) * np.cos(pitch), np.sin(pitch), -np.cos(yaw) * np.cos(pitch)])


def cloudy(directions):
    """Blue above and grey below, with a long bank of cloud that is nearly white."""
    x, y, z = np.moveaxis(unit(directions), -1, 0)
    is_cloud = (np.abs(np.degrees(np.arctan2(x, -z)) - 60) < 45) & (np.abs(y - 0.6) < 0.15)
    clear = np.where(y[..., None] > 0, (0.1, 0.2, 0.5), 0.4)
    return np.where(is_cloud[..., None], 0.87, clear)


def cloudy_with_a_sun(directions):
    is_sun = unit(directions) @ towards(-100, 35) > np.cos(np.radians(3))
    return np.where(is_sun[..., None], 1.0, cloudy(directions))


def ground_in_shadow(sky, adapter, **how):
    """Return points of the ground around a black ball, and the share of light that each keeps."""
    options = FROM_ABOVE | {"adapter": adapter, "size": SIZE, "ground": 3, "tonemap": "none"}
    ball = {"model": "sphere", "material": "metal", "color": "black"}
    bare = decode(render(sky, model="none", **options))
    shaded = decode(render(sky, **ball, **options, **how))
    eye, rays = tracer.camera(SIZE, **FROM_ABOVE)
    is_beside = ~tracer.within(eye, rays, 1.3)
    kept = shaded.sum(axis=-1) / bare.sum(axis=-1)
    return tracer.on_ground(eye, rays[is_beside]), kept[is_beside]


def yaw_of_the_light_deg(points, kept):
    x, _, z = -points[kept < kept.min() + 0.1].mean(axis=0)
    return np.degrees(np.arctan2(x, -z))


@pytest.mark.parametrize("how", [{}, pytest.param({"trace": 32}, marks=pytest.mark.slow)])
def test_a_shadow_points_away_from_the_sun_and_not_from_a_cloud(adapter, how):
    sky = load_sky(formula_faces(96, np.uint8, cloudy_with_a_sun))
    assert yaw_of_the_light_deg(*ground_in_shadow(sky, adapter, **how)) == pytest.approx(
        -100, abs=4
    )


@pytest.mark.slow
def test_a_shadow_under_the_default_sky_lies_along_the_sky_s_own(adapter):
    found_deg = yaw_of_the_light_deg(*ground_in_shadow("default", adapter))
    assert found_deg == pytest.approx(-148, abs=4)  # where textures/skies.src puts its sun


@pytest.mark.parametrize("dtype", [np.uint8, np.float32])
def test_a_cloud_is_not_made_into_a_sun(adapter, dtype):
    sky = load_sky(formula_faces(96, dtype, cloudy))
    assert not sky_textures(get_device(adapter), sky).daylight.sun.any()


def test_an_hdr_sun_keeps_its_direction_and_its_light(adapter):
    to_sun = towards(140, 37)

    def sunny(directions):
        return cloudy(directions) + 400 * np.exp(800 * (directions @ to_sun - 1))[..., None]

    sky = load_sky(formula_faces(96, np.float32, sunny))
    daylight = sky_textures(get_device(adapter), sky).daylight
    assert daylight.to_sun == pytest.approx(to_sun, abs=0.01)
    assert daylight.sun == pytest.approx(400 * 2 / 800, rel=0.03)  # its integral, over π
