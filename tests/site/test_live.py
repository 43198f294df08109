"""The site's live page, in Chromium, against frames that examples/tutorial.py draws."""

import base64
import io
import re
import runpy
from pathlib import Path

import browser
import numpy as np
import pytest
from PIL import Image
from reference import psnr

from wgpu_skybox.gpu.device import get_device

pytestmark = [pytest.mark.slow, pytest.mark.linux]

ROOT = Path(__file__).resolve().parents[2]
WIDTH, HEIGHT = 256, 192
START_S = 19

PAGE = f"""<!doctype html>
<meta charset="utf-8">
<style>#live .live-frame {{ width: {WIDTH}px; height: {HEIGHT}px; aspect-ratio: auto; }}</style>
<script>
const wish = location.search.slice(1);
window.matchMedia = () => ({{matches: true}});  // reduced motion: the page starts paused
Element.prototype.setPointerCapture = () => {{}};  // only a real pointer can be captured
if (wish == "no-webgpu") delete Navigator.prototype.gpu;
if (wish == "no-adapter") navigator.gpu.requestAdapter = async () => null;
if (wish == "no-storage") Object.defineProperty(window, "localStorage", {{value: null}});
const requestDevice = GPUAdapter.prototype.requestDevice;
window.gpuErrors = [];
GPUAdapter.prototype.requestDevice = async function () {{
    window.device = await requestDevice.call(this);
    device.onuncapturederror = event => gpuErrors.push(event.error.message);
    return device;
}};
addEventListener("drawn", event => window.frame = event.target.toDataURL(), true);
</script>
<body>
"""

