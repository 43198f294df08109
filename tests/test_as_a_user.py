"""The commands as a user types them, with no adapter named. `.ci/windows` runs these under Wine."""

import os
import re
import subprocess
import sys

import numpy as np
import psutil
import pytest
from desktop import ROOT, until
from PIL import Image, ImageGrab
from reference import formula_faces, formula_panorama, formula_view, psnr

pytestmark = pytest.mark.slow

NAMES = ("px", "nx", "py", "ny", "pz", "nz")
# Wine's Direct3D prints the first of these, and cannot start.
HARMLESS = re.compile(r"create_factory_media failed.*|warning: .* could not be started, so .*")


def environment(**changes):
    return {k: v for k, v in os.environ.items() if k != "WGPUPY_WGPU_ADAPTER_NAME"} | changes


def complaints(stderr):
    lines = stderr.decode(errors="replace").splitlines()
    return [line for line in lines if not HARMLESS.fullmatch(line)]


@pytest.fixture
def run(tmp_path):
    """In a folder that holds the formula sky as `sky.png`. No shell expands the words."""
    Image.fromarray(formula_panorama(512)).save(tmp_path / "sky.png")

    def run_it(*words):
        command = [sys.executable, ROOT / "run.py", *words]
        done = subprocess.run(command, cwd=tmp_path, env=environment(), capture_output=True)
        assert (done.returncode, complaints(done.stderr)) == (0, [])
        return done.stdout.decode(errors="replace")

    return run_it


def faces_in(folder):
    return np.array([Image.open(folder / f"{name}.png") for name in NAMES])


def test_a_screenshot(run, tmp_path):
    for yaw in (0, 40):  # the second replaces the first
        run("sky.png", "--screenshot", "vue d'été.png", "--size", "160x90", "--yaw", str(yaw))
        assert psnr(Image.open(tmp_path / "vue d'été.png"), formula_view((160, 90), yaw=yaw)) > 40
    assert len(os.listdir(tmp_path)) == 2


def test_a_recording(run, tmp_path):
    av = pytest.importorskip("av")
    run("sky.png", "--record", "空.mp4", "--size", "160x90", "--duration", "1", "--fps", "4")
    with av.open(tmp_path / "空.mp4") as video:
        frames = [frame.to_ndarray(format="rgb24") for frame in video.decode(video=0)]
    assert len(frames) == 4
    for index, frame in enumerate(frames):
        assert psnr(frame, formula_view((160, 90), yaw=90 * index)) > 30


def test_a_batch_with_a_wildcard_and_any_names(run, tmp_path):
    (photos := tmp_path / "фото [2024]").mkdir()
    names = ["Łódź", "空🌅", "~draft"]
    for name in names:
        Image.fromarray(formula_panorama(512)).save(photos / f"{name}.png")
    run("convert", os.path.join(photos.name, "*.png"), "-o", "~größe", "--face-size", "64")
    assert sorted(os.listdir(tmp_path / "~größe")) == sorted(names)
    for name in names:
        assert psnr(faces_in(tmp_path / "~größe" / name), formula_faces(64)) > 40


def test_an_engine_export(run, tmp_path):
    out = os.path.join("web", "sky.v2.final")
    code = run("convert", "sky.png", out, "--engine", "babylon", "--face-size", "64")
    assert "`web/sky.v2.final/${face}.png`" in code
    assert psnr(faces_in(tmp_path / out), formula_faces(64)) > 40


def test_a_reader_that_leaves_early_is_no_error():
    command = [sys.executable, ROOT / "run.py", "info", "debug"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.skipif(sys.platform == "darwin", reason="macOS asks before a program reads the screen")
def test_the_window_shows_the_sky(request, tmp_path):
    """A red sky over a blue floor, looked for on the whole screen."""
    x11 = {"DISPLAY": request.getfixturevalue("display")} if sys.platform == "linux" else {}
    red, blue = (200, 30, 60), (20, 90, 210)
    Image.fromarray(np.repeat(np.uint8([[red], [blue]]), 64, 0).repeat(256, 1)).save(
        tmp_path / "sky.png"
    )

    def is_shown():
        assert process.poll() is None, process.stderr.read()
        screen = np.asarray(ImageGrab.grab(xdisplay=x11.get("DISPLAY")).convert("RGB"), int)
        above, below = ((abs(screen - c).max(axis=-1) < 30).nonzero()[0] for c in (red, blue))
        return min(len(above), len(below)) > 640 * 400 / 5 and above.mean() < below.mean()

    command = [sys.executable, ROOT / "run.py", tmp_path / "sky.png", "--size", "640x400"]
    with subprocess.Popen(command, env=environment(**x11), stderr=subprocess.PIPE) as process:
        try:
            until(is_shown, "the sky")
        finally:
            # On Windows, a virtual environment's python.exe starts the real one as its child.
            for child in psutil.Process(process.pid).children(recursive=True):
                child.kill()
            process.kill()
