import os

import pytest
from desktop import VIEWER_SIZE, Window
from rendercanvas.offscreen import RenderCanvas

from wgpu_skybox import load_sky
from wgpu_skybox.options.commands import ShowOptions
from wgpu_skybox.viewer.host import Host
from wgpu_skybox.viewer.session import Session
from wgpu_skybox.viewer.viewer import Viewer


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


@pytest.fixture
def watch(device):
    """Start a paused viewer, with no window."""
    viewers = []

    def start(sky, **options):
        session = Session(load_sky(sky), ShowOptions.parse(size=VIEWER_SIZE, **options))
        session.clock.is_paused = True
        viewers.append(Viewer(Host(RenderCanvas(size=VIEWER_SIZE)), device, session))
        return viewers[-1]

    yield start
    for viewer in viewers:
        viewer.picture.close()
