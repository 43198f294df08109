"""A sky that is too dim for the default tone map gets a warning, wherever it is tone-mapped."""

import numpy as np
import pytest
from desktop import until
from reference import formula_panorama
from rendercanvas.offscreen import RenderCanvas

from wgpu_skybox import SkyboxPass, convert, load_sky, render, to_array
from wgpu_skybox.base.errors import SkyWarning
from wgpu_skybox.cli import main
from wgpu_skybox.options.commands import ShowOptions
from wgpu_skybox.viewer.host import Host
from wgpu_skybox.viewer.session import Session
from wgpu_skybox.viewer.viewer import Viewer

pytestmark = pytest.mark.filterwarnings("error", "ignore:.*is tone-mapped")

ADVICE = "so dim.*exposure=.auto"
SIZE = (32, 16)


def panorama(scale):
    """A sky with a small sun, which stays far brighter than white."""
    light = scale * formula_panorama(128, np.float32)
    light[20, 30] = 50
    return light


def night():
    """Dark, but for street lamps and their glow."""
    light = panorama(0.005)
    light[28:34, ::4] = (0.9, 0.6, 0.3)
    return light


@pytest.mark.parametrize("scale", [0.05, 1e-4])
@pytest.mark.parametrize("as_cube", [False, True])
def test_a_dim_sky_is_warned_of_and_the_advice_cures_it(scale, as_cube):
    sky = to_array(panorama(scale), filter="nearest") if as_cube else panorama(scale)
    with pytest.warns(SkyWarning, match=ADVICE):
        assert render(sky, size=SIZE).mean() < 50
    assert render(sky, size=SIZE, exposure="auto").mean() > 80


def test_an_exposure_must_be_enough_to_cure_it():
    with pytest.warns(SkyWarning, match=ADVICE):
        render(panorama(0.01), size=SIZE, exposure=1)
    render(panorama(0.01), size=SIZE, exposure=5)


@pytest.mark.parametrize(
    ("sky", "options"),
    [
        (night(), {}),
        (night()[::-1], {}),
        (panorama(1), {"exposure": -8}),
        (panorama(0.01), {"tonemap": "none"}),
        (panorama(0), {}),
        (np.full((64, 128, 3), 5, np.uint8), {}),
    ],
    ids=["night", "lamps lower", "darkened", "not tone-mapped", "black", "8 bits"],
)
def test_other_dark_pictures_get_no_warning(sky, options):
    assert render(sky, size=SIZE, **options).shape == (16, 32, 3)


@pytest.mark.parametrize(
    ("words", "count"),
    [
        ("dim.exr --size 32x16 --screenshot a.png", 1),
        ("dim.exr --size 32x16 --screenshot a.exr", 0),
        ("dim.exr --size 32x16 --duration 0.1 --record a.gif", 1),
        ("convert dim.exr a.jpg", 1),
        ("convert dim.exr a.jpg --exposure auto", 0),
        ("convert dim.exr views --views 2 --format png", 1),
        ("convert dim.exr a.hdr", 0),
    ],
)
def test_a_command_warns_if_it_tone_maps(words, count, save, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    save("dim.exr", panorama(0.01))
    assert main(words.split()) == 0
    assert capsys.readouterr().err.count("give --exposure auto") == count


def test_the_other_functions_warn(device, tmp_path):
    with pytest.warns(SkyWarning, match=ADVICE):
        convert(panorama(0.01), tmp_path / "a.png")
    with pytest.warns(SkyWarning, match=ADVICE):
        to_array(panorama(0.01), tonemap="neutral")
    with pytest.warns(SkyWarning, match=ADVICE):
        SkyboxPass(device, panorama(0.01), "rgba8unorm-srgb")


@pytest.mark.parametrize(("exposure", "count"), [(0, 1), ("auto", 0)])
def test_the_viewer_says_so_of_each_sky_that_it_opens(exposure, count, device, save, capsys):
    session = Session(load_sky(panorama(0.01)), ShowOptions.parse(size=SIZE, exposure=exposure))
    viewer = Viewer(Host(RenderCanvas(size=SIZE)), device, session)

    def warnings_given():
        def is_idle():
            viewer.canvas.draw()
            return not viewer.opener.is_busy

        until(is_idle, "the sky to open")
        return capsys.readouterr().err.count("so dim")

    assert warnings_given() == count
    viewer.actions.open([str(save("dim.exr", panorama(0.02)))])
    assert warnings_given() == count
