"""examples/tutorial.py, the one file that a visitor copies."""

import ast
import os
import re
import runpy
import shutil
import subprocess
import sys

import numpy as np
import pytest
from adapters import ADAPTER_NAMES
from desktop import ROOT, Window, until
from PIL import Image
from reference import formula_faces, psnr

from wgpu_skybox import render

EXAMPLE = ROOT / "examples/tutorial.py"
NAMES = ("px", "nx", "py", "ny", "pz", "nz")


def save_faces(folder, faces):
    folder.mkdir(exist_ok=True)
    for name, face in zip(NAMES, faces, strict=True):
        Image.fromarray(face).save(folder / f"{name}.png")
    return folder


def after(preamble, script=EXAMPLE):
    """Python's arguments to run the script after a few lines of our own."""
    return ["-c", f"{preamble}\nimport runpy\nrunpy.run_path({str(script)!r}, run_name='__main__')"]


@pytest.fixture(scope="module")
def tutorial():
    return runpy.run_path(EXAMPLE)


@pytest.fixture
def screenshot(adapter, tmp_path):
    """In a process of its own: after a second OpenGL device is used, the first draws black."""

    def run(*arguments, program=(EXAMPLE,), says=""):
        result = subprocess.run(
            [sys.executable, *program, *map(str, arguments), "--screenshot", "frame.png"],
            env={**os.environ, "WGPUPY_WGPU_ADAPTER_NAME": ADAPTER_NAMES[adapter]},
            cwd=tmp_path,
            capture_output=True,
            text=True,
        )
        assert result.returncode == 0, result.stderr
        assert re.fullmatch(says, result.stdout.strip())
        return np.asarray(Image.open(tmp_path / "frame.png"))

    return run


@pytest.fixture
def copy(tmp_path):
    (tmp_path / "elsewhere").mkdir()
    return shutil.copy(EXAMPLE, tmp_path / "elsewhere")


def test_it_is_short_and_imports_nothing_of_ours():
    source = EXAMPLE.read_text(encoding="utf-8")
    assert len(source.splitlines()) <= 280
    modules = set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            modules |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            modules.add(node.module)
    packages = {module.partition(".")[0] for module in modules} - sys.stdlib_module_names
    assert packages == {"wgpu", "rendercanvas", "numpy", "PIL"}


@pytest.mark.slow
def test_it_matches_the_lessons_own_frames(screenshot, shared, tmp_path):
    for name in NAMES:
        original = {"p": "pos", "n": "neg"}[name[0]] + f"-{name[1]}.jpg"
        shutil.copy(shared / "samples/faces/leadenhall_market" / original, tmp_path / f"{name}.jpg")
    paths = sorted((shared / "reference").glob("tutorial_*.png"))
    assert len(paths) == 3
    for path in paths:
        time_s, size = re.fullmatch(r"tutorial_t(.+)_(.+)", path.stem).groups()
        frame = screenshot(tmp_path, "--time", time_s, "--size", size)
        assert psnr(frame, Image.open(path).convert("RGB")) >= 33, path.name

    # The lesson's frame of the sky alone, either side of our cube.
    frame = screenshot(tmp_path, "--time", 12, "--size", "640x360")
    sky = np.asarray(Image.open(shared / "reference/skybox_t12_640x360.png").convert("RGB"))
    beside = np.r_[:200, 440:640]
    assert psnr(frame[:, beside], sky[:, beside]) >= 33


@pytest.mark.slow
def test_it_draws_the_apps_frame_of_our_own_sky(screenshot, adapter):
    frame = screenshot("--time", 7.5, "--size", "321x200")
    assert psnr(frame, render("default", time=7.5, size=(321, 200), adapter=adapter)) > 45


def test_a_copy_finds_the_installed_sky(copy):
    faces = runpy.run_path(copy)["default_faces"]()
    assert np.array_equal(faces[2], Image.open(ROOT / "textures/default/py.jpg"))


def test_a_copy_finds_a_wheels_sky_without_importing_it(copy, tmp_path, monkeypatch):
    package = tmp_path / "site-packages/wgpu_skybox"
    shutil.copytree(ROOT / "textures/default", package / "textures/default")
    (package / "__init__.py").write_text("raise AssertionError('imported')")
    monkeypatch.delitem(sys.modules, "wgpu_skybox")
    monkeypatch.syspath_prepend(package.parent)
    faces = runpy.run_path(copy)["default_faces"]()
    assert os.path.samefile(faces[0].filename, package / "textures/default/px.jpg")


@pytest.mark.slow
def test_a_copy_needs_nothing_of_ours(screenshot, adapter, copy, tmp_path):
    alone = after("import sys; sys.modules['wgpu_skybox'] = None  # as if not installed", copy)
    faces = formula_faces(125)
    folder = save_faces(tmp_path / "sky", faces)
    frame = screenshot(folder, "--time", 20, "--size", "160x120", program=alone)
    assert psnr(frame, render(faces, time=20, size=(160, 120), adapter=adapter)) > 45

    frame = screenshot("--size", "160x120", program=alone, says=".*pass a folder.*")
    assert tuple(frame[60, 5]) == (0, 128, 128)  # teal lies ahead, along -X
    assert tuple(frame[60, 80]) == (255, 99, 71)  # and the mirror shows tomato, behind us


