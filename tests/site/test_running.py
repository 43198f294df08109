"""Every lesson runs in its page, in a Chromium that can reach no other host."""

import base64
import io
import json
import re
import tomllib
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageSequence

pytestmark = [pytest.mark.slow, pytest.mark.linux]

ROOT = Path(__file__).resolve().parents[2]
LESSONS = sorted(ROOT.glob("notebooks/[0-9][0-9]_*.ipynb"))
BUGS = tomllib.loads((ROOT / "tests/course/bugs.toml").read_text(encoding="utf-8"))
# The page draws these with a pen of its own, so their lettering differs from matplotlib's.
OWN_PEN = re.compile(r"\bgraph\(|\bdiagram\(\"\w+\", ")
# These print the adapter's name, an error in the browser's words, or how the driver's own
# filtering of a cube map differs from its filtering of a panorama.
OWN_WORDS = re.compile(r"adapter\.summary|except wgpu\.GPUError|from_cube\.astype")


class Reader:
    """Does to a lesson's page what a reader would."""

    def __init__(self, page, address, number):
        self.page, self.path = page, LESSONS[number - 1]
        self.status = page.locator(".lesson-bar [role=status]")
        self.requests = []
        page.set_default_timeout(180_000)
        page.context.on("request", lambda request: self.requests.append(request))
        page.goto(f"{address}notebooks/{self.path.stem}/")

    def press(self, words, cell=None):
        (cell or self.page).get_by_role("button", name=words, exact=True).click()

    def wait(self, action):
        """Do something that runs cells, and return the status at which that ends."""
        self.status.evaluate("status => status.textContent = ''")
        action()
        self.status.filter(
            has_text=re.compile("^(Ran|There is an error|Python stopped)")
        ).wait_for()
        return self.status.inner_text()

    def run_page(self):
        return self.wait(lambda: self.press("Run this page"))

    def cell(self, cell_id):
        return self.page.locator(f'.cell[data-id="{cell_id}"]')

    def cell_with(self, code):
        cells = json.loads(self.path.read_text(encoding="utf-8"))["cells"]
        found = [each for each in cells if each["cell_type"] == "code"]
        return self.cell(next(each["id"] for each in found if code in "".join(each["source"])))

    def type(self, cell, source):
        cell.get_by_role("textbox").click()
        self.page.keyboard.press("Control+A")
        self.page.keyboard.insert_text(source)

    def run(self, cell, source):
        self.type(cell, source)
        return self.wait(lambda: self.page.keyboard.press("Shift+Enter"))


def pixels(canvas):
    encoded = canvas.evaluate("canvas => canvas.toDataURL()").partition(",")[2]
    return Image.open(io.BytesIO(base64.b64decode(encoded))).convert("RGB")


def saved_pictures(cell):
    """The frames of each picture that Jupyter drew for a cell, with wgpu and Pillow."""
    for output in cell["outputs"]:
        data = {kind: "".join(lines) for kind, lines in output.get("data", {}).items()}
        if kind := next((kind for kind in data if kind.startswith("image/")), None):
            animation = re.search(r"base64,([^\"]+)", data.get("text/html", ""))
            file = base64.b64decode(animation[1] if animation else data[kind])
            sheets = ImageSequence.all_frames(Image.open(io.BytesIO(file)))
            for panel in output["metadata"].get("panels") or [{"box": None}]:
                yield [sheet.convert("RGB").crop(panel["box"]) for sheet in sheets]


def levels_apart(shown, saved):
    """The mean difference. Blocks of 8 × 8 pixels are compared, as the saved one may be a JPEG."""
    blocks = [np.array(each.crop((0, 0, *shown.size)).reduce(8), int) for each in (shown, saved)]
    return np.abs(blocks[0] - blocks[1]).mean()


