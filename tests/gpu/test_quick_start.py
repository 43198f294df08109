"""The parsed header that is kept between runs."""

import subprocess
import sys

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


@pytest.mark.slow
@pytest.mark.parametrize(("sabotage", "kind"), [("", "_ParsedAhead"), ("del q.table_of", "FFI")])
def test_wgpu_starts_with_the_table_and_also_if_that_fails(sabotage, kind):
    script = f"""
import wgpu_skybox, wgpu_skybox.gpu.quick_start as q
{sabotage}
assert wgpu_skybox.render("debug", size=(8, 8)).any()
from wgpu.backends.wgpu_native._ffi import ffi
print(type(ffi).__name__)
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == kind