@pytest.mark.parametrize("size", [256, 250, 3])
def test_mips_average_in_linear_light(tutorial, size):
    chequer = (np.indices((size, size)).sum(axis=0) % 2 * 255).astype(np.uint8)
    mips = tutorial["make_mips"](Image.fromarray(chequer))
    assert [len(mip) for mip in mips] == [size >> level for level in range(size.bit_length())]
    grey = 178 if size == 3 else 188  # 4/9 of the light, and half of it
    assert all(np.abs(mip[..., :3].astype(int) - grey).max() <= 1 for mip in mips[1:])


@pytest.mark.parametrize(
    ("mode", "suffix"),
    [("RGB", ".JPEG"), ("RGBA", ".png"), ("L", ".png"), ("P", ".png"), ("I;16", ".png")],
)
def test_it_reads_ordinary_images(tutorial, tmp_path, mode, suffix):
    colors = {"RGB": (90, 90, 90), "RGBA": (90, 90, 90, 7), "P": (90, 90, 90), "I;16": 90 * 257}
    for name in NAMES:
        Image.new(mode, (6, 6), colors.get(mode, 90)).save(tmp_path / (name + suffix))
        (tmp_path / f"{name}.txt").write_text("not an image")
    for face in tutorial["load_faces"](tmp_path):
        assert all((mip[..., :3] == 90).all() for mip in tutorial["make_mips"](face))


def test_a_bad_face_is_named(tutorial, tmp_path):
    save_faces(tmp_path, formula_faces(8))
    for size in [(8, 6), (4, 4)]:
        Image.new("RGB", size).save(tmp_path / "ny.png")
        with pytest.raises(SystemExit, match=r"ny\.png .* squares of one size"):
            tutorial["load_faces"](tmp_path)
    (tmp_path / "ny.png").unlink()
    with pytest.raises(SystemExit, match="has no ny:"):
        tutorial["load_faces"](tmp_path)


@pytest.mark.parametrize("size", ["640", "0x480", "wide", "1x2x3"])
def test_a_bad_size_is_refused(monkeypatch, capsys, size):
    monkeypatch.setattr(sys, "argv", ["tutorial.py", "--size", size])
    with pytest.raises(SystemExit):
        runpy.run_path(EXAMPLE, run_name="__main__")
    assert "--size must be" in capsys.readouterr().err


@pytest.mark.linux  # other systems always have a display
def test_without_a_display_it_says_so():
    environment = {key: value for key, value in os.environ.items() if "DISPLAY" not in key}
    environment.pop("XDG_RUNTIME_DIR", None)  # where Wayland would look next
    result = subprocess.run([sys.executable, EXAMPLE], env=environment, capture_output=True)
    assert result.returncode == 1
    assert b"use --screenshot" in result.stderr


@pytest.fixture
def open_window(display, tmp_path):
    environment, windows = {**os.environ, "DISPLAY": display}, []
    environment.pop("WAYLAND_DISPLAY", None)

    def start(program, *arguments):
        folder = save_faces(tmp_path / "sky", formula_faces(64))
        windows.append(Window(environment, [folder, *arguments], tmp_path, program))
        return windows[-1].wait_for_picture()

    yield start
    for window in windows:
        window.process.kill()
        window.exit_status()


STOPPED_CLOCK = """
import sys, time, types, wgpu, rendercanvas.glfw  # the libraries keep the real clock
sys.modules["time"] = types.SimpleNamespace(**{**vars(time), "perf_counter": lambda: 0.0})
"""


@pytest.mark.slow
def test_the_window_shows_the_frame_at_any_size(open_window):
    window = open_window(after(STOPPED_CLOCK), "--size", "320x200", "--time", 7.5)
    for size in [(320, 200), (250, 400)]:
        window.xdotool("windowsize", window.id, *size)
        until(lambda size=size: window.size == size, "the new size")
        expected = render(formula_faces(64), time=7.5, size=size)
        until(lambda expected=expected: psnr(window.picture(), expected) > 45, "the frame")


# While a window is covered, macOS has no texture to give. Here, that is two frames in three.
COVERED = """
import itertools, wgpu
from rendercanvas.contexts import WgpuContext
calls, real = itertools.count(1), WgpuContext.get_current_texture
def get_current_texture(self):
    if next(calls) % 3:
        print("covered", flush=True)
        raise wgpu.DrawCancelled("Occluded")
    return real(self)
WgpuContext.get_current_texture = get_current_texture
"""


@pytest.mark.slow
def test_it_keeps_moving_after_being_covered(open_window):
    window = open_window(after(COVERED), "--size", "160x120")
    until(lambda: len(window.printed) > 4, "cancelled frames")
    until(lambda: not window.is_still(), "movement")
    assert not any("Traceback" in line for line in window.errors)
