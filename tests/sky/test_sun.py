"""Finding the sun, in skies that are made with a known one."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from reference import camera_axes, encode, face_directions, panorama_directions, sky_formula

from wgpu_skybox import convert, load_sky
from wgpu_skybox.layouts.equirect import Equirect
from wgpu_skybox.sky.model import Panorama, Sky
from wgpu_skybox.sky.sun import find_sun

IRRADIANCE = np.array([5.0, 4.0, 3.0])
PLACES = {
    "plain": (40, 25),
    "wrap": (180, 10),
    "zenith": (0, 90),
    "edge": (45, 0),
    "corner": (-135, 35.26),
    "join": (90, 30),
}
LAYOUTS = ["eac", "dual-fisheye", "octahedral", "equal-area", "mirror-ball", "angular"]


def apart_deg(directions, place):
    return np.degrees(np.arccos(np.clip(directions @ camera_axes(*place)[2], -1, 1)))


def sunny(directions, place, radius_deg=3.0, pixel_deg=0.5):
    """An even disc, whose edge is spread over a pixel."""
    cover = np.clip((radius_deg - apart_deg(directions, place)) / pixel_deg + 0.5, 0, 1)
    radiance = IRRADIANCE / (np.pi * np.sin(np.radians(radius_deg)) ** 2)
    return (sky_formula(directions) + cover[..., None] * radiance).astype(np.float32)


def glare(place, width=720):
    angles = apart_deg(panorama_directions(width), place)[..., None]
    return ((0.1, 0.2, 0.4) + 3000 / (1 + (angles / 0.4) ** 2) ** 1.5).astype(np.float32)


def sky_of(picture, **fields):
    return Sky("test", replace(Panorama.from_pixels(picture), **fields), "equirect")


def check(sun, place, radius_deg=3.0):
    assert apart_deg(sun.direction, place) < 0.3
    assert sun.irradiance == pytest.approx(IRRADIANCE, rel=0.05)
    assert sun.radius_deg == pytest.approx(radius_deg, rel=0.2)


@pytest.mark.slow(except_for="wrap")
@pytest.mark.parametrize("radius_deg", [1, 8])
@pytest.mark.parametrize("place", PLACES.values(), ids=PLACES)
def test_a_panorama_and_a_cube(place, radius_deg):
    for directions in panorama_directions(720), face_directions(192):
        check(find_sun(load_sky(sunny(directions, place, radius_deg))), place, radius_deg)


@pytest.mark.slow(except_for="join")
@pytest.mark.parametrize("place", PLACES.values(), ids=PLACES)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_other_layouts_as_the_gpu_writes_them(layout, place, tmp_path):
    convert(sunny(panorama_directions(720), place), tmp_path / "a.exr", to=layout, width=600)
    check(find_sun(load_sky(tmp_path / "a.exr", layout=layout)), place)


@pytest.mark.parametrize(("row", "column"), [(0, 7), (100, 0), (255, 1023)])
def test_a_sun_of_one_pixel(row, column):
    picture = np.full((512, 1024, 3), 0.5, np.float32)
    solid_angle = 2 * np.pi / 1024 * -np.diff(np.cos(np.array([row, row + 1]) * np.pi / 512))[0]
    picture[row, column] += IRRADIANCE / solid_angle
    place = ((column + 0.5) * 360 / 1024 - 180, 90 - (row + 0.5) * 180 / 512)
    check(find_sun(sky_of(picture)), place, np.degrees(np.sqrt(solid_angle / np.pi)))


def test_a_pose_is_undone():
    picture = sunny(panorama_directions(720), (0, 10))
    check(find_sun(sky_of(picture, pose_deg=(25.0, 0.0))), (0, 35))


def test_a_partial_sky():
    picture = sunny(panorama_directions(720), (40, 25))[90:180, 360:540]
    check(find_sun(sky_of(picture, lens=Equirect(0.5, 0.25, 0.25, 0.25))), (40, 25))


def test_the_stronger_of_two_lights_and_any_units():
    directions = panorama_directions(720)
    picture = sunny(directions, (40, 25)) + 0.3 * sunny(directions, (-60, 40), 1)
    check(find_sun(sky_of(picture)), (40, 25))
    scaled = find_sun(sky_of(picture / picture.max()))
    assert scaled.irradiance == pytest.approx(IRRADIANCE / picture.max(), rel=0.05)


def test_a_streamed_panorama_is_read_once_and_never_held():
    passes = []

    def strips():
        passes.append(1)
        for top in range(0, 5000, 50):
            strip = np.full((50, 10000, 3), 0.5, np.float32)
            strip[7, 7500] += (top == 2500) * IRRADIANCE / (2 * np.pi / 10000) ** 2
            yield strip

    tracemalloc.start()
    try:
        sun = find_sun(Sky("test", Panorama(10000, 5000, np.dtype("f4"), strips), "equirect"))
        assert tracemalloc.get_traced_memory()[1] < 100e6  # of 600 MB
    finally:
        tracemalloc.stop()
    check(sun, (90, -0.27), 0.08)
    assert len(passes) == 1


@pytest.mark.parametrize("dtype", [np.uint8, np.float32])
def test_skies_without_a_sun(dtype):
    directions = panorama_directions(360)
    up = directions[..., 1:2] * np.ones(3)
    overcast = np.where(up > 0, (1 + 2 * up) / 2, 0.1)
    tiny = np.ones((1, 2, 3))
    for light in overcast, sky_formula(directions), 0 * up, 0 * up + 7, tiny:
        assert find_sun(sky_of(encode(light, dtype))) is None


def test_a_white_wall_is_no_sun():
    picture = np.full((180, 360, 3), 120, np.uint8)
    picture[70:80, 100:140] = 255
    assert find_sun(sky_of(picture)) is None


@pytest.mark.slow(except_for="wrap")
@pytest.mark.parametrize("kind", ["8-bit", "16-bit", "float photo", "hdr", "ceiling", "gain map"])
@pytest.mark.parametrize("name", ["wrap", "zenith"])
def test_a_clipped_sun_has_a_direction_but_no_strength(kind, name):
    light = glare(PLACES[name])
    sky = {
        "8-bit": sky_of(encode(light)),
        "16-bit": sky_of(encode(light, np.uint16)),
        "float photo": sky_of(light.clip(0, 1)),
        "hdr": sky_of(light.clip(0, 30)),
        "ceiling": sky_of((light * 200).clip(0, 65504).astype(np.float16)),
        "gain map": replace(sky_of(light.clip(0, 4)), base=Panorama.from_pixels(encode(light))),
    }[kind]
    sun = find_sun(sky)
    assert apart_deg(sun.direction, PLACES[name]) < 0.3
    assert sun.irradiance is None
    assert find_sun(sky_of(light)).irradiance is not None


@pytest.mark.parametrize(("name", "place"), [("default", (-148, 35)), ("sunset", (-113, 3))])
def test_the_built_in_skies_have_it_where_their_generator_put_it(name, place):
    assert apart_deg(find_sun(load_sky(name)).direction, place) < 0.3


def test_a_small_sun_that_is_cut_off_at_white():
    light = glare((0.25, 20.25), 720) * (1, 0.9, 0.8)
    assert find_sun(sky_of(light.clip(0, 300).astype(np.float32))).irradiance is None


def test_a_real_sunset_is_not_drawn_into_its_glow(shared):
    sun = find_sun(load_sky(shared / "samples/hdr/venice_sunset_1k.hdr"))
    assert apart_deg(sun.direction, (36, 3.4)) < 0.3
    assert sun.radius_deg < 0.5
