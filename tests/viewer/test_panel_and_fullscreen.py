"""What people expect of any window, tried in a real one."""

import shutil
import subprocess

import numpy as np
import pytest
from desktop import FIND_CONTROLS, until
from PIL import Image
from reference import psnr

from wgpu_skybox import render

pytestmark = pytest.mark.slow

SIZE = (640, 480)
STILL = ("--sky", "debug", "--size", "640x480", "--yaw", 0, "--scene", "skybox")
MIDDLE, BOTTOM, PANEL = np.s_[150:330, 270:500], np.s_[400:, :], np.s_[:120, :260]


@pytest.fixture(scope="module")
def bare():
    return render("debug", scene="skybox", yaw=0, size=SIZE)


def is_bare(window, bare, part):
    return psnr(window.picture()[part], bare[part]) > 40


def test_hints_come_and_fade_and_the_keys_are_listed(launch, bare):
    window = launch(*STILL).wait_for_picture()
    window.point(1390, 890)
    until(lambda: not is_bare(window, bare, np.s_[400:436, 200:440]), "the hint")
    until(lambda: is_bare(window, bare, BOTTOM), "the hint to fade")
    for key in ("question", "F1"):
        window.key(key)
        until(lambda: not is_bare(window, bare, MIDDLE), "the keys")
        window.key("Escape")
        until(lambda: is_bare(window, bare, MIDDLE), "the keys to go")
    window.key("h")
    until(lambda: is_bare(window, bare, PANEL) and not is_bare(window, bare, BOTTOM), "the notice")
    until(lambda: is_bare(window, bare, np.s_[:]), "the notice to fade")


def test_escape_closes_a_list_then_leaves_the_full_screen_and_then_quits(launch, bare):
    window = launch(*STILL, program=FIND_CONTROLS).wait_for_picture()
    x, y = window.control("Scene")
    below_panel = np.s_[y + 86 : y + 156, x - 60 : x + 60]
    window.click("Scene")
    until(lambda: not is_bare(window, bare, below_panel), "the list")
    window.key("Escape")
    until(lambda: is_bare(window, bare, below_panel), "the list to close")
    window.key("F11")
    until(lambda: window.size == (1400, 900), "the full screen")
    window.xdotool("windowfocus", window.id)
    window.key("Escape")
    until(lambda: window.size == SIZE, "the window")
    window.xdotool("windowfocus", window.id)
    window.key("Escape")
    assert (window.exit_status(), window.errors) == (0, [])


def test_it_can_start_on_the_full_screen(launch):
    window = launch(*STILL, "--fullscreen").wait_for_picture()
    until(lambda: window.size == (1400, 900), "the full screen")


@pytest.mark.parametrize("way", ["button", "key"])
def test_a_file_is_opened_by_its_name(launch, bare, tmp_path, way):
    Image.new("RGB", (64, 32), (200, 30, 30)).save(tmp_path / "red.png")
    window = launch(*STILL, program=FIND_CONTROLS).wait_for_picture()
    if way == "button":
        window.click("Open…")
    else:
        window.key("ctrl+o")
    until(lambda: not is_bare(window, bare, MIDDLE) and window.is_still(0.2), "the list of files")
    window.xdotool("type", "--delay", 60, "red.png")
    window.key("Return")
    until(lambda: np.abs(window.picture()[MIDDLE] - np.array([200, 30, 30])).max() <= 1, "the sky")
    assert window.title.startswith("red.png")


def test_c_copies_the_command_and_right_drag_pans(launch):
    if not shutil.which("xclip"):
        pytest.skip("needs xclip (on Debian: xclip)")
    window = launch("--sky", "debug", "--size", "480x300", "--yaw", 0).wait_for_picture()
    window.key("h", "space")
    window.drag((300, 100), (360, 100), button=3)
    x, y, z = map(float, window.options()["position"].split(","))
    assert (x, y, z) == pytest.approx((-60 / 300 * 10 * np.tan(np.pi / 6), 0, 5), abs=1e-3)
    command = ["xclip", "-selection", "clipboard", "-out"]
    pasted = subprocess.run(command, env=window.environment, capture_output=True, timeout=60)
    assert pasted.stdout.decode() == window.printed[-1]


def test_a_slider_levels_the_horizon(launch):
    window = launch(*STILL, program=FIND_CONTROLS).wait_for_picture()
    window.click("Sky")
    window.control("Pose roll")
    until(window.is_still, "the panel's scroll bar, which shortens the slider")
    window.drag(window.control("Pose roll"), window.control("Pose roll", across=0.75))
    window.point(600, 20)  # away from the tooltip
    pitch, roll = map(float, until(lambda: window.options().get("pose"), "a pose").split(","))
    assert (pitch, roll) == pytest.approx((0, 15), abs=3)  # the slider runs from −30 to 30
    expected = render("debug", scene="skybox", yaw=0, size=SIZE, pose=(pitch, roll))
    until(lambda: is_bare(window, expected, MIDDLE), "the levelled sky")


def test_l_traces_behind_a_divider(launch):
    window = launch("--sky", "debug", "--size", "320x200").wait_for_picture()
    window.key("h", "l")
    until(lambda: (window.picture()[50:80, 159] == 255).all(), "the divider")
    window.drag((160, 100), (220, 100))
    until(lambda: (window.picture()[50:80, 219] == 255).all(), "the divider to move")
    assert window.options()["trace"] == "256"
