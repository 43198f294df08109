"""A cache that takes about a second off start-up. Everything works without it.

wgpu-py has cffi parse a C header at every start, and some fifty type names after that. cffi can
also parse a header ahead of time, into a table that loads at once, so that table is kept in the
user's cache folder. It can be deleted at any time.
"""

import ast
import contextlib
import io
import marshal
import os
import zlib
from importlib import import_module
from pathlib import Path
from typing import Any

import _cffi_backend
import cffi
from platformdirs import user_cache_path

_FFI = cffi.FFI


def load_wgpu_quickly() -> None:
    cffi.FFI = _ParsedAhead
    try:
        # This leans on how wgpu-py uses cffi. If that changes, start-up is only slower.
        with contextlib.suppress(Exception):
            import_module("wgpu.backends.wgpu_native._ffi")
    finally:
        cffi.FFI = _FFI


class _ParsedAhead:
    """Stands in for `cffi.FFI`, for one header."""

    def cdef(self, header: str) -> None:
        self._ffi = _cffi_backend.FFI("wgpu", **table_of(header, user_cache_path("wgpu-skybox")))

    def set_source(self, *_: object) -> None:
        pass

    def __getattr__(self, name: str) -> Any:
        self.__dict__[name] = value = getattr(self.__dict__["_ffi"], name)
        return value


def table_of(header: str, folder: Path) -> Any:
    path = folder / f"header-{cffi.__version__}-{zlib.crc32(header.encode()):08x}"
    with contextlib.suppress(OSError):
        kept = path.read_bytes()
        if kept[:4] == _checksum(kept[4:]):
            return marshal.loads(kept[4:])
    table = _parse(header)
    with contextlib.suppress(OSError):  # an unwritable cache folder only slows start-up
        _keep(marshal.dumps(table, 4), path)
    return table


def _keep(data: bytes, path: Path) -> None:
    """Write the file whole or not at all, as another process may be reading it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    # Drafts of runs that were killed. If one is still being written, that run just keeps nothing.
    for abandoned in path.parent.glob("draft-*"):
        with contextlib.suppress(OSError):
            abandoned.unlink()
    draft = path.with_name(f"draft-{os.getpid()}")
    try:
        draft.write_bytes(_checksum(data) + data)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _parse(header: str) -> dict[str | None, Any]:
    """Return the header's table, from the keywords of the call in cffi's generated Python."""
    from cffi.recompiler import make_py_source  # `ffi.emit_python_code` would print a line

    ffi, source = _FFI(), io.StringIO()
    ffi.cdef(header)
    make_py_source(ffi, "wgpu", source)
    call = next(node for node in ast.walk(ast.parse(source.getvalue())) if type(node) is ast.Call)
    return {keyword.arg: ast.literal_eval(keyword.value) for keyword in call.keywords}


def _checksum(data: bytes) -> bytes:
    return zlib.crc32(data).to_bytes(4)
