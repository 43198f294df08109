"""Locked files, odd targets, signals and code pages."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from reference import formula_faces, formula_panorama

from wgpu_skybox import SkyError, convert, load_sky
from wgpu_skybox.base.errors import SkyWarning
from wgpu_skybox.base.output import whole_files
from wgpu_skybox.cli import main

FACES = formula_faces(8)
RUN = Path(__file__).parents[2] / "run.py"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def fail_to_replace(monkeypatch, name, error):
    """As on Windows, where a file that is open can be neither renamed nor replaced."""
    replace = os.replace

    def locked(source, target):
        if name in (Path(source).name, Path(target).name):
            raise error
        replace(source, target)

    monkeypatch.setattr(os, "replace", locked)


@pytest.mark.parametrize("error", [PermissionError(13, "Access is denied"), KeyboardInterrupt()])
@pytest.mark.parametrize("force", [[], ["--force"]])
@pytest.mark.parametrize("old", ["ours", "theirs", "some missing"])
def test_a_locked_third_face_leaves_all_as_they_were(tmp_path, monkeypatch, old, force, error):
    convert(FACES, source := tmp_path / "in.png", to="cross")
    convert(255 - FACES, folder := tmp_path / "faces")
    if old == "theirs":
        for path in list(folder.iterdir()):
            Image.new("RGB", (8, 8), "red").save(path)
    if old == "some missing":
        (folder / "px.png").unlink()
    before = contents(folder)
    fail_to_replace(monkeypatch, "py.png", error)
    status = main(["convert", str(source), str(folder), *force])
    assert status == (1 if isinstance(error, OSError) else 130)
    assert contents(folder) == before


def test_a_locked_file_is_named_and_gets_no_backup(tmp_path, monkeypatch):
    (tmp_path / "sky.png").write_bytes(b"mine")
    fail_to_replace(monkeypatch, "sky.png", PermissionError(13, "Access is denied"))
    with pytest.raises(OSError, match=r"sky.png: not written.*close any program"):
        convert(formula_panorama(16), tmp_path / "sky.png")
    assert contents(tmp_path) == {"sky.png": b"mine"}


def test_a_face_that_cannot_be_put_back_is_not_deleted(tmp_path, monkeypatch):
    convert(FACES, tmp_path)
    before, replace, calls = contents(tmp_path), os.replace, []

    def failing_disk(source, target):
        calls.append(target)
        if len(calls) > 2:
            raise OSError(5, "Input/output error")
        replace(source, target)

    monkeypatch.setattr(os, "replace", failing_disk)
    with pytest.warns(SkyWarning, match="the old file is"), pytest.raises(OSError):
        convert(255 - FACES, tmp_path)
    assert set(before.values()) <= set(contents(tmp_path).values())


@pytest.mark.posix
@pytest.mark.parametrize("linked", [False, True])
@pytest.mark.parametrize(
    ("words", "name"),
    [
        ("convert debug {}", "sky.png"),
        ("convert debug {} --force", "sky.ktx2"),
        ("convert debug {.parent} --format png", "py.png"),
        ("--size 8x8 --screenshot {}", "a.png"),
        ("--size 8x8 --duration 0.1 --record {}", "a.gif"),
    ],
)
def test_a_pipe_is_not_replaced(tmp_path, capsys, words, name, linked):
    path = tmp_path / name
    os.mkfifo(tmp_path / "pipe" if linked else path)
    if linked:
        path.symlink_to("pipe")
    assert main([word.format(path) for word in words.split()]) == 2
    assert "not a regular file" in capsys.readouterr().err
    assert all(entry.is_fifo() for entry in tmp_path.iterdir())


@pytest.mark.posix
def test_a_link_is_written_through_and_its_file_is_kept(tmp_path):
    (tmp_path / "photo.png").write_bytes(b"mine")
    (link := tmp_path / "link.png").symlink_to("photo.png")
    with pytest.warns(SkyWarning, match="kept as photo.png.bak"):
        convert(formula_panorama(16), link)
    assert link.is_symlink()
    assert (tmp_path / "photo.png.bak").read_bytes() == b"mine"
    assert np.array_equal(Image.open(tmp_path / "photo.png"), formula_panorama(16))


@pytest.mark.posix
@pytest.mark.parametrize(
    ("target", "why"), [("py.png", "cannot be written"), ("ny.png", "one file")]
)
def test_links_that_cannot_hold_a_face_are_refused(tmp_path, target, why):
    (tmp_path / "py.png").symlink_to(target)
    with pytest.raises(SkyError, match=why):
        convert(FACES, tmp_path)
    assert os.listdir(tmp_path) == ["py.png"]


HANG_UP_WHILE_ENCODING = """
import os, signal, sys, time
from wgpu_skybox.base.output import whole_files
from wgpu_skybox.cli import main
from wgpu_skybox.export import files