VISIT = """
let page;
const find = selector => page.document.querySelector(selector);
const seen = {};
async function until(what, condition) {
    for (const start = Date.now(); !condition(); await new Promise(go => setTimeout(go, 10))) {
        if (Date.now() - start > 20000) throw Error(`${what}: ${find(".live-reason").textContent}`);
    }
}
async function open(wish) {
    const frame = document.createElement("iframe");
    Object.assign(frame, {src: `page.html?${wish}`, width: 700, height: 500});
    document.body.replaceChildren(frame);
    await new Promise(go => frame.onload = go);
    page = frame.contentWindow;
}
function look(name) {
    const shows = selector => find(selector).checkVisibility({visibilityProperty: true});
    const row = find("[data-error]");
    seen[name] = {
        frame: page.frame,
        still: shows("img") && find("img").naturalWidth > 0,
        canvas: shows("canvas"),
        reason: shows(".live-reason") ? find(".live-reason").textContent : "",
        status: find(".live-status").textContent,
        marked: row && [row.textContent, page.getComputedStyle(row, "::after").content],
        switches: [...page.document.querySelectorAll("input:checked")].map(each => each.name),
        gpu_errors: page.gpuErrors,
    };
}
async function step(name, action) {
    page.frame = null;
    action();
    await until(name, () => page.frame);
    look(name);
}
function edit(shader, from, to) {
    const field = find(`[data-name=${shader}] textarea`);
    field.value = field.value.replace(from, to);
    field.dispatchEvent(new page.Event("input"));
}
const reset = () => step("reset", () => find(".live-reset").click());
function drag(pointerType, dx, dy) {
    const send = (type, x, y) => find("canvas").dispatchEvent(new page.PointerEvent(
        type, {pointerType, pointerId: 1, isPrimary: true, clientX: 99 + x, clientY: 99 + y}));
    send("pointerdown", 0, 0);
    send("pointermove", dx, dy);
    send("pointerup", dx, dy);
    send("pointermove", 0, 0);
}

async function load(name, wish = "") {
    await open(wish);
    await until(name, () => page.frame);
    look(name);
}
const click = (name, selector) => step(name, () => find(selector).click());

await load("start");
for (const bug of ["less", "translation", "no_flip", "model_normals"]) {
    await step(bug, () => find(`[name=${bug}]`).click());
    await step(`${bug} off`, () => find(`[name=${bug}]`).click());
}
await step("typed bug", () => edit("common", "1, 1, -1", "1, 1, 1"));
await reset();
await step("edited", () => edit("skybox", "sky_color(point.direction)", "vec3f(1, 0, 0)"));
for (const [shader, word] of [["mirror", "reflect"], ["common", "textureSample"]]) {
    await step(`broken ${shader}`, () => edit(shader, word, "misspelt"));
    await step("mended", () => edit(shader, "misspelt", word));
}
await step("no entry point", () => edit("mirror", /@fragment[^]*/, ""));
await step("less while broken", () => find("[name=less]").click());
await reset();

const SLIPS = {
    "last brace": [/}\\s*$/, ""], "first brace": ["}", ""], "open comment": [/$/, "/*"],
};
for (const shader of ["common", "skybox", "mirror"]) {
    for (const [slip, [from, to]] of Object.entries(SLIPS)) {
        await step(`${slip} of ${shader}`, () => edit(shader, from, to));
        await reset();
    }
}
await step("bug in a comment", () => edit("common", /^/, "// * vec3f(1, 1, 1)\\n"));
await step("error", () => edit("mirror", "reflect", "misspelt"));
for (const bug of ["less", "translation", "no_flip", "model_normals"]) {
    await click(`${bug} in error`, `[name=${bug}]`);
    await click(`${bug} off in error`, `[name=${bug}]`);
}
await step("typed bug in error", () => edit("common", "1, 1, -1", "1, 1, 1"));
await load("reloaded broken");
await reset();

await step("tint", () => edit("common", ".rgb", ".bgr"));
await click("switch", "[name=translation]");
await click("before reload", "[name=no_flip]");
await load("reloaded");
await reset();
await click("undone", ".live-reset");
await reset();
await load("reloaded after reset");
await click("undone after reload", ".live-reset");
await reset();
await load("no storage", "no-storage");
await click("less without storage", "[name=less]");

await load("again");
await step("mouse", () => drag("mouse", 48, 0));
await step("touch", () => drag("touch", 0, 32));
await step("key", () => find("canvas").dispatchEvent(
    new page.KeyboardEvent("keydown", {key: "ArrowRight"})));
await click("turned no_flip", "[name=no_flip]");
await click("turned back", "[name=no_flip]");
await step("play", () => find(".live-pause").click());
await until("motion", () => page.frame != seen.key.frame);

const isStill = () => find(".live-reason").textContent.includes("still") && find("img").complete;
page.device.destroy();
await until("lost", () => find(".live-reason").textContent.includes("lost"));
look("lost");
for (const wish of ["no-webgpu", "no-adapter"]) {
    await open(wish);
    await until(wish, isStill);
    look(wish);
}
return seen;
"""


@pytest.fixture(scope="module")
def tutorial():
    return runpy.run_path(ROOT / "examples/tutorial.py")


