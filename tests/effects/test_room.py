"""A sky laid on a box, against a ray and a box in numpy."""

import numpy as np
import pytest
from reference import camera_axes, decode, encode, formula_faces, psnr, sky_formula, unit, view_rays

from wgpu_skybox import SkyError, load_sky, render

SIZE = (120, 90)
ROOM = (9, 6, 14)


def photographed(origins, rays, size=ROOM, height=3, rotation=0):
    """The direction in the sky of the wall that each ray meets."""
    low = np.array([-size[0] / 2, -1, -size[2] / 2])
    with np.errstate(divide="ignore"):
        reach = np.maximum((low - origins) / rays, (low + size - origins) / rays)
    points = origins + rays * reach.min(axis=-1, keepdims=True)
    return (
        unit(points - (0, height - 1, 0)) @ (np.array(camera_axes(rotation)) * [[1], [1], [-1]]).T
    )


def on_ball(eye, rays):
    """Where the rays meet a ball of radius 1 at the origin, and which are well inside its edge."""
    along = rays @ -eye
    inside = 1 - (eye @ eye - along**2)
    return eye + rays * (along - np.sqrt(inside.clip(0)))[..., None], inside > 0.15


@pytest.mark.parametrize(
    ("position", "camera", "height", "rotation"),
    [
        ((0, 2, 0), {"yaw": 30}, None, 0),
        ((3, 0.5, -4), {"yaw": -120, "pitch": -25, "fov": 100}, None, 0),
        ((-4, 4, 6), {"yaw": 20, "pitch": 15, "fov": 90}, 1.5, 0),
        ((1, 1, 2), {"yaw": 75, "pitch": -10, "fov": 90}, 2, 35),
    ],
)
def test_the_background(sky, adapter, position, camera, height, rotation):
    options = {"room": ROOM, "ground": height, "sky_rotation": rotation, "position": position}
    frame = render(sky, scene="panorama", size=SIZE, adapter=adapter, **options, **camera)
    seen = photographed(np.array(position), view_rays(SIZE, **camera), ROOM, height or 3, rotation)
    assert psnr(frame, encode(sky_formula(seen))) > 45


@pytest.mark.slow(except_for="130")
@pytest.mark.parametrize(
    "how", [{}, {"trace": 4}, {"material": "metal", "roughness": 0.06}], ids=str
)
@pytest.mark.parametrize(("yaw", "pitch", "rotation"), [(0, -20, 0), (130, -45, 50)])
def test_reflections(sky, adapter, how, yaw, pitch, rotation):
    camera = {"yaw": yaw, "pitch": pitch, "fov": 45}
    options = {"model": "sphere", "room": ROOM, "sky_rotation": rotation, "distance": 3}
    frame = render(sky, size=SIZE, adapter=adapter, **options, **camera, **how)
    eye, rays = -3 * np.array(camera_axes(yaw, pitch)[2]), unit(view_rays(SIZE, **camera))
    points, is_ball = on_ball(eye, rays)
    bounced = rays - 2 * (rays * points).sum(axis=-1, keepdims=True) * points
    unshaded = is_ball & (bounced[..., 1] > 0)
    expected = encode(sky_formula(photographed(points, bounced, rotation=rotation)))
    assert psnr(frame[unshaded], expected[unshaded]) > 38
    assert psnr(frame[unshaded], encode(sky_formula(bounced))[unshaded]) < 30


@pytest.mark.slow
@pytest.mark.parametrize("trace", [64, None])
def test_a_near_lamp_lights_paint_from_where_it_hangs(adapter, trace):
    """From the camera that shot the sky, the lamp is level. From the ball, it is high above."""
    lamp = lambda d: 0.02 + 200 * (unit(d)[..., [0, 0, 0]] > 0.998)  # noqa: E731
    sky, room = load_sky(formula_faces(64, np.float32, lamp)), (8, 9, 8)
    camera = {"yaw": -90, "pitch": -30, "fov": 45}
    options = {"model": "sphere", "material": "paint", "color": "white", "distance": 3}
    frame = render(
        sky,
        room=room,
        trace=trace,
        tonemap="none",
        size=(64, 48),
        adapter=adapter,
        **options,
        **camera,
    )
    eye = -3 * np.array(camera_axes(-90, -30)[2])
    points, is_ball = on_ball(eye, unit(view_rays((64, 48), **camera)))
    to_lamp = unit((4, 3.5, 0) - points)
    lit, cosines = decode(frame)[..., 1][is_ball], (points * to_lamp).sum(axis=-1)[is_ball].clip(0)
    is_matte = lit < 0.99
    assert np.corrcoef(lit[is_matte], cosines[is_matte])[0, 1] > 0.9


@pytest.mark.slow
def test_the_tracer_neither_makes_nor_loses_light(adapter):
    even = load_sky(np.full((6, 16, 16, 3), 0.5, np.float32))
    view = {"model": "sphere", "material": "metal", "roughness": 0.6, "pitch": -80, "distance": 3}
    frame = render(
        even, room=ROOM, trace=32, tonemap="none", size=(48, 48), adapter=adapter, **view
    )
    assert decode(frame)[20:28, 20:28].mean() == pytest.approx(0.5, rel=0.03)


@pytest.mark.slow(except_for="None")
@pytest.mark.parametrize("trace", [None, 16])
def test_a_model_shades_the_floor_and_not_the_walls(adapter, trace):
    even = load_sky(np.full((6, 16, 16, 3), 200, np.uint8))
    view = {"model": "sphere", "yaw": 0, "pitch": -15, "size": (80, 60), "adapter": adapter}
    view |= {"material": "metal", "color": "black"}
    frame = decode(render(even, room=ROOM, trace=trace, **view)) / decode(np.uint8([200]))
    assert frame[41, 36:44].mean() < 0.7 and frame[:12].min() > 0.99


def test_the_camera_stays_inside(sky):
    view = {"scene": "panorama", "room": ROOM, "yaw": -70, "size": (32, 24)}
    at_the_walls = render(sky, position=(4.4, 4.9, 1), **view)
    np.testing.assert_array_equal(render(sky, position=(50, 9, 1), **view), at_the_walls)
    view = {"room": ROOM, "yaw": 90, "size": (32, 24)}
    assert psnr(render(sky, distance=30, **view), render(sky, distance=4.4, **view)) > 60


def test_wireframe_marks_the_corners(sky, adapter):
    view = {"scene": "panorama", "room": ROOM, "position": (0, 2, 0), "yaw": 0, "fov": 90}
    plain, marked = (
        render(sky, size=(140, 140), wireframe=each, adapter=adapter, **view)
        for each in (False, True)
    )
    changed = np.abs(marked.astype(int) - plain).max(axis=-1) > 10
    # The far wall is 7 away, so one unit on it is 10 pixels.
    assert set(np.nonzero(changed[70])[0]) == {23, 24, 25, 26, 113, 114, 115, 116}
    assert set(np.nonzero(changed[:, 70])[0]) == {38, 39, 40, 41, 98, 99, 100, 101}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"room": "4,5"}, "a width, a height"),
        ({"room": (4, 0, 4)}, "from 0.5"),
        ({"room": ROOM, "ground": 6}, "inside it"),
    ],
)
def test_a_room_that_cannot_be_is_refused(sky, options, message):
    with pytest.raises(SkyError, match=message):
        render(sky, **options)
