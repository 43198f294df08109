"""What the lessons import from wgpu_skybox.course."""

import base64
import importlib
import io

import numpy as np
import pytest
from PIL import Image
from rendercanvas.core import encoders

from wgpu_skybox import course


def grey(level=0):
    return course.pictures({"Grey": np.full((20, 60, 3), level, np.uint8)}, alt='a "<b>" grey')


def test_the_released_names_stay():
    names = "animation check cross diagram enlarged graph hdr_panorama marked pictures sky_folder"
    assert {*names.split(), "sliders"} <= set(course.__all__)


@pytest.mark.parametrize(
    "call",
    [
        lambda: course.pictures({"a": np.zeros((2, 2))}, cull_mode="back"),
        lambda: course.animation([grey()], alt="a", cull_mode="back"),
        lambda: course.diagram("snell", cull_mode=1),
        lambda: course.sliders(grey, cull_mode=(0, 1, 1)),
        lambda: course.check("sun", None, cull_mode="back"),
    ],
)
def test_an_unknown_keyword_is_refused(call):
    with pytest.raises(TypeError, match="cull_mode"):
        call()


@pytest.mark.parametrize(
    "call", [course.diagram, course.sky_folder, lambda name: course.check(name, None)]
)
def test_an_unknown_name_is_refused(call):
    with pytest.raises(ValueError, match="called 'moon'"):
        call("moon")


def test_floats_are_light_and_bytes_are_srgb():
    assert (course.enlarged(np.full((1, 1, 3), 0.5), 2) == 188).all()
    assert (course.enlarged(np.full((1, 1, 3), 128), 2) == 128).all()


def outputs(shown, monkeypatch):
    published = []
    monkeypatch.setattr("IPython.display.publish_display_data", lambda *out: published.append(out))
    shown._ipython_display_()
    return published


def test_a_still_is_stored_once_and_its_alt_text_stays_text(monkeypatch):
    (description, _), (data, metadata) = outputs(grey(), monkeypatch)
    assert description["text/html"].startswith('<img alt="a &quot;&lt;b&gt;&quot; grey" src=')
    assert set(data) == {"image/png", "text/plain"}
    assert metadata["image/png"] == {"alt": 'a "<b>" grey'}


def test_a_stored_row_says_where_each_picture_is(monkeypatch):
    images = {"A caption that is wider than its picture": np.zeros((9, 5)), "B": np.ones((4, 7))}
    _, (data, metadata) = outputs(course.pictures(images), monkeypatch)
    sheet = Image.open(io.BytesIO(base64.b64decode(data["image/png"])))
    assert [panel["caption"] for panel in metadata["panels"]] == list(images)
    for panel, image in zip(metadata["panels"], images.values(), strict=True):
        assert np.array_equal(np.array(sheet.crop(panel["box"]))[..., 0], 255 * image)


def test_a_mark_is_round_and_may_lie_off_the_picture():
    blue = np.full((40, 60, 3), (0, 0, 200), np.uint8)
    image = course.marked(blue, [(0.5, 0.25), (-3, 0.5), (np.nan, 0), (0.5, 1e30)])
    rows, columns = np.nonzero(image[..., 2] == 0)
    assert (rows.mean(), columns.mean()) == (10, 30)
    assert len(rows) == pytest.approx(np.pi * 7.4**2, rel=0.05)
    assert image[10, 30].tolist() == [255, 255, 0]
    assert (blue[..., 2] == 200).all()


def test_an_animation_has_a_still_for_exports(monkeypatch):
    ((data, _),) = outputs(course.animation(map(grey, (0, 100)), alt="rising"), monkeypatch)
    assert data["text/html"].startswith('<img alt="rising" src="data:image/webp')
    assert "image/png" in data


def test_an_animation_keeps_its_frames(monkeypatch):
    ((data, _),) = outputs(course.animation(map(grey, (0, 100, 200)), alt="rising"), monkeypatch)
    file = base64.b64decode(data["text/html"].partition("base64,")[2].partition('"')[0])
    assert Image.open(io.BytesIO(file)).n_frames == 3


def test_a_slider_redraws_during_the_drag():
    shown = course.sliders(lambda level=10: grey(level), level=(0, 255, 1))
    slider = shown.controls["level"]
    assert slider.continuous_update
    assert slider.value == 10
    slider.value = 200
    assert Image.open(io.BytesIO(shown.image.value)).getpixel((5, 5)) == (200, 200, 200)


def test_a_picture_of_the_wrong_size_is_told_so():
    assert "9 × 5 pixels, and should be 400 × 250" in repr(course.check("sun", np.zeros((5, 9, 3))))


def test_a_shape_of_another_colour_in_another_place_is_not_called_missing():
    attempt = np.full((250, 400, 3), (0, 0, 188), np.uint8)
    attempt[10:50, 340:390] = 255
    message = course.check("repair", attempt).message
    assert "colour is (1, 1, 1)" in message
    assert "also too small, too far right and too high" in message


def test_an_unknown_mistake_is_marked_where_it_is():
    attempt = course.check("repair", None).picture.rows[0]["The aim"]
    attempt[40:80, 100:160] = 255
    verdict = course.check("repair", attempt)
    third = verdict.picture.rows[0]["Red: far apart"].astype(int)
    rows, columns = np.nonzero(third[..., 0] > third[..., 1] + 100)
    assert not verdict
    assert (rows.min(), rows.max(), columns.min(), columns.max()) == (40, 79, 100, 159)


def test_a_sliders_picture_has_the_description_that_a_browser_needs_beside_a_tooltip():
    state = course.sliders(grey, level=(0, 255, 1)).image.get_state()
    assert (state["tooltip"], state["description"]) == ('a "<b>" grey', "")


def test_a_live_canvas_can_encode_its_frames_without_simplejpeg(monkeypatch):
    monkeypatch.setattr(encoders, "simplejpeg", None)
    importlib.reload(course)
    data = encoders.encode_jpeg(np.full((8, 16, 4), (200, 100, 0, 255), np.uint8))
    assert np.abs(np.array(Image.open(io.BytesIO(data)), int) - (200, 100, 0)).max() <= 2
