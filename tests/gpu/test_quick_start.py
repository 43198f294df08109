"""The parsed header that is kept between runs."""

import errno
import subprocess
import sys
from pathlib import Path

import _cffi_backend
import pytest

from wgpu_skybox.gpu import quick_start

HEADER = "typedef struct { int a; double b; } Pair;"


def size_of_pair(header, folder):
    return _cffi_backend.FFI("pair", **quick_start.table_of(header, folder)).sizeof("Pair")


def test_a_header_is_parsed_once_and_again_when_it_changes(tmp_path, monkeypatch, capsys):
    assert size_of_pair(HEADER, tmp_path) == 16
    assert size_of_pair(HEADER.replace("double", "int"), tmp_path) == 8
    monkeypatch.setattr(quick_start, "_parse", None)
    assert size_of_pair(HEADER, tmp_path) == 16
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize("damage", [lambda data: data[:-9], lambda data: b""])
def test_a_damaged_table_is_made_again(tmp_path, damage):
    size_of_pair(HEADER, tmp_path)
    (path,) = tmp_path.iterdir()
    path.write_bytes(damage(path.read_bytes()))
    assert size_of_pair(HEADER, tmp_path) == 16


def test_a_cache_that_cannot_be_written_does_no_harm(tmp_path):
    (tmp_path / "file").touch()
    assert size_of_pair(HEADER, tmp_path / "file" / "cache") == 16


@pytest.mark.parametrize("step", ["write_bytes", "replace"])
def test_a_full_disk_leaves_no_draft(tmp_path, monkeypatch, step):
    def fail_part_way(path, _):
        path.write_text("half", encoding="utf-8")
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, step, fail_part_way)
    assert size_of_pair(HEADER, tmp_path) == 16
    assert not [*tmp_path.iterdir()]


def test_the_draft_of_a_killed_run_is_cleared_away(tmp_path):
    (tmp_path / "draft-0").touch()
    size_of_pair(HEADER, tmp_path)
    assert [path.name.partition("-")[0] for path in tmp_path.iterdir()] == ["header"]


COMMAND = "assert main(['debug', '--screenshot', 'a.png', '--size', '8x8']) == 0"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("start", "kind"),
    [
        (COMMAND, "_ParsedAhead"),
        (f"del quick_start.table_of; {COMMAND}", "FFI"),
        (f"sys.modules['platformdirs'] = None; {COMMAND}", "FFI"),
        ("assert render('debug', size=(8, 8)).any()", "FFI"),
    ],
    ids=["the command", "a failure", "no platformdirs", "another program"],
)
def test_only_the_command_uses_the_table_and_it_can_do_without(tmp_path, start, kind):
    script = f"""
import sys
from wgpu_skybox import render
from wgpu_skybox.cli import main
from wgpu_skybox.gpu import quick_start
{start}
from wgpu.backends.wgpu_native._ffi import ffi
print(type(ffi).__name__)
"""
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    assert printed.strip() == kind
