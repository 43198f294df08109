"""What other desktops do to a window. macOS and Windows are mocked; Wayland is real."""

import os
import shutil
import signal
import subprocess
import textwrap

import numpy as np
import pytest
from desktop import Window, until
from PIL import ImageGrab
from reference import psnr
from rendercanvas.offscreen import RenderCanvas

from wgpu_skybox import load_sky, render
from wgpu_skybox.options.commands import ShowOptions
from wgpu_skybox.viewer.host import Host
from wgpu_skybox.viewer.session import Session
from wgpu_skybox.viewer.viewer import Viewer

SMALL = ("--sky", "debug", "--size", "480x300")


def mocked(setup):
    """The command line, after `setup` has run."""
    run = "from wgpu_skybox.cli import main; sys.exit(main())"
    return ["-c", f"import sys, time, wgpu\n{textwrap.dedent(setup)}\n{run}"]


@pytest.mark.slow
def test_a_covered_window_waits_and_its_frames_do_not_count(launch):
    program = mocked("""
        from rendercanvas.contexts import WgpuContext
        from wgpu_skybox.viewer.screen import Screen
        acquire, present, tries = WgpuContext.get_current_texture, Screen.present, []
        def covered(self):
            tries.append(time.monotonic())
            if len(tries) <= 8:
                raise wgpu.DrawCancelled("Occluded")
            return acquire(self)
        WgpuContext.get_current_texture = covered
        def telling(self, *others):
            present(self, *others)
            if self.shown:
                print(tries[7] - tries[0], flush=True)
        Screen.present = telling
    """)
    window = launch(*SMALL, "--scene", "panorama", "--frames", 3, program=program)
    assert (window.exit_status(), window.errors) == (0, [])
    assert len(window.printed) == 3
    assert float(window.printed[0]) > 7 / 20  # it tried under 20 times a second


def test_pointer_events_of_a_minimised_window_are_harmless(device):
    canvas = RenderCanvas(size=(80, 60))
    session = Session(load_sky("debug"), ShowOptions.parse(scene="panorama"))
    viewer = Viewer(Host(canvas), device, session)
    canvas.get_logical_size = lambda: (0.0, 0.0)
    for kind in ("pointer_down", "pointer_move", "wheel", "pointer_up"):
        canvas.submit_event({"event_type": kind, "x": 4, "y": 4, "button": 1, "dy": 0})
    canvas._events.flush()
    assert (viewer.controls.pointer, session.scene.yaw) == (None, 0)


