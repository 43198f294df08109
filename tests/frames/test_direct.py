"""One view of a large photo, which is resampled with no cube map."""

import numpy as np
import pytest
from PIL import Image
from reference import formula_panorama, formula_view, psnr

from wgpu_skybox import SkyError, load_sky, render
from wgpu_skybox.bake.sky_textures import SkyTextures

SIZE = (160, 100)


@pytest.fixture(autouse=True)
def small_counts_as_large(monkeypatch):
    monkeypatch.setattr("wgpu_skybox.frames.choose._LARGE_TEXELS_AROUND", 100)


@pytest.fixture(scope="module")
def photo():
    return formula_panorama(1024)


@pytest.mark.parametrize(
    "camera",
    [
        {"yaw": 180, "pitch": 10},
        {"yaw": -50, "pitch": 90},
        {"yaw": 20, "pitch": -70, "roll": 30, "fov": 100},
        {"yaw": 100, "fov": 5},
    ],
)
def test_it_matches_the_formula(photo, adapter, camera, monkeypatch):
    monkeypatch.delattr(SkyTextures, "make_cube")
    frame = render(photo, scene="panorama", size=SIZE, adapter=adapter, **camera)
    assert psnr(frame, formula_view(SIZE, **camera)) > 45


@pytest.mark.parametrize(
    ("reading", "options"),
    [
        ({"pose": (20, -35)}, {"sky_rotation": 70, "yaw": 10}),
        ({}, {"exposure": 1.5, "tonemap": "aces"}),
        ({"layout": "dual-fisheye"}, {"scene": "skybox", "time": 9}),
    ],
)
def test_it_agrees_with_the_cube_map(photo, adapter, reading, options):
    options = {"scene": "panorama", "size": SIZE, "adapter": adapter} | options
    assert (
        psnr(render(photo, **reading, **options), render(load_sky(photo, **reading), **options))
        > 40
    )


@pytest.mark.parametrize(("reading", "fov"), [({}, 160), ({"layout": "cylinder", "span": 200}, 60)])
def test_wide_views_and_partial_pictures_keep_to_the_cube_map(photo, reading, fov):
    options = {"scene": "panorama", "size": SIZE, "fov": fov, "pitch": 30}
    expected = render(load_sky(photo, **reading), **options)
    assert np.array_equal(render(photo, **reading, **options), expected)


def test_fine_stripes_average_in_linear_light(adapter):
    stripes = np.zeros((1024, 2048, 3), np.uint8)
    stripes[::2] = 255
    frame = render(stripes, scene="panorama", size=(48, 48), fov=40, adapter=adapter)
    assert np.abs(frame.astype(int) - 188).max() <= 4


def test_damage_out_of_sight_is_still_reported(photo, tmp_path):
    Image.fromarray(photo).save(path := tmp_path / "cut.jpg")
    path.write_bytes(path.read_bytes()[:-2000])
    with pytest.raises(SkyError, match="cut off"):
        render(path, scene="panorama", pitch=80, size=SIZE)
