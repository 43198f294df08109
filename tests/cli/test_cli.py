"""The command line, and the options that it shares with the API."""

import itertools
import os
import re
import subprocess
import sys

import numpy as np
import pytest
from desktop import ROOT
from PIL import Image

import wgpu_skybox
from wgpu_skybox import SkyError, render
from wgpu_skybox.base.errors import SkyWarning
from wgpu_skybox.cli import convert, info, main, view
from wgpu_skybox.options.picture import PICTURE


def run(*arguments, folder, **environment):
    headless = {k: v for k, v in os.environ.items() if "DISPLAY" not in k} | environment
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, cwd=folder, env=headless, capture_output=True, text=True)


def test_a_screenshot_is_the_apis_frame_and_prints_nothing(adapter, tmp_path):
    words = "--sky debug --size 101x57 --time 3 --position -1,2,5 --yaw -20 --screenshot a.png"
    done = run(ROOT / "run.py", *words.split(), "--adapter", adapter.upper(), folder=tmp_path)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
    expected = render(
        "debug", size=(101, 57), time=3, position=(-1, 2, 5), yaw=-20, adapter=adapter
    )
    assert np.array_equal(Image.open(tmp_path / "a.png"), expected)


@pytest.mark.linux  # only Linux can be left without a display
def test_with_no_display_it_saves_a_frame_under_a_free_name(tmp_path):
    (tmp_path / "skybox.png").write_text("mine")
    done = run(ROOT / "run.py", "--sky", "debug", folder=tmp_path)
    assert done.returncode == 0
    assert "No display" in done.stderr
    assert "skybox-2.png" in done.stderr
    assert (tmp_path / "skybox.png").read_text() == "mine"
    assert Image.open(tmp_path / "skybox-2.png").size == (1280, 720)


@pytest.mark.slow
def test_with_no_display_the_cube_shows_three_faces_unless_a_time_is_given(tmp_path):
    Image.new("RGB", (64, 32), "white").save(tmp_path / "white.png")
    far = ("--sky=white.png", "--no-sky", "--distance=100", "--fov=2.2", "--size=90x90")
    for timing, name, faces in (((), "skybox.png", 3), (("--time", "0"), "skybox-2.png", 1)):
        assert run(ROOT / "run.py", *far, *timing, folder=tmp_path).returncode == 0
        outline = np.asarray(Image.open(tmp_path / name)).any(axis=-1)
        # A cube's outline covers |x| + |y| + |z| times a face: 1 face on, and at most 1.73.
        face_px = (2 / 100 / np.radians(2.2) * 90) ** 2
        assert outline.sum() / face_px == pytest.approx(faces**0.5, abs=0.1)


@pytest.mark.linux  # hides drivers through Linux's loaders
def test_with_no_adapter_it_says_what_to_install(tmp_path):
    hidden = {"VK_ICD_FILENAMES": "none.json", "__EGL_VENDOR_LIBRARY_FILENAMES": "none.json"}
    done = run(ROOT / "run.py", "--sky", "debug", folder=tmp_path, **hidden)
    assert done.returncode == 1
    assert re.fullmatch("error: no graphics adapter.*mesa-vulkan-drivers.*\n", done.stderr)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--size 0x10", "--size is '0x10'; give a width and a height"),
        ("--size 99999x10", "pixels a side"),
        ("--scene beach", "one of tutorial, skybox"),
        ("--yaw nan", "--yaw is 'nan'"),
        ("--fov 200", "perspective shows 179 degrees"),
        ("--ior jelly", "one of air, water"),
        ("--color 2,0.5,0", "--color is"),
        ("--model teapot", "teapot: no such file"),
        ("--sky nowhere", "nowhere: no such file"),
        ("--adapter abacus", "no adapter matches"),
        ("--fps 10", "add --record"),
        ("--record a.avi", "end the name in .mp4"),
        ("--record a.gif --duration 600", "lower --size"),
        ("--model ~nobody.obj", "~nobody.obj: no such file"),
        ("--record a.gif --screenshot a.gif", "not allowed with"),
        ("--colour red", "unrecognized arguments"),
    ],
)
def test_a_wrong_call_gets_one_line_and_status_2(tmp_path, monkeypatch, capsys, words, message):
    monkeypatch.chdir(tmp_path)
    output = [] if "--record" in words else ["--screenshot", "a.png"]
    assert main(["--sky", "debug", *words.split(), *output]) == 2
    error = capsys.readouterr().err
    assert message in error
    assert error.count("\n") == 1
    assert not any(tmp_path.iterdir())


def test_a_screenshot_never_replaces_its_sky(tmp_path):
    path = tmp_path / "sky.png"
    Image.new("RGB", (64, 32), "teal").save(path)
    assert main(["--sky", str(path), "--screenshot", str(path)]) == 2
    assert Image.open(path).size == (64, 32)


def test_a_misspelt_keyword_is_named():
    with pytest.raises(TypeError, match="did you mean 'sky_rotation'"):
        render("debug", sky_rotaton=3)


def test_the_public_names():
    functions = ["convert", "info", "load_sky", "render", "show", "to_array"]
    assert dir(wgpu_skybox) == ["SkyError", "SkyboxPass", *functions]


@pytest.mark.parametrize("command", [view, convert, info], ids=lambda m: m.__name__)
def test_the_reference_lists_every_option(command):
    documented = re.findall(r"--[a-z-]+", (ROOT / "docs/commands.md").read_text(encoding="utf-8"))
    assert set(re.findall(r"--[a-z-]+", command.parser().format_help())) <= set(documented)


def test_an_option_that_cannot_act_says_so(sky):
    with pytest.warns(SkyWarning, match="`ior` does nothing here; it is for material='glass'"):
        render(sky, ior="water", size=(8, 8))
    with pytest.warns(SkyWarning, match="`material` does nothing here; add a `model`"):
        render(sky, scene="skybox", material="glass", size=(8, 8))


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:`material` does nothing")
@pytest.mark.parametrize("scene", PICTURE["scene"].choices)
def test_each_scene_takes_each_other_choice(adapter, sky, scene, tmp_path):
    """Changing the technique must change nothing, and the others must leave a whole picture."""
    if scene == "day":  # it needs a sky with a sun to move, and this one is as smooth as `sky`
        sky = tmp_path / "smooth.wgsl"
        sky.write_text("fn sky_color(d: vec3f) -> vec3f { return 0.5 + 0.2 * (d + sky.to_sun); }")
    common = {"scene": scene, "size": (48, 32), "time": 2, "no_sky": False, "adapter": adapter}
    plain = render(sky, **common)
    for technique in ("box", "sphere"):
        assert np.abs(render(sky, technique=technique, **common).astype(int) - plain).max() <= 2
    materials, projections = PICTURE["material"].choices, PICTURE["projection"].choices
    for material, projection in zip(materials, itertools.cycle(projections)):
        frame = render(sky, material=material, projection=projection, fov=120, **common)
        assert frame.any(axis=-1).all()


def test_an_error_is_a_value_error():
    with pytest.raises(ValueError, match="`roughness` is 2") as error:
        render("debug", roughness=2)
    assert error.type is SkyError
