"""What people type first, and what a terminal shows them."""

import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from reference import formula_faces, formula_panorama, formula_view, psnr

import wgpu_skybox
from wgpu_skybox.cli import main


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for folder in ("photos", "faces"):
        os.mkdir(folder)
    for name in ("photo.png", "photos/IMG_2.png", "photos/IMG_10.png"):
        Image.fromarray(formula_panorama(256)).save(name)
    for name, face in zip(("px", "nx", "py", "ny", "pz", "nz"), formula_faces(8), strict=True):
        Image.fromarray(face).save(f"faces/{name}.png")
    Path("photos/IMG_1.png").write_text("not a picture")
    Path("model.OBJ").write_text("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")


@pytest.fixture
def window(monkeypatch):
    """What the window is opened on."""
    calls = []

    def show_in_window(sky, options, playlist):
        calls.append((Path(sky.name).name, options.scene, options.model, playlist))

    def window(words):
        assert main(words.split()) == 0
        return calls.pop()

    monkeypatch.setattr("wgpu_skybox.viewer.show.show_in_window", show_in_window)
    return window


def test_a_photo_is_shown_with_nothing_in_front_of_it():
    assert main(["--size", "64x48", "photo.png", "--screenshot", "a.png"]) == 0
    assert psnr(np.asarray(Image.open("a.png")), formula_view((64, 48))) > 45


@pytest.mark.parametrize(
    ("words", "sky", "scene", "model"),
    [
        ("", "default", "tutorial", "cube"),
        ("--sky photo.png", "photo.png", "tutorial", "cube"),
        ("photo.png --scene water", "photo.png", "water", "cube"),
        ("photo.png --model sphere", "photo.png", "tutorial", "sphere"),
        ("photo.png --model none", "photo.png", "panorama", "none"),
        ("model.OBJ --sky debug", "debug", "tutorial", "model.OBJ"),
        ("model.OBJ photo.png", "photo.png", "tutorial", "model.OBJ"),
        ("faces", "faces", "panorama", "cube"),
        ("faces/px.png faces/nx.png", "px.png", "panorama", "cube"),
        ("debug", "debug", "panorama", "cube"),
    ],
)
def test_what_the_window_opens_on(window, words, sky, scene, model):
    assert window(words) == (sky, scene, model, [])


@pytest.mark.parametrize("words", ["photos", "photos/*.png"])
def test_a_folder_opens_on_its_first_good_photo(window, capsys, words):
    playlist = [Path(f"photos/IMG_{number}.png").absolute() for number in (1, 2, 10)]
    assert window(words) == ("IMG_2.png", "panorama", "cube", playlist)
    assert "IMG_1.png: is not an image" in capsys.readouterr().err


def test_a_file_beats_a_guess_at_a_command_but_not_a_command(window, capsys):
    os.rename("faces", "info")
    assert window("./info")[0] == "info"
    assert main(["info"]) == 2
    assert "type ./info" in capsys.readouterr().err
    os.rename("info", "infos")
    assert window("infos")[0] == "infos"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("covnert photo.png out", "did you mean convert?"),
        ("Info photo.png", "did you mean info?"),
        ("water", "did you mean --scene water?"),
        ("zzz", "zzz: no such command or file"),
        ("missing.jpg", "missing.jpg: no such file"),
        ("--force convert photo.png out", "a command comes first"),
        ("--colour=red", "did you mean --color?"),
        ("--rotation -30", "did you mean --sky-rotation?"),
        ("-sky debug", "did you mean --sky?"),
        ("convert photo.png out --facesize 8", "did you mean --face-size?"),
        ("info photo.png --jsno", "did you mean --json?"),
        ("--zzz", "--help"),
        ("photo.png --sky debug", "leave out --sky"),
        ("model.OBJ --model cube", "are both models"),
        ("photo.png faces --adapter abacus", "no adapter matches"),
        ("faces photo.png --screenshot photo.png", "is also the input"),
    ],
)
def test_a_mistake_gets_one_line_with_the_remedy(capsys, words, message):
    assert main(words.split()) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line


def test_the_package_runs_as_a_module_and_knows_its_version():
    def output(word):
        return subprocess.check_output([sys.executable, "-m", "wgpu_skybox", word], text=True)

    assert output("--version") == f"wgpu-skybox {wgpu_skybox.__version__}\n"
    assert output("help").splitlines()[3].startswith("  python -m wgpu_skybox photo.jpg")


@pytest.mark.parametrize("command", [[], ["convert"], ["info"]])
def test_help_opens_with_examples(capsys, command):
    with pytest.raises(SystemExit, match="0"):
        main([*command, "--help"])
    assert capsys.readouterr().out.splitlines()[2] == "examples:"


def terminal_output(*arguments):
    import pty
    import termios

    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 80))
    with subprocess.Popen([sys.executable, *arguments], stdout=theirs, stderr=theirs) as process:
        os.close(theirs)
        text = b""
        try:
            while chunk := os.read(ours, 4096):
                text += chunk
        except OSError:  # how Linux says that the other end has closed
            pass
    os.close(ours)
    assert process.returncode == 0
    return text.decode()


def left_on_screen(text):
    lines = (line.rpartition("\r")[2].strip() for line in text.split("\r\n"))
    return [line for line in lines if line]


@pytest.mark.posix
def test_a_terminal_is_told_what_was_written():
    words = "-m wgpu_skybox convert faces photo.png -o out --to strip --face-size 8"
    assert left_on_screen(terminal_output(*words.split())) == [
        "wrote out/faces.png: six faces of 8x8, as strip",
        "wrote out/photo.png: six faces of 8x8, as strip",
    ]


@pytest.mark.posix
def test_long_work_shows_a_clock_and_a_bar_and_leaves_only_its_warnings():
    script = """if True:
        import time
        from wgpu_skybox.base import progress as p
        p._DELAY_S, p._TICK_S = 0, 0.01
        with p.activity("reading"):
            with p.progress(2, "unseen") as advance:
                advance()
                time.sleep(0.5)
                p.complain("warning: odd")
    """
    text = terminal_output("-c", script)
    assert "reading 00:00" in text
    assert "reading  50%" in text
    assert left_on_screen(text) == ["warning: odd"]


@pytest.mark.parametrize("command", [[], ["convert"], ["info"]])
def test_help_fits_one_screen_and_names_real_options(capsys, command):
    texts = []
    for flag in ("--help", "--help-all"):
        with pytest.raises(SystemExit, match="0"):
            main([*command, flag])
        texts.append(capsys.readouterr().out)
    brief, whole = (set(re.findall(r"--[a-z-]+", text)) for text in texts)
    assert len(texts[0].splitlines()) <= 23 and "--help-all" in brief
    assert brief < whole and "--max-pixels" in whole
