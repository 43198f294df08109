"""The live figures work by pointer, touch and keyboard, and show the numbers that numpy gives."""

import base64
import json
import re
import runpy
from pathlib import Path

import numpy as np
import pytest
from figure_driver import Driver
from numpy.testing import assert_allclose

from wgpu_skybox.assets import FIGURE_FOLDER
from wgpu_skybox.course import diagram, live_figures

ROOT = Path(__file__).resolve().parents[2]
NAMES = sorted(path.stem for path in FIGURE_FOLDER.glob("*.js"))
PHONE = {"width": 390, "height": 844}
LAST_DIGIT = 0.0051  # the figures print two decimals

slow = pytest.mark.slow


def cells(pattern):
    for path in sorted(ROOT.glob(f"notebooks/{pattern}.ipynb")):
        yield from json.loads(path.read_text(encoding="utf-8"))["cells"]


@pytest.fixture(scope="module")
def taught():
    """The lessons' own functions."""
    names = runpy.run_path(str(ROOT / "examples/tutorial.py"))
    sources = ("".join(cell["source"]) for cell in cells("03_*"))
    exec(next(source for source in sources if "def look_up" in source), names)
    return names


def shows(figure, name, expected):
    assert_allclose(figure[name], np.ravel(expected).squeeze(), atol=LAST_DIGIT, err_msg=name)


# Every figure


def test_each_figure_has_a_small_still_and_a_description_and_is_saved_in_a_lesson():
    saved = {"".join(cell["source"]): cell for cell in cells("[0-9][0-9]_*")}
    assert list(live_figures.by_name()) == NAMES, "run tools/draw_stills.py"
    for name in NAMES:
        still, alt = live_figures.still_path(name).read_bytes(), live_figures.description(name)
        assert len(still) < 60_000 and len(alt) > 40, name
        outputs = saved[f'diagram("{name}")']["outputs"]
        (output,) = [each for each in outputs if "image/png" in each["data"]]
        assert base64.b64decode(output["data"]["image/png"]) == still, f"refresh {name}'s lesson"
        assert output["metadata"]["image/png"]["alt"] == alt


@slow
def test_a_figure_refuses_numbers():
    with pytest.raises(TypeError, match="use its controls"):
        diagram("mirror_bounce", tilt=3)


@slow
@pytest.mark.parametrize("name", NAMES)
def test_it_fits_a_phone_and_each_control_has_a_name_and_answers_keys(open_figure, page, name):
    page.set_viewport_size(PHONE)
    root = open_figure(name).root
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
    page.evaluate("window.leaked = 0; addEventListener('keydown', () => window.leaked++)")
    controls = root.locator(".handle, input[type=range]").all()
    assert controls
    for control in controls:
        assert control.get_attribute("aria-label")
        seen = {root.inner_html()}
        for key in ("ArrowRight", "ArrowUp", "ArrowLeft", "ArrowDown"):
            control.press(key)
            seen.add(root.inner_html())
        assert len(seen) > 1, control.get_attribute("aria-label")
        assert not any("NaN" in each for each in seen)
    assert page.evaluate("window.leaked") == 0


@slow
@pytest.mark.parametrize("name", NAMES)
def test_no_place_of_a_handle_breaks_it(open_figure, name):
    figure = open_figure(name)
    for handle in figure.root.locator(".handle").all():
        area = handle.locator("..").bounding_box()
        handle.hover(force=True)
        figure.page.mouse.down()
        for across, down in [(0.5, 0.5), (-0.1, -0.1), (1.1, 0.5), (0.5, 1.1), (0.4, 0.3)]:
            x, y = area["x"] + across * area["width"], area["y"] + down * area["height"]
            figure.page.mouse.move(x, y)
            assert not re.search("NaN|Infinity|undefined", figure.root.inner_html())
        figure.page.mouse.up()