@pytest.mark.parametrize("number", range(1, len(LESSONS) + 1))
def test_a_lesson_shows_what_jupyter_did_and_its_checks_judge_alike(page, address, number):
    reader = Reader(page, address, number)
    notebook = json.loads(reader.path.read_text(encoding="utf-8"))
    cells = [each for each in notebook["cells"] if reader.cell(each["id"]).count()]
    assert reader.run_page() == f"Ran {len(cells)} cells"

    apart, kept = {}, 0
    for cell in cells:
        source, outputs = "".join(cell["source"]), reader.cell(cell["id"]).locator(".outputs")
        if outputs.locator(".note").count():
            kept += 1
            continue
        if not OWN_WORDS.search(source):
            printed = "".join(text for each in cell["outputs"] for text in each.get("text", ()))
            shown = "".join(outputs.locator(".output").all_text_contents())
            assert numbers(shown) == pytest.approx(numbers(printed), rel=0.02, abs=0.3), source
        canvases = outputs.locator(".pictures canvas").all()
        for index, (canvas, frames) in enumerate(zip(canvases, saved_pictures(cell), strict=True)):
            if not OWN_PEN.search(source):
                shown = pixels(canvas)
                apart[cell["id"], index] = min(levels_apart(shown, frame) for frame in frames)
    print(f"{len(apart)} pictures, at most {max(apart.values()):.2f} levels apart")
    assert {name: levels for name, levels in apart.items() if levels > 2} == {}
    assert kept == {11: 1, 18: 4}.get(number, 0)

    prose = "".join(text for each in notebook["cells"] for text in each["source"])
    solutions = re.findall(r"<summary>Solution</summary>.*?```python\n(.*?)```", prose, re.DOTALL)
    stubs = [each for each in cells if "stub" in each["metadata"].get("tags", ())]
    for stub, solution in zip(stubs, solutions, strict=True):
        checking = cells[cells.index(stub) + 1]
        name = re.search(r'check\("(\w+)"', "".join(checking["source"]))[1]
        verdict = reader.cell(checking["id"]).locator(".verdict")
        assert "Not yet" in verdict.inner_text()
        for words, right, wrong in BUGS.get(name, [])[:1] if name != "frame" else []:
            reader.run(reader.cell(stub["id"]), solution.replace(right, wrong))
            assert words in verdict.inner_text()
        assert reader.run(reader.cell(stub["id"]), solution) == "Ran 2 cells"
        assert verdict.inner_text() == "✓ That is right."
    assert all(request.url.startswith(address) for request in reader.requests)


def numbers(text):
    return [float(each) for each in re.findall(r"-?\d+\.?\d*", text)]


def test_a_page_is_light_until_it_is_run(page, address):
    reader = Reader(page, address, 7)
    page.wait_for_load_state("networkidle")
    assert not [each.url for each in reader.requests if re.search("python/|lesson-", each.url)]
    assert page.locator(".cell .k", has_text=re.compile("^fn$")).count() > 0  # a word of WGSL
    assert "Not yet" not in page.locator("article").inner_text()


@pytest.mark.parametrize(
    ("removal", "words"),
    [("delete Navigator.prototype.gpu", "no WebGPU"), ("delete WebAssembly.Suspending", "JSPI")],
)
def test_a_browser_that_cannot_run_it_is_told_why_beside_the_button(page, address, removal, words):
    page.add_init_script(removal)
    reader = Reader(page, address, 7)
    reader.status.filter(has_text=words).wait_for()
    assert page.get_by_role("button", name="Run this page").is_disabled()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the notebook").click()
    assert Path(download.value.path()).read_bytes() == reader.path.read_bytes()


def test_errors_are_shown_at_their_lines(page, address):
    reader = Reader(page, address, 1)
    reader.run_page()
    shader, drawing = reader.cell_with("FRAGMENT_WGSL ="), reader.cell_with("def draw_triangle")

    assert reader.run(shader, "x = 1\nprint('<b>', x)\nprint(np.zeroes(x))").startswith("There is")
    assert shader.locator(".output").inner_text() == "<b> 1\n"
    assert re.search(r"line 3.*Did you mean.*zeros", shader.locator(".error").inner_text(), re.S)
    assert shader.locator(".fault-line").inner_text() == "print(np.zeroes(x))"

    reader.run(shader, "x = 1\ndef (")
    assert shader.locator(".fault-line").inner_text() == "def ("

    wgsl = "@fragment fn fs(p: Point) -> @location(0) vec4f {\n    return vec4f(p.scren, 0, 1);\n}"
    assert reader.run(shader, f'FRAGMENT_WGSL = """\n{wgsl}\n"""') == "Ran 1 cell"
    reader.wait(lambda: reader.press("Run", drawing))
    assert "scren" in drawing.locator(".error").inner_text()
    assert shader.locator(".fault-line").inner_text().strip() == "return vec4f(p.scren, 0, 1);"

    for source, words in {
        "device.create_sampler(mag_fliter='linear')": "does not know the key 'mag_fliter'",
        "device.create_sampler(mag_filter='lineal')": "'lineal' is not a valid",
        "device.create_buffer(size=4, usage='UNIFROM')": "'UNIFROM' is not one of",
        "wgpu.TextureFormat": "lacks wgpu.TextureFormat",
        "from PIL import Image\nImage.blend": "lacks Image.blend",
        "import sys\nsys.exit('no such folder')": "no such folder",
    }.items():
        reader.run(shader, source)
        assert words in shader.locator(".error").inner_text()


def test_an_error_in_an_exercise_takes_away_the_last_verdict(page, address):
    reader = Reader(page, address, 6)
    reader.run_page()
    exercise = reader.cell_with("def rotation_z")
    verdict = reader.cell_with('check("rotation_z"').locator(".verdict")
    reader.run(exercise, "def rotation_z(angle_rad): return np.eye(3)")
    assert "should be 4 × 4" in verdict.inner_text()
    reader.run(exercise, "def rotation_z(")
    assert verdict.count() == 0


