"""`exposure="auto"`."""

import numpy as np
import pytest
from reference import encode, face_directions, formula_faces, panorama_directions, psnr, sky_formula

from wgpu_skybox import convert, load_sky, render
from wgpu_skybox.sky.metering import exposure_stops

LIGHT = sky_formula(panorama_directions(256, 128)).astype(np.float32)
VIEW = {"scene": "panorama", "size": (64, 48), "exposure": "auto"}


@pytest.mark.parametrize("shape", [(32, 64, 3), (6, 8, 8, 3)])
@pytest.mark.parametrize("level", [0.001, 1, 9000])
def test_an_even_sky_comes_out_middle_grey(shape, level):
    frame = render(np.full(shape, level, np.float32), tonemap="none", **VIEW)
    assert np.abs(frame.astype(int) - encode(np.array(0.18))).max() <= 1


@pytest.mark.parametrize("scale", [2.0**-9, 3000])
def test_the_units_of_a_sky_do_not_matter(scale):
    assert psnr(render(LIGHT * scale, **VIEW), render(LIGHT, **VIEW)) > 45


def test_a_sun_or_a_black_floor_does_not_sway_it():
    sky = np.full((128, 256, 3), 4, np.float32)
    sky[80:], sky[10:14, :4] = 0, 60000
    assert abs(int(render(sky, tonemap="none", **VIEW)[8, 32, 0]) - encode(np.array(0.18))) <= 1


def test_a_bright_sky_over_dark_land_is_not_burnt_out():
    sky = np.full((128, 256, 3), 0.01, np.float32)
    sky[:50] = 100
    assert 200 < render(sky, pitch=60, **VIEW).max() < 255


def test_other_skies_are_left_alone_and_convert_meters_too(tmp_path):
    dim = formula_faces(16) // 4
    assert np.array_equal(render(dim, **VIEW), render(dim, **VIEW | {"exposure": 0}))
    convert(np.full((8, 16, 3), 50, np.float32), tmp_path / "a.exr", exposure="auto")
    assert next(load_sky(tmp_path / "a.exr").pixels.strips()) == pytest.approx(0.18, rel=0.01)


@pytest.mark.parametrize("name", ["hdr/venice_sunset_1k.hdr", "exr/sunset.exr", None])
def test_a_sunset_comes_out_near_the_exposure_that_its_author_chose(shared, name):
    sky = load_sky(shared / "samples" / name if name else "sunset")
    assert exposure_stops(sky, "auto") == pytest.approx(0, abs=0.35)


@pytest.mark.parametrize("scale", [1, 500])
@pytest.mark.parametrize(("land", "lift"), [(0.6, 0), (0.2, 0.68), (0.12, 1)])
def test_dark_land_is_lifted_by_a_stop_at_most(land, lift, scale):
    # The typical light is the mean, in stops, of 12 parts of land and 20 of sky.
    plain = np.log2(0.18 / scale) - np.log2(land) * 12 / 32
    panorama = np.where(panorama_directions(256)[..., 1:2] < 0, land, np.ones(3)) * scale
    cube = np.where(face_directions(32)[..., 1:2] < 0, land, np.ones(3)) * scale
    for light in panorama, cube:
        stops = exposure_stops(load_sky(light.astype(np.float32)), "auto")
        assert stops == pytest.approx(plain + lift, abs=0.12)