encode = files.encode
def hang_up(pixels, path, how):
    files.encode = encode
    for _ in range(int(sys.argv[1])):
        os.kill(os.getpid(), signal.SIGHUP)
        time.sleep(0.2)
    encode(pixels, path, how)

signal.signal(signal.SIGHUP, signal.SIG_DFL)
files.encode = hang_up
sys.exit(main(["convert", *sys.argv[2:]]))
"""


@pytest.mark.slow
@pytest.mark.posix
@pytest.mark.parametrize("times", ["1", "2"])  # a terminal hangs up, and then so does its shell
def test_a_hang_up_leaves_no_draft(tmp_path, times):
    convert(255 - FACES, source := tmp_path / "in.png", to="cross")
    convert(FACES, folder := tmp_path / "faces")
    command = [sys.executable, "-c", HANG_UP_WHILE_ENCODING, times, source, folder]
    assert subprocess.run(command, timeout=60).returncode == 130
    assert len(os.listdir(folder)) == 6
    assert np.array_equal(load_sky(folder).pixels.faces, FACES)


def test_saving_asks_only_about_signals_that_can_have_a_handler(tmp_path, monkeypatch):
    """Windows lists CTRL_C_EVENT, which is 0, among `signal.Signals`."""
    monkeypatch.setattr(signal, "Signals", [0, *signal.Signals])
    monkeypatch.setattr(signal, "valid_signals", lambda: {signal.SIGINT})
    convert(FACES, tmp_path)
    assert len(os.listdir(tmp_path)) == 6


def test_ctrl_c_is_as_it_was_after_a_write(tmp_path):
    before = signal.getsignal(signal.SIGINT)
    convert(FACES, tmp_path)
    assert signal.getsignal(signal.SIGINT) is before


@pytest.mark.slow
@pytest.mark.parametrize("name", ["Łódź.jpg", "空🌅.jpg"])
def test_info_prints_any_name_in_a_windows_code_page(tmp_path, name):
    def info(*words):
        environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
        command = [sys.executable, RUN, "info", *words]
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True)
        assert b"Traceback" not in done.stderr
        return done.returncode, done.stdout.decode("cp1252")

    Image.fromarray(formula_panorama(32)).save(tmp_path / name)
    status, text = info(name)
    assert status == 0 and "equirect" in text
    assert json.loads(info(name, "--json")[1])["name"] == name
    assert info(f"no {name}") == (2, "")


def test_ctrl_c_within_a_finaliser_is_not_lost(tmp_path):
    class Interrupting:
        def __del__(self):
            signal.raise_signal(signal.SIGINT)

    def write():
        with whole_files(tmp_path / "a.png", is_expendable=lambda _: True):
            Interrupting()
            for _ in range(1000):
                time.sleep(0.01)

    usual = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    try:
        with pytest.raises(KeyboardInterrupt):
            write()
    finally:
        signal.signal(signal.SIGINT, usual)
    assert not [*tmp_path.iterdir()]
