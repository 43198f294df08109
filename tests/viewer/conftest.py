import os

import pytest
from desktop import Window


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
