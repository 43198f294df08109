"""What works with only wgpu, rendercanvas, glfw, numpy and Pillow, and what the rest says."""

import ast
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from desktop import Window, until
from PIL import Image
from reference import formula_panorama, psnr

from wgpu_skybox import convert, load_sky, render
from wgpu_skybox.base.errors import SetupError, SkyWarning
from wgpu_skybox.base.memory import check_memory
from wgpu_skybox.base.packages import PIP_NAMES
from wgpu_skybox.formats.texels import BY_NAME

ROOT = Path(__file__).parents[1]
# cffi and pycparser come with wgpu.
FIVE = {"wgpu", "rendercanvas", "glfw", "numpy", "PIL", "cffi", "_cffi_backend", "pycparser"}

# Runs the command as if no other package were installed.
WITH_ONLY_FIVE = f"""
import sys
from importlib.metadata import packages_distributions
for name in set(packages_distributions()) - {FIVE | {"wgpu_skybox"}} - sys.stdlib_module_names:
    sys.modules.setdefault(name, None)
from wgpu_skybox.cli import main_and_exit
main_and_exit()
"""


def run_with_only_five(*words, folder):
    command = [sys.executable, "-c", WITH_ONLY_FIVE, *map(str, words)]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


@pytest.mark.slow
def test_a_screenshot_of_the_demo(tmp_path, adapter):
    words = ["--screenshot", "a.png", "--size", "96x64", "--time", 2, "--adapter", adapter]
    done = run_with_only_five(*words, folder=tmp_path)
    assert (done.returncode, done.stderr) == (0, "")
    expected = render("default", size=(96, 64), time=2, adapter=adapter)
    np.testing.assert_array_equal(Image.open(tmp_path / "a.png"), expected)


@pytest.mark.slow
def test_the_window(display, tmp_path):
    environment = os.environ | {"DISPLAY": display}
    environment.pop("WAYLAND_DISPLAY", None)
    window = Window(environment, ["debug", "--size", "480x300"], tmp_path, ["-c", WITH_ONLY_FIVE])
    try:
        window.wait_for_picture()
        expected = render("debug", scene="panorama", size=(480, 300))
        until(lambda: psnr(window.picture(), expected) > 40, "the sky")
        assert not window.errors
        window.key("h")
        until(lambda: "pip install imgui-bundle" in "".join(window.errors), "the panel's package")
        window.key("Escape")
        assert window.exit_status() == 0
    finally:
        window.process.kill()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("words", "package"),
    [
        ("sunset --screenshot a.png --size 8x8", "openimageio"),
        ("convert debug a.exr", "openimageio"),
        ("convert debug a.dds --face-size 8 --compress bc", "ispc-texcomp"),
        ("convert debug a.ktx2 --face-size 8 --compress astc", "astc-encoder-py"),
        ("convert debug --engine bevy a.ktx2 --face-size 8", "zstandard"),
        ("--record a.mp4 --size 16x16 --duration 0.1", "av"),
        ("info tagged.jpg", "defusedxml"),
        ("dart.obj --screenshot a.png --size 8x8", "mapbox-earcut"),
    ],
)
def test_another_feature_names_its_package_and_leaves_no_file(tmp_path, words, package):
    convert(formula_panorama(64), tmp_path / "tagged.jpg")
    (tmp_path / "dart.obj").write_text("v 0 0 0\nv 2 1 0\nv 4 0 0\nv 2 4 0\nf 1 2 3 4\n")
    done = run_with_only_five(*words.split(), folder=tmp_path)
    assert done.returncode == 1
    assert re.fullmatch(f"error: .* needs .*; run `pip install {package}`\n", done.stderr)
    assert {path.name for path in tmp_path.iterdir()} == {"tagged.jpg", "dart.obj"}


@pytest.mark.parametrize(
    ("texels", "module"), [("ETC2", "texture2ddecoder"), ("ASTC 4x4", "astc_encoder")]
)
def test_a_compressed_texture_names_its_decoder(tmp_path, monkeypatch, texels, module):
    texels = BY_NAME[texels]
    header = [0x04030201, 0, 1, 0, texels.gl[0], 0x1908, 4, 4, 0, 0, 6, 1, 0, texels.block_bytes]
    data = b"\xabKTX 11\xbb\r\n\x1a\n" + np.array(header, "<u4").tobytes()
    (path := tmp_path / "a.ktx").write_bytes(data + bytes(6 * texels.block_bytes))
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(SetupError, match=f"pip install {PIP_NAMES[module]}"):
        load_sky(path)


def test_without_psutil_a_large_job_is_tried_with_a_warning(monkeypatch):
    monkeypatch.setitem(sys.modules, "psutil", None)
    with pytest.warns(SkyWarning, match="pip install psutil"):
        check_memory("it", 1e15, "make it smaller")


def test_requirements_start_with_the_five():
    names = re.findall(r"^[\w-]+", (ROOT / "requirements.txt").read_text("utf-8"), re.MULTILINE)
    assert names[:5] == ["wgpu", "rendercanvas", "glfw", "numpy", "pillow"]
    assert set(names[5:]) - {"cffi"} <= set(PIP_NAMES.values())


def imported_packages(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.partition(".")[0]


def test_other_packages_are_imported_only_through_require_or_optional():
    """The exceptions are folders that are built on one package, and loaded after a check."""
    built_on = {"av": ("formats/video/", "export/"), "imgui_bundle": ("viewer/",)}
    strays = [
        (name, package)
        for path in (ROOT / "app").rglob("*.py")
        if not (name := path.relative_to(ROOT / "app").as_posix()).startswith("course/")
        for package in set(imported_packages(path)) - FIVE - sys.stdlib_module_names
        if not name.startswith(built_on.get(package, ()))
    ]
    assert not strays
