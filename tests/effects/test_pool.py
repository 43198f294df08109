"""The pool's rim, its shadow and the water's glint, against geometry in numpy."""

import numpy as np
import pytest
from reference import decode, face_directions, unit, view_rays

from wgpu_skybox import load_sky, render
from wgpu_skybox.scene.pool import rim

GROUND_Y, HEIGHT, OUTER_X = -1.9, 0.3, 3.7
DIRECTIONS = unit(face_directions(64))


def from_above(sky, adapter, x, **options):
    """The light at one point, x from the pool's middle."""
    view = {"position": (x, GROUND_Y + 5, 0.4), "yaw": 0, "pitch": -90, "fov": 0.1}
    look = {"tonemap": "none", "exposure": 0, "size": (4, 4), "adapter": adapter}
    return decode(render(sky, scene="water", **view, **look, **options)).mean(axis=(0, 1))[:3]


def test_the_rim_surrounds_the_water_and_faces_outwards():
    mesh = rim()
    assert mesh.positions.max(axis=0) == pytest.approx((OUTER_X, HEIGHT, 5.2))
    corners = mesh.positions[mesh.triangles]
    areas = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2
    assert np.sum(areas * mesh.normals[mesh.triangles].mean(axis=1), axis=1).min() > -1e-12
    # From above it is a rounded rectangle, less the water that the stones do not overhang.
    outline = 7.4 * 10.4 - (4 - np.pi) * 0.62**2
    assert areas[:, 1].clip(0).sum() == pytest.approx(outline - 5.84 * 8.84, rel=0.002)


@pytest.mark.slow
@pytest.mark.parametrize("away", [0.05, 0.3, 1.5])
def test_the_rim_hides_its_share_of_an_even_sky_from_the_ground(adapter, away):
    # Points spread evenly over a disc, and lifted to the dome, follow the cosine law.
    x, z = np.meshgrid(*[np.linspace(-1, 1, 600)] * 2)
    x, z = x[x * x + z * z < 1], z[x * x + z * z < 1]
    hidden = np.mean(-x * HEIGHT > away * np.sqrt(1 - x * x - z * z))
    sky = load_sky(np.full((6, 8, 8, 3), 0.5, np.float32))
    assert from_above(sky, adapter, OUTER_X + away) == pytest.approx(0.5 * (1 - hidden), abs=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("rotation", [0, 180])
def test_the_rims_shadow_falls_away_from_the_sun(adapter, rotation):
    to_sun, length = unit(np.array([2.0, 1, 0])), 2 * HEIGHT
    faces = 0.2 + 600 * np.exp(800 * (DIRECTIONS @ to_sun - 1))
    sky = load_sky(np.repeat(faces[..., None], 3, axis=-1).astype(np.float32))
    side = 1 if rotation else -1
    shaded, beyond, sunward = (
        from_above(sky, adapter, x, sky_rotation=rotation)[1] / 0.2
        for x in side * np.array([OUTER_X + 0.7 * length, OUTER_X + 1.3 * length, -OUTER_X - 0.4])
    )
    sun = 600 * 2 / 800 * to_sun[1]
    assert shaded == pytest.approx(0.2 / (0.2 + sun), abs=0.04)
    assert min(beyond, sunward) > 0.95


@pytest.mark.slow
def test_sunlit_ground_under_a_blue_sky_does_not_leave_the_rim_blue(adapter):
    faces = np.where(DIRECTIONS[..., 1:2] > 0, (70, 120, 200), (140, 140, 140)).astype(np.uint8)
    red, _, blue = from_above(load_sky(faces), adapter, 3.35)
    assert red > blue > decode(np.array(140)) * 0.9


@pytest.mark.slow
@pytest.mark.parametrize("time_s", [3, 8])
def test_the_glint_sparkles_and_has_no_white_blotches(adapter, time_s):
    size, view = (480, 270), {"yaw": -120, "pitch": -16}
    frame = render("default", scene="water", time=time_s, size=size, adapter=adapter, **view)
    eye, rays = -7.5 * view_rays((1, 1), **view)[0, 0], view_rays(size, **view)
    points = eye + rays * (GROUND_Y - eye[1]) / rays[..., 1:2]
    water = frame[(abs(points[..., ::2]) < (2.3, 4)).all(axis=-1), :3].min(axis=-1)
    assert np.count_nonzero(water > 200) > 10
    assert np.count_nonzero(water == 255) == 0
