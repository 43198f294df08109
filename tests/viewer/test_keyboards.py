"""Other keyboard layouts, in the real window. Keys are pressed by their places."""

import shutil
import subprocess

import pytest
from desktop import until

pytestmark = pytest.mark.slow

# X11's numbers for the places of a US keyboard's keys.
PLACES = {"2": 11, "6": 15, "=": 21, "w": 25, "]": 35, "s": 39, ";": 47, "z": 52, "m": 58, "/": 61}
PLACES |= {"keypad -": 82, "keypad +": 86, "i": 31, "c": 54, "shift": 50, "ctrl": 37}


@pytest.fixture
def keyboard(display, launch):
    def start(layout, *arguments):
        if not shutil.which("setxkbmap"):
            pytest.skip("needs setxkbmap (on Debian: x11-xkb-utils)")
        window = launch("--sky", "debug", "--size", "320x200", "--yaw", 0, *arguments)
        window.wait_for_picture().key("h")  # the X server takes a keyboard's layout at first use
        window.command()
        subprocess.run(["setxkbmap", "-display", display, layout], check=True)

        def press(*places):
            """Hold them all down and let go. Return the options that the view then has."""
            codes = [PLACES[place] for place in places]
            downs = [word for code in codes for word in ("keydown", code)]
            ups = [word for code in reversed(codes) for word in ("keyup", code)]
            window.xdotool(*downs, "sleep", 0.1, *ups)
            return window.options(key=PLACES["i" if layout == "dvorak" else "c"])

        press("shift")  # once this is answered, the window has heard of the new layout
        press.window = window
        return press

    return start


@pytest.mark.parametrize(
    ("layout", "plus", "minus"),
    [
        ("us", ["keypad +"], ["keypad -"]),
        ("de", ["]"], ["/"]),
        ("fr", ["shift", "="], ["6"]),
    ],
)
def test_plus_and_minus_zoom_wherever_they_are(keyboard, layout, plus, minus):
    press = keyboard(layout, "--scene", "panorama")
    nearer = float(press(*plus)["fov"])
    assert nearer < 60
    farther = float(press(*minus)["fov"])
    assert farther > nearer
    assert float(press("z")["fov"]) == farther  # and letting go has stopped it


def test_azerty_has_its_m_and_flies_by_place(keyboard):
    press = keyboard("fr")
    assert "minimap" not in press("m")  # a comma
    assert "minimap" in press(";")
    assert "position" not in press("z")  # marked W
    assert "position" in press("w")  # marked Z
    assert press("2")["scene"] == "skybox"  # é, without Shift


def test_a_russian_keyboard_uses_the_places(keyboard):
    assert "minimap" in keyboard("ru")("m")


def test_ctrl_follows_the_letter_too(keyboard):
    window = keyboard("dvorak").window
    window.xdotool("keydown", PLACES["ctrl"], "key", PLACES["i"], "keyup", PLACES["ctrl"])
    until(lambda: window.printed, "the command that Ctrl+C prints")
