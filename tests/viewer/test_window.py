"""The window, driven as a user drives it."""

import shutil
import signal
import time

import numpy as np
import psutil
import pytest
from desktop import FIND_CONTROLS, ROOT, until
from PIL import Image
from reference import formula_panorama, formula_view, psnr, view_rays

from wgpu_skybox import render
from wgpu_skybox.cli import main

SMALL = ("--sky", "debug", "--size", "480x300")


def shows(window, expected):
    picture = window.picture()
    return picture.shape == expected.shape and psnr(picture, expected) > 40


@pytest.fixture
def photos(tmp_path):
    """A folder of the formula sky, a red sky and a broken file."""
    folder = tmp_path / "my photos"
    folder.mkdir()
    Image.fromarray(formula_panorama(512)).save(folder / "a $fps.png")
    Image.new("RGB", (512, 256), (200, 30, 30)).save(folder / "b.png")
    (folder / "c\udce9.jpg").write_bytes(b"not a picture")
    return folder


def test_it_moves_resizes_pauses_and_closes(launch, adapter):
    window = launch(*SMALL, "--adapter", adapter).wait_for_picture()
    window.key("h")
    until(lambda: float(window.options()["time"]) > 0.5, "time to pass")
    until(lambda: not window.is_still(), "the picture to move")

    window.key("space")
    until(window.is_still, "the pause")
    window.xdotool("windowsize", window.id, 333, 401)
    paused_at = float(window.options()["time"])
    expected = render("debug", size=(333, 401), time=paused_at, msaa=4, adapter=adapter)
    until(lambda: shows(window, expected), "the same frame at the new size")

    window.key("space")
    until(lambda: float(window.options()["time"]) > paused_at, "time to go on")
    window.key("Escape")
    assert (window.exit_status(), window.errors) == (0, [])


@pytest.mark.slow
def test_ctrl_c_ends_it_quietly(launch, adapter):
    window = launch(*SMALL, "--adapter", adapter).wait_for_picture()
    window.process.send_signal(signal.SIGINT)
    assert (window.exit_status(), window.errors) == (0, [])


@pytest.mark.slow
def test_frames_closes_even_a_still_view(launch, adapter):
    window = launch(*SMALL, "--scene", "panorama", "--frames", 3, "--adapter", adapter)
    assert (window.exit_status(), window.errors) == (0, [])


@pytest.mark.slow
def test_an_exception_while_drawing_is_not_swallowed(launch):
    script = (
        "import wgpu_skybox, wgpu_skybox.renderer as r;"
        "r.Renderer.draw = lambda *_, **__: 1 / 0; wgpu_skybox.show('debug')"
    )
    window = launch(program=["-c", script])
    assert window.exit_status() == 1
    assert window.errors[-1].startswith("ZeroDivisionError")


@pytest.mark.slow
def test_it_runs_without_imgui(launch):
    script = "import sys, wgpu_skybox; sys.modules['imgui_bundle'] = None;"
    script += "wgpu_skybox.show('debug', scene='panorama', size=(480, 300))"
    window = launch(program=["-c", script]).wait_for_picture()
    until(lambda: shows(window, render("debug", scene="panorama", size=(480, 300))), "no panel")


@pytest.mark.slow
def test_drag_wheel_and_keys_move_the_camera_and_the_command_repeats_it(launch, tmp_path):
    window = launch(*SMALL, "--yaw", 10).wait_for_picture()
    window.key("h", "space", "g")
    window.drag((300, 100), (360, 130))
    options = window.options()
    assert (float(options["yaw"]), float(options["pitch"])) == pytest.approx((50, -20))

    window.xdotool("click", 5)
    assert float(window.options()["distance"]) == pytest.approx(5.5)

    window.xdotool("keydown", "w", "sleep", 0.3, "keyup", "w")
    position = np.array(window.options()["position"].split(","), dtype=float)
    assert 2 < np.linalg.norm(position) < 5.2
    forward = view_rays((1, 1), yaw=50, pitch=-20)[0, 0]
    assert position / np.linalg.norm(position) == pytest.approx(-forward, abs=1e-3)

    assert main([*window.command(), "--msaa=4", "--screenshot", str(tmp_path / "again.png")]) == 0
    again = np.asarray(Image.open(tmp_path / "again.png"))
    until(lambda: shows(window, again), "the view that the command gives")