@pytest.fixture(scope="module")
def assets(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site") / "live"
    runpy.run_path(ROOT / "tools/live_page.py")["write_assets"](folder)
    return folder


@pytest.fixture(scope="module")
def seen(assets):
    """What the page showed after each step of one visit, as Chromium is slow to start."""
    page = PAGE + (ROOT / "site/live/embed.html").read_text("utf-8")
    with pytest.MonkeyPatch.context() as patch:
        # Unless the compositor uses SwiftShader too, showing a canvas loses the device.
        patch.setattr(browser, "FLAGS", [*browser.FLAGS, "--use-vulkan=swiftshader"])
        steps = browser.run_script(VISIT, {"page.html": page, "live": assets}, timeout_s=240)
    for step in steps.values():
        assert not step["gpu_errors"]
        if url := step.get("frame"):
            image = Image.open(io.BytesIO(base64.b64decode(url.partition(",")[2])))
            step["frame"] = np.asarray(image.convert("RGB"))
    return steps


@pytest.fixture(scope="module")
def python_frame(tutorial):
    """Draw with the tutorial and its full-size sky, after replacing text in its source."""
    device = get_device()
    sky = tutorial["upload_cube_map"](device, tutorial["default_faces"]())

    def draw(old="", new="", yaw_rad=0.0, pitch_rad=0.0, time_s=START_S):
        source = (ROOT / "examples/tutorial.py").read_text("utf-8")
        assert old in source
        program = {"__name__": "tutorial"}
        exec(source.replace(old, new), program)
        program["upload_cube_map"] = lambda *_: sky
        renderer = program["Renderer"](device, [], "rgba8unorm-srgb")
        renderer.yaw_rad += yaw_rad
        renderer.pitch_rad += pitch_rad
        target = device.create_texture(
            size=(WIDTH, HEIGHT, 1), format="rgba8unorm-srgb", usage="RENDER_ATTACHMENT|COPY_SRC"
        )
        renderer.draw(target, time_s)
        layout = {"bytes_per_row": 4 * WIDTH}
        data = device.queue.read_texture({"texture": target}, layout, target.size)
        return np.frombuffer(data, np.uint8).reshape(HEIGHT, WIDTH, 4)[..., :3]

    return draw


def test_the_frame_matches_python(seen, python_frame):
    start = seen["start"]
    assert psnr(start["frame"], python_frame()) >= 33
    assert (start["canvas"], start["still"], start["reason"]) == (True, False, "")


BUGS = {
    "less": ('"less-equal"', '"less"'),
    "translation": ("direction_from_clip = rotation @", "direction_from_clip = world_from_view @"),
    "no_flip": ("direction * vec3f(1, 1, -1)", "direction"),
    "model_normals": ("world_normal.xyz", "normal"),
}


@pytest.mark.parametrize("bug", BUGS)
def test_a_switch_draws_what_its_bug_draws_in_python(seen, python_frame, bug):
    time_s = -START_S if bug == "no_flip" else START_S  # the page turns to face the same scenery
    assert psnr(seen[bug]["frame"], python_frame(*BUGS[bug], time_s=time_s)) >= 33
    assert psnr(seen[bug]["frame"], seen["start"]["frame"]) < 25
    assert np.array_equal(seen[f"{bug} off"]["frame"], seen["start"]["frame"])


@pytest.mark.parametrize(
    ("without", "usual"), [("no_flip", "start"), ("typed bug", "start"), ("turned no_flip", "key")]
)
def test_without_the_flip_the_picture_is_its_mirror_image(seen, without, usual):
    assert psnr(seen[without]["frame"], seen[usual]["frame"][:, ::-1]) >= 40


@pytest.mark.parametrize("bug", BUGS)
def test_a_switch_works_while_there_is_an_error(seen, bug):
    on, off = seen[f"{bug} in error"], seen[f"{bug} off in error"]
    assert "Error" in on["status"]
    assert (on["switches"], off["switches"]) == ([bug], [])
    assert np.array_equal(on["frame"], seen[bug]["frame"])
    assert np.array_equal(off["frame"], seen["start"]["frame"])


@pytest.mark.parametrize("step", ["typed bug in error", "bug in a comment"])
def test_a_switch_stays_off_for_a_bug_that_is_not_drawn(seen, step):
    assert not seen[step]["switches"]
    assert np.array_equal(seen[step]["frame"], seen["start"]["frame"])


@pytest.mark.parametrize("shader", ["common", "skybox", "mirror"])
@pytest.mark.parametrize("slip", ["last brace", "first brace", "open comment"])
def test_something_left_open_is_blamed_on_its_own_shader(seen, shader, slip):
    assert seen[f"{slip} of {shader}"]["status"].startswith(f"Error in {shader}, line ")
    assert seen[f"{slip} of {shader}"]["marked"]


def test_edits_survive_a_reload_and_reset_can_be_undone(seen):
    kept = seen["before reload"]
    assert psnr(kept["frame"], seen["start"]["frame"]) < 25
    for step in ("reloaded", "undone", "undone after reload"):
        assert np.array_equal(seen[step]["frame"], kept["frame"]), step
        assert seen[step]["switches"] == ["translation", "no_flip"]
    assert np.array_equal(seen["reloaded after reset"]["frame"], seen["start"]["frame"])


def test_a_broken_edit_survives_a_reload_while_the_tutorials_shaders_draw(seen):
    assert "misspelt" in seen["reloaded broken"]["status"]
    assert np.array_equal(seen["reloaded broken"]["frame"], seen["start"]["frame"])


def test_the_demo_works_where_nothing_can_be_stored(seen):
    assert np.array_equal(seen["less without storage"]["frame"], seen["less"]["frame"])


def test_a_bug_typed_by_hand_moves_its_switch(seen):
    assert seen["typed bug"]["switches"] == ["no_flip"]


def test_an_edit_changes_the_sky_and_leaves_the_cube(seen):
    is_sky = ~seen["less"]["frame"].any(axis=2)
    assert 0.5 < is_sky.mean() < 0.9
    expected = np.where(is_sky[..., None], (255, 0, 0), seen["start"]["frame"])
    assert np.array_equal(seen["edited"]["frame"], expected)


@pytest.mark.parametrize(("shader", "word"), [("mirror", "reflect"), ("common", "textureSample")])
def test_an_error_shows_at_its_line_while_the_last_good_shader_draws(seen, assets, shader, word):
    lines = (assets / f"{shader}.wgsl").read_text("utf-8").splitlines()
    ((number, line),) = [(n, line) for n, line in enumerate(lines, 1) if word in line]
    broken = seen[f"broken {shader}"]
    assert f"{shader}, line {number}:" in broken["status"]
    marked_line, message = broken["marked"]
    assert marked_line == line.replace(word, "misspelt")
    assert "misspelt" in message
    assert np.array_equal(broken["frame"], seen["edited"]["frame"])
    assert not seen["mended"]["marked"]
    assert "Error" not in seen["mended"]["status"]


def test_an_error_without_a_line_is_shown_and_the_depth_switch_still_works(seen):
    assert "Error in mirror:" in seen["no entry point"]["status"]
    assert np.array_equal(seen["no entry point"]["frame"], seen["edited"]["frame"])
    assert np.array_equal(seen["less while broken"]["frame"], seen["less"]["frame"])


def test_reset_undoes_edits_and_switches(seen):
    assert np.array_equal(seen["reset"]["frame"], seen["start"]["frame"])
    assert not seen["reset"]["switches"]


@pytest.mark.parametrize(
    ("step", "yaw_deg", "pitch_deg"),
    [("mouse", -15, 0), ("touch", -15, 10), ("key", -15 + np.degrees(0.1), 10)],
)
def test_dragging_and_keys_turn_the_view(seen, python_frame, step, yaw_deg, pitch_deg):
    expected = python_frame(yaw_rad=np.radians(yaw_deg), pitch_rad=np.radians(pitch_deg))
    assert psnr(seen[step]["frame"], expected) >= 33


@pytest.mark.parametrize(
    ("step", "reason"), [("no-webgpu", "no WebGPU"), ("no-adapter", "no GPU"), ("lost", "lost")]
)
def test_without_webgpu_a_still_picture_says_why(seen, step, reason):
    assert (seen[step]["still"], seen[step]["canvas"]) == (True, False)
    assert reason in seen[step]["reason"]


def test_the_shaders_are_the_tutorials_and_the_page_is_light(assets, tutorial):
    for name in ("common", "skybox", "mirror"):
        written = (assets / f"{name}.wgsl").read_text("utf-8")
        assert written.strip() == tutorial[f"{name.upper()}_WGSL"].strip()
    assert sum(path.stat().st_size for path in assets.iterdir()) < 1_500_000


def test_the_script_has_the_tutorials_names_in_its_order():
    python = (ROOT / "examples/tutorial.py").read_text("utf-8")
    files = [ROOT / "site/live" / name for name in ("tutorial.js", "canvas.js")]
    script = "".join(path.read_text("utf-8") for path in files)
    names = re.findall(r"^(?:def|class) (\w+)", python, re.MULTILINE)
    names.remove("default_faces")  # the build chooses the sky
    defined = re.findall(r"^(?:export )?(?:async )?(?:function|class) (\w+)", script, re.MULTILINE)
    assert [name for name in defined if name in names] == names