@slow
def test_a_finger_drags_a_handle_and_scrolls_the_page_anywhere_else(chromium, tool):
    from draw_stills import open_figure

    with chromium.new_context(viewport=PHONE, has_touch=True, is_mobile=True) as context:
        page = context.new_page()
        figure = Driver(open_figure(page, "mirror_bounce"))
        page.evaluate("document.body.style.height = '3000px'")
        browser = context.new_cdp_session(page)

        def swipe_up(x, y):
            for kind, rise in [("touchStart", 0), *[("touchMove", 10 * k) for k in range(1, 5)]]:
                touch = {"type": kind, "touchPoints": [{"x": x, "y": y - rise}]}
                browser.send("Input.dispatchTouchEvent", touch)
            browser.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

        box = figure.control("The eye").bounding_box()
        swipe_up(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        assert figure["i"][1] < -1.1
        assert page.evaluate("scrollY") == 0
        swipe_up(50, 240)
        page.wait_for_function("scrollY > 0")


@slow
def test_the_widgets_script_needs_no_other_file(page, monkeypatch):
    shown = []
    monkeypatch.setattr(live_figures.frontend, "show_figure", lambda *parts: shown.extend(parts))
    diagram("fourth_column")._ipython_display_()  # it imports another figure, and the helper
    script, style, *_ = shown
    page.add_style_tag(content=style)
    page.evaluate(
        """async (script) => {
            const url = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
            (await import(url)).default.render({ el: document.body });
        }""",
        script,
    )
    figure = Driver(page.locator("figure.live"))
    figure.press("The fourth column", "ArrowRight")
    shows(figure, "matrix @ (2, 1, 0, 1)", (3.6, 0, 0, 1))


@slow
@pytest.mark.parametrize("has_javascript", [True, False])
def test_on_the_site_it_is_live_at_once_or_else_a_still(chromium, address, has_javascript):
    with chromium.new_context(java_script_enabled=has_javascript) as context:
        page = context.new_page()
        page.goto(f"{address}notebooks/10_mirror/")
        figure = Driver(page.locator('figure.live[data-name="mirror_bounce"]'))
        assert page.locator(".cell", has_text="mirror_bounce").count() == 0
        if has_javascript:
            figure.press("The eye", "n")  # the theme's key for the next page
            figure.press("The eye", "ArrowUp")
            shows(figure, "r", (1.3, 1.1, 0))
        else:
            still = figure.root.get_by_alt_text("A ray meets a mirror")
            assert context.request.get(page.url + still.get_attribute("src")).ok


# Lesson 3


def shows_lookup(figure, taught, direction):
    face, u, v = taught["look_up"](np.array(direction))
    assert figure.text("face") == taught["FACE_NAMES"][face]
    shows(figure, "u", u)
    shows(figure, "v", v)


@slow
def test_cube_unfolding(open_figure, taught):
    figure = open_figure("cube_unfolding")
    shows_lookup(figure, taught, (2, -1, -0.8))
    figure.drag("The ray", 0.3, 0.35)
    assert figure.text("face") == "pz"
    shows_lookup(figure, taught, figure["on_cube"])

    figure.slide("Unfold", 100)
    cross = {"px": (2, 1), "nx": (0, 1), "py": (1, 0), "ny": (1, 2), "pz": (1, 1), "nz": (3, 1)}
    face_size = 2 / 1.8 / np.array([4.8, 4])  # as a fraction of the panel
    for name, place in cross.items():
        figure.drag("The ray", *(0.5 + (np.add(place, (0.3, 0.8)) - (2, 1.5)) * face_size))
        assert figure.text("face") == name
        assert_allclose([figure["u"], figure["v"]], (0.3, 0.8), atol=0.011)
        shows_lookup(figure, taught, figure["on_cube"])

    figure.press("The texel", "ArrowLeft", times=8)  # over the left edge of nz
    assert figure.text("face") == "px"
    shows_lookup(figure, taught, figure["on_cube"])


@slow
def test_yaw_and_pitch(open_figure, taught):
    figure = open_figure("yaw_and_pitch")

    def check(flip=(1, 1, -1)):
        angles = [float(figure.control(name).input_value()) for name in ("yaw", "pitch")]
        yaw, pitch = np.radians(angles)
        direction = (taught["rotation_y"](-yaw) @ taught["rotation_x"](pitch) @ (0, 0, -1, 0))[:3]
        shows(figure, "direction", direction)
        shows_lookup(figure, taught, direction * flip)
        return angles

    assert check() == [60, 20]
    figure.press("Raise the arrow", "ArrowDown", times=2)
    assert check() == [60, 10]
    figure.drag("Turn the arrow", 0.1, 0.4)
    figure.drag("Raise the arrow", 0.25, 0.7)
    yaw, pitch = check()
    assert yaw < 0 and pitch < 0
    figure.control("The flip").uncheck()
    check(flip=1)


# Lesson 6


@slow
def test_matrix_columns(open_figure):
    figure = open_figure("matrix_columns")
    figure.drag("The first column", (3.2 - 1) / 8, (3.4 - 2) / 5.4)
    figure.press("The second column", "ArrowRight", times=2)
    matrix = np.column_stack([(-1, 2, 0), (-0.3, 1.2, 0), (0, 0, 1)])
    shows(figure, "matrix", matrix)
    shows(figure, "matrix @ (2, 1, 0)", matrix @ (2, 1, 0))


@slow
def test_fourth_column(open_figure):
    figure = open_figure("fourth_column")
    figure.root.get_by_role("button", name="Turn by 30°").click()
    figure.drag("The fourth column", (3.2 - 2) / 8, (3.4 - 1) / 5.4)
    figure.press("The fourth column", "ArrowDown")
    c, s = np.cos(np.pi / 6), np.sin(np.pi / 6)
    matrix = np.array([[c, -s, 0, -2], [s, c, 0, 0.9], [0, 0, 1, 0], [0, 0, 0, 1]])
    shows(figure, "matrix", matrix)
    shows(figure, "matrix @ (2, 1, 0, 1)", matrix @ (2, 1, 0, 1))
    shows(figure, "matrix @ (2, 1, 0, 0)", matrix @ (2, 1, 0, 0))


@slow
def test_frustum_to_box(open_figure, taught):
    figure = open_figure("frustum_to_box")

    def check(view, near):
        clip = taught["perspective"](60, 1.6, near, 10) @ view
        shows(figure, "view", view)
        shows(figure, "clip", clip)
        shows(figure, "ndc", clip[:3] / clip[3])

    check((0, 1, -4, 1), near=2)
    figure.drag("The point", (1.5 + 7) / 14, (6.5 + 2) / 13)
    check((0, -2, -7, 1), near=2)
    figure.slide("Squeeze", 100)
    figure.drag("The point", (1.5 + 2 + 8 * 0.75) / 14, (6.5 - 4 * 0.52) / 13)
    check((0, 1.5, -5, 1), near=2)  # whose NDC are y = 0.52 and depth = 0.75
    figure.slide("near", 0.1)
    figure.press("The point", "ArrowLeft")
    check((0, 1.5, -4.5, 1), near=0.1)


# Lesson 7


@slow
def test_pixel_to_direction(open_figure, taught):
    figure = open_figure("pixel_to_direction")

    def sky():
        return figure.root.locator("canvas").evaluate("canvas => canvas.toDataURL()")

    figure.slide("yaw", -35)
    figure.drag("The pixel", 0.2, 0.9)
    figure.press("The pixel", "ArrowUp")
    in_view = np.linalg.inv(taught["perspective"](60, 1.6, 0.1, 10)) @ (-0.6, -0.7, 1, 1)
    world_from_view = taught["rotation_y"](np.radians(35))
    before = sky()
    figure.drag("The camera", (15 + 3) / 30, (12.5 - 2) / 25)
    shows(figure, "eye", (3, 0, -2))
    shows(figure, "in_view", in_view)
    shows(figure, "direction", (world_from_view @ in_view)[:3])
    assert sky() == before

    figure.control("Keep the translation").check()
    world_from_view[:3, 3] = (3, 0, -2)
    shows(figure, "direction", (world_from_view @ in_view)[:3])
    assert sky() != before


# Lesson 10


@slow
def test_dot_as_shadow(open_figure):
    figure = open_figure("dot_as_shadow")
    figure.drag("The arrow i", (3 - 2) / 6, (1.8 - 0.5) / 3.6)
    figure.press("The unit arrow n", "ArrowUp", times=6)
    i, n = np.array([-2, 0.5, 0]), np.array([np.sqrt(3) / 2, 0.5, 0])
    shows(figure, "i @ n", i @ n)
    shows(figure, "(i @ n) * n", (i @ n) * n)


@slow
def test_mirror_bounce(open_figure):
    figure = open_figure("mirror_bounce")
    shows(figure, "r", (1.3, 1, 0))
    figure.drag("The normal", (2.5 - 1) / 5, (1.8 - 1) / 3.6)
    figure.press("The eye", "ArrowDown", times=3)
    shows(figure, "n", np.array([-1, 1, 0]) / np.sqrt(2))
    shows(figure, "i", (1.3, -0.7, 0))
    shows(figure, "i @ n", -np.sqrt(2))
    shows(figure, "r", (-0.7, 1.3, 0))  # a mirror along x = y swaps x and y