@pytest.mark.slow
def test_the_panel_takes_a_click_and_stays_out_of_screenshots(launch, tmp_path):
    arguments = ("--sky", "debug", "--size", "640x480", "--scene", "skybox", "--yaw", 0)
    window = launch(*arguments, program=FIND_CONTROLS).wait_for_picture()
    window.click("Learn")
    window.click("Grid")
    until(lambda: "grid" in window.options(), "the grid's checkbox")
    assert window.options()["yaw"] == "0"

    window.key("p")
    until((tmp_path / "skybox.png").exists, "the screenshot")
    expected = render("debug", scene="skybox", yaw=0, grid=True, size=(640, 480))
    assert np.array_equal(Image.open(tmp_path / "skybox.png"), expected)
    assert not shows(window, expected)


@pytest.mark.slow
def test_browsing_counts_and_steps_over_a_bad_file(launch, photos, adapter):
    arguments = ("--scene", "panorama", "--size", "480x300", "--adapter", adapter)
    window = launch("--sky", photos / "a $fps.png", *arguments).wait_for_picture()
    window.key("h")
    until(lambda: shows(window, formula_view((480, 300))), "the first sky")
    assert "fps.png (1 of 3)" in window.title

    def is_red():
        return np.abs(window.picture()[:200] - np.array([200, 30, 30])).max() <= 1

    window.key("n")
    until(is_red, "the next sky")
    assert window.options()["sky"] == str(photos / "b.png")
    window.key("n")
    until(lambda: "(1 of 3)" in window.title and window.errors, "the first again")
    assert window.errors[0].startswith("Skipped ")
    assert "c\\udce9.jpg" in window.errors[0]


@pytest.mark.slow
def test_a_broken_shader_keeps_the_picture_until_it_is_mended(launch, tmp_path):
    for name in ("app", "shaders", "textures/debug"):
        shutil.copytree(ROOT / name, tmp_path / name)
    program = [shutil.copy(ROOT / "run.py", tmp_path)]
    window = launch(*SMALL, "--scene", "panorama", program=program).wait_for_picture()
    window.key("h")
    good = render("debug", scene="panorama", size=(480, 300))
    until(lambda: shows(window, good), "the sky")

    path = tmp_path / "shaders/skies/sky_lookup.wgsl"
    text = path.read_text()
    path.write_text(text.replace(".rgb;", ".rgb +;"))
    until(lambda: window.errors, "the compile error")
    line = text[: text.index(".rgb;")].count("\n") + 1
    assert window.errors[0].startswith(f"shaders/skies/sky_lookup.wgsl:{line}: ")
    assert psnr(window.picture()[:200], good[:200]) > 40

    path.write_text(text.replace(".rgb;", ".bgr;"))
    until(lambda: shows(window, good[..., ::-1]), "the mended shader")


@pytest.mark.slow
def test_memory_stays_flat_and_a_still_view_draws_nothing(launch, photos):
    script = (
        "import sys, wgpu_skybox, wgpu_skybox.renderer as r; draw = r.Renderer.draw;"
        "r.Renderer.draw = lambda s, e, t, *a, **k: "
        "(draw(s, e, t, *a, **k), print(*t.size[:2], flush=True));"
        "wgpu_skybox.show(sys.argv[1], scene='panorama', size=(300, 300))"
    )
    window = launch(photos / "b.png", program=["-c", script]).wait_for_picture()
    window.key("h")

    def churn(count):
        for index in range(count):
            width = 301 + index
            window.xdotool("key", "bn"[index % 2], "windowsize", window.id, width, 300)
            until(lambda: window.title.startswith("ab"[index % 2]), "the sky")  # noqa: B023
            until(lambda: window.printed[-1] == f"{width} 300", "the size")  # noqa: B023
        return psutil.Process(window.process.pid).memory_info().rss / 2**20

    settled_mb = churn(20)
    # Kept, these skies would come to 250 MB, and the depth buffers to 95.
    assert churn(200) - settled_mb < 25

    def draws_nothing():
        count = len(window.printed)
        time.sleep(1)
        return len(window.printed) == count

    until(draws_nothing, "drawing to stop")
    assert window.errors == []
