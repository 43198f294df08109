"""Telling the window what a file holds, and what carries over from one photo to the next."""

import numpy as np
import pytest
from desktop import FIND_CONTROLS, VIEWER_SIZE, settled, until
from PIL import Image
from reference import formula_panorama, formula_view, psnr

from wgpu_skybox.base.spelling import flag_of


@pytest.fixture
def squashed(tmp_path):
    """A whole panorama in a shape that no layout has."""
    Image.fromarray(formula_panorama(512)).resize((300, 420)).save(tmp_path / "squashed.png")
    return tmp_path / "squashed.png"


@pytest.fixture
def photo(tmp_path):
    Image.fromarray(formula_panorama(256)).save(tmp_path / "photo.png")
    return tmp_path / "photo.png"


@pytest.mark.filterwarnings("ignore:.*narrower than 2")
def test_a_refused_file_opens_once_its_layout_is_given(watch, squashed, photo):
    viewer = watch("debug")
    viewer.actions.open([str(squashed)])
    settled(viewer)
    assert viewer.opener.refusal.source == str(squashed)
    viewer.actions.reread(layout="cross")
    settled(viewer)
    assert viewer.opener.reading.layout == "cross"  # refused again, and the choice is kept
    viewer.actions.reread(layout="equirect")
    assert psnr(settled(viewer), formula_view(VIEWER_SIZE)) > 38
    assert viewer.opener.refusal is None

    for source, has_layout in ((photo, False), (squashed, True)):
        viewer.actions.choose_sky(str(source))
        settled(viewer)
        assert ("--layout=equirect" in viewer.session.command_line()) == has_layout


def test_the_sky_on_show_is_read_again_and_stays_level(watch, tmp_path):
    eye = formula_panorama(256)
    Image.fromarray(np.vstack([eye, 255 - eye])).resize((512, 256)).save(tmp_path / "eyes.png")
    viewer = watch(tmp_path / "eyes.png", scene="panorama")
    assert psnr(settled(viewer), formula_view(VIEWER_SIZE)) < 25
    viewer.actions.reread(stereo="over-under", layout="equirect")
    assert psnr(settled(viewer), formula_view(VIEWER_SIZE)) > 38
    viewer.actions.level((5, 10))
    settled(viewer)
    viewer.actions.reread(stereo="none")
    settled(viewer)
    assert viewer.session.scene.sky.pose_deg == (5, 10)


@pytest.mark.parametrize("option", [{"ground": 3}, {"room": (9, 6, 9)}])
def test_a_ground_does_not_carry_over_to_the_next_panorama(watch, photo, option):
    viewer = watch("debug", scene="panorama")
    viewer.actions.change(**option)
    viewer.actions.open([str(photo)])
    assert psnr(settled(viewer), formula_view(VIEWER_SIZE)) > 40
    assert not viewer.session.scene.has_ground


def test_each_control_is_called_what_its_flag_is_and_its_tip_gives_the_flag():
    labels = pytest.importorskip("wgpu_skybox.viewer.panel.labels")
    for tab in labels.TABS:
        for name, label in labels.labels_in(tab).items():
            assert flag_of(name) in label.tip
            assert name == "position" or label.text.lower().replace(" ", "_") == name


@pytest.mark.slow
def test_the_panel_offers_a_layout_for_a_refused_file(launch, squashed):
    window = launch("--size", "640x640", program=FIND_CONTROLS).wait_for_picture()
    window.click("Open…")
    window.type_into("path", squashed.name)
    window.choose("Layout", "Equirect")
    until(lambda: window.title.startswith("squashed.png"), "the sky")
    window.click("Sky")
    window.choose("Layout", "Cylinder")
    window.type_into("Span", "200")
    until(lambda: window.options().get("span") == "200", "the span")
    assert window.options()["layout"] == "cylinder"