# The OpenGL adapter really cannot present. In disguise, it stands for a hybrid laptop's other GPU.
DISGUISE = """
    from wgpu_skybox.gpu import device
    from wgpu_skybox.viewer import viewer
    for adapter in device._adapters():
        if adapter.info["backend_type"] == "OpenGL":
            adapter.info.update(backend_type="Other", adapter_type="DiscreteGPU")
        else:
            adapter.info.update(adapter_type="{}")
    start = viewer.Viewer.__init__
    def telling(self, host, device, *others):
        print(type(host.canvas).__name__, device.adapter.info["backend_type"], flush=True)
        start(self, host, device, *others)
    viewer.Viewer.__init__ = telling
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("other_kind", "chosen"),
    [("IntegratedGPU", "GlfwRenderCanvas Vulkan"), ("CPU", "BitmapWindow Other")],
)
def test_an_adapter_that_cannot_present_is_passed_over_or_shows_bitmaps(launch, other_kind, chosen):
    window = launch(*SMALL, "--frames", 2, program=mocked(DISGUISE.format(other_kind)))
    assert (window.exit_status(), window.errors, window.printed) == (0, [], [chosen])


@pytest.fixture
def hidpi(display):
    if not shutil.which("xrdb"):
        pytest.skip("needs xrdb (on Debian: x11-xserver-utils)")
    subprocess.run(["xrdb", "-display", display, "-nocpp"], input=b"Xft.dpi: 192\n", check=True)


@pytest.mark.slow
def test_a_hidpi_screen_gets_all_its_pixels_and_the_command_keeps_its_size(launch, hidpi):
    window = launch(*SMALL, "--scene", "panorama").wait_for_picture()
    window.key("h")
    expected = render("debug", scene="panorama", size=(960, 600))
    until(lambda: psnr(window.picture(), expected) > 40, "2× pixels")
    assert window.options()["size"] == "480x300"


@pytest.mark.slow
@pytest.mark.parametrize("size", ["9000x100", "100x99999999999"])
def test_a_window_past_the_texture_limit_is_refused(launch, hidpi, adapter, size):
    window = launch("--sky", "debug", "--size", size, "--adapter", adapter)
    assert window.exit_status() == 2
    assert window.errors == [
        f"error: --size is {size}, but a window here can be 8192 pixels a side at most; "
        "choose a smaller size"
    ]


@pytest.mark.slow
def test_ctrl_c_in_the_middle_of_a_frame_is_quiet(launch, adapter):
    program = mocked(f"""
        import signal
        from wgpu_skybox.frames.drawer import Drawer
        draw = Drawer.record
        def interrupted(self, commands, target, scene, time_s):
            if time_s > 0.1:
                signal.raise_signal({signal.SIGINT})
            draw(self, commands, target, scene, time_s)
        Drawer.record = interrupted
    """)
    window = launch(*SMALL, "--adapter", adapter, program=program)
    assert (window.exit_status(), window.errors) == (0, [])


@pytest.mark.slow
def test_a_device_lost_under_the_window_gets_one_line(launch, adapter):
    program = mocked("""
        from wgpu_skybox.frames.drawer import Drawer
        draw = Drawer.record
        Drawer.record = lambda self, *a: (self.device.destroy(), draw(self, *a))
    """)
    window = launch(*SMALL, "--adapter", adapter, program=program)
    assert window.exit_status() == 1
    assert len(window.errors) == 1
    assert window.errors[0].startswith("error: the GPU was reset")


@pytest.fixture
def weston(display, tmp_path_factory):
    """The environment of a Wayland desktop with no XWayland, at twice the pixel density."""
    if not shutil.which("weston"):
        pytest.skip("needs weston (on Debian: weston)")
    runtime = tmp_path_factory.mktemp("run")
    runtime.chmod(0o700)
    environment = {**os.environ, "XDG_RUNTIME_DIR": str(runtime), "DISPLAY": display}
    environment.pop("PYGLFW_LIBRARY", None)
    command = ["weston", "--backend=x11-backend.so", "--use-pixman", "--shell=kiosk-shell.so"]
    command += ["--socket=sky", "--scale=2", "--width=640", "--height=400", "--no-config"]
    with subprocess.Popen(command, env=environment, stderr=subprocess.DEVNULL) as server:
        until((runtime / "sky").exists, "weston")
        yield environment | {"WAYLAND_DISPLAY": "sky", "DISPLAY": ""}
        server.terminate()


@pytest.mark.slow
def test_it_runs_on_wayland_with_its_panel(weston, display, adapter, tmp_path):
    def screen():
        return np.asarray(ImageGrab.grab((0, 0, 1280, 800), xdisplay=display).convert("RGB"))

    window = Window(weston, (*SMALL, "--scene", "panorama", "--adapter", adapter), tmp_path)
    window.environment = weston | {"DISPLAY": display}  # for xdotool, which drives weston
    try:
        expected = render("debug", scene="panorama", size=(1280, 800))
        window.point(1279, 799)  # weston draws its pointer into the picture
        until(lambda: psnr(screen()[:600, 700:], expected[:600, 700:]) > 40, "the sky")
        until(lambda: np.median(screen()[30:200, 30:500]) < 70, "the dark panel")
        window.key("h")
        until(lambda: psnr(screen()[:600], expected[:600]) > 40, "the panel to go")
        window.key("Escape")
        assert (window.exit_status(), window.errors) == (0, [])
    finally:
        window.process.kill()
