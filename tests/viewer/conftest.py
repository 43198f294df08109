import os
import shutil
import subprocess
import sys

import pytest
from desktop import Window


@pytest.fixture
def display():
    if sys.platform != "linux":
        pytest.skip("drives the window through X11, which glfw uses only on Linux")
    if not (shutil.which("Xvfb") and shutil.which("xdotool")):
        pytest.skip("needs Xvfb and xdotool (on Debian: xvfb, xdotool)")
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1400x900x24", "-nolisten", "tcp"]
    command += ["-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        yield ":" + server.stdout.readline().decode().strip()
        server.terminate()


@pytest.fixture
def launch(display, tmp_path):
    """Start the program on the display. It runs in an empty folder."""
    windows = []

    def start(*arguments, program=None):
        environment = {**os.environ, "DISPLAY": display}
        environment.pop("WAYLAND_DISPLAY", None)
        windows.append(Window(environment, arguments, tmp_path, program))
        return windows[-1]

    yield start
    for window in windows:
        window.process.kill()
        window.exit_status()