def test_an_endless_loop_is_stopped_and_edits_outlive_that_and_a_reload(page, address):
    reader = Reader(page, address, 13)
    reader.run_page()
    first, later = reader.cell_with("sliders("), reader.cell_with("dim = ")
    original = first.get_by_role("textbox").inner_text()

    reader.type(first, "while True:\n    print('again')")
    page.keyboard.press("Shift+Enter")
    first.locator(".note", has_text="left out").wait_for()
    reader.press("Stop")
    assert reader.status.inner_text().startswith("Stopped")
    # This needs a new Python, with the cells above it, but not the one that never ends.
    assert reader.run(later, "print(reinhard(3))").startswith("Ran")
    assert later.locator(".output").inner_text() == "0.75\n"

    page.reload()
    assert "while True" in first.get_by_role("textbox").inner_text()
    reader.press("Reset", first)
    assert first.get_by_role("textbox").inner_text() == original
    reader.press("Reset page")
    assert "reinhard(3)" not in later.inner_text()
    reader.press("Undo reset")
    page.reload()
    assert "reinhard(3)" in later.get_by_role("textbox").inner_text()
    reader.press("Reset page")
    page.reload()
    assert page.evaluate("Object.keys(localStorage).filter(key => key.includes('13_hdr'))") == []


def test_a_slider_redraws_and_a_graph_follows_its_numbers(page, address):
    reader = Reader(page, address, 13)
    reader.run_page()
    cell = reader.cell_with("sliders(")
    reader.run(
        cell, 'sliders(lambda v=0: pictures({f"v {v}": np.full((9, 9), v)}), v=(0, 1, 0.25))'
    )
    cell.get_by_role("slider", name="v").focus()
    page.keyboard.press("ArrowRight")
    page.keyboard.press("ArrowRight")
    cell.get_by_text("v 0.5").wait_for()
    assert pixels(cell.locator("canvas")).getpixel((4, 4)) == (188, 188, 188)

    reader.run(cell, 'x = np.linspace(-1, 1, 99)\ngraph(x, {"": x * x}, "x", "y")')
    red, _, blue = np.array(pixels(cell.locator("canvas")), int)[30:].T
    columns, rows = np.nonzero(blue - red > 120)
    x, y = np.interp(columns, (columns.min(), columns.max()), (-1, 1)), rows.max() - rows
    assert np.abs(y / y.max() - x * x).max() < 0.04


def test_the_live_canvas_moves_and_can_be_dragged(page, address):
    reader = Reader(page, address, 11)
    reader.run_page()
    canvas, scratch = page.locator(".live-canvas"), reader.cell_with("def show")
    canvas.scroll_into_view_if_needed()
    before = canvas.evaluate("canvas => canvas.toDataURL()")
    page.wait_for_function(
        "([c, old]) => c.toDataURL() != old", arg=[canvas.element_handle(), before]
    )

    canvas.hover(position={"x": 100, "y": 100})
    page.mouse.down()
    canvas.hover(position={"x": 150, "y": 130})
    page.mouse.up()
    for _ in range(2):  # the frame that is being drawn may have begun before the drag
        before = canvas.evaluate("canvas => canvas.toDataURL()")
        page.wait_for_function(
            "([c, old]) => c.toDataURL() != old", arg=[canvas.element_handle(), before]
        )
    reader.run(scratch, "print(live_renderer.yaw_rad + np.pi / 2, live_renderer.pitch_rad)")
    assert numbers(scratch.locator(".output").inner_text()) == pytest.approx([0.5, -0.3], abs=0.02)


def test_a_readers_photo_is_opened_and_sent_nowhere(page, address, tmp_path):
    quarters = np.array([[(200, 30, 30), (30, 200, 30), (30, 30, 200), (99, 99, 99)]], np.uint8)
    photo = np.roll(quarters.repeat(1500, axis=0).repeat(750, axis=1), -375, axis=1)
    Image.fromarray(photo).save(tmp_path / "my holiday.jpeg", quality=95)
    reader = Reader(page, address, 12)
    reader.run_page()
    cell = reader.cell_with("my_photo.jpg")
    reader.requests.clear()

    def choose(path):
        with page.expect_file_chooser() as chooser:
            reader.press("Choose a file…", cell)
        return reader.wait(lambda: chooser.value.set_files(path))

    assert choose(tmp_path / "my holiday.jpeg") == "Ran 1 cell"
    assert pixels(cell.locator("canvas")).getpixel((320, 200)) == pytest.approx(
        (30, 30, 200), abs=3
    )
    assert {request.method for request in reader.requests} <= {"GET"}
    choose(__file__)
    assert "save it as a JPEG or a PNG" in cell.locator(".error").inner_text()


def test_on_a_phone_a_row_of_pictures_wraps_and_has_text_for_captions(page, address):
    page.set_viewport_size({"width": 390, "height": 844})
    figures = Reader(page, address, 15).cell_with("def seen_along").locator("figure").all()
    boxes = [figure.locator("img").bounding_box() for figure in figures]
    assert [box["height"] for box in boxes] == [250] * 3
    assert len({box["y"] for box in boxes}) == 3
    assert figures[0].inner_text().strip() == "Wrong: 1.5"
    assert page.evaluate("document.documentElement.scrollWidth") == 390
