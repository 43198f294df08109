"""A cache that takes about half a second off the start of our command. It is optional.

At every start, wgpu-py has cffi parse a C header, and some fifty type names after that. cffi can
also parse a header ahead of time, into a table that loads at once, so we keep that table in the
user's cache folder. It can be deleted at any time.

wgpu-py has no setting for this, so `cffi.FFI` is replaced while wgpu is imported. That could
surprise another program, so only our own command does it.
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

from ..base.packages import optional

_FFI = cffi.FFI


def load_wgpu_quickly() -> None:
    """Import wgpu's native back end with the cached table, if there is a folder to keep it in."""
    if (platformdirs := optional("platformdirs")) is None:
        return
    cffi.FFI = lambda: _ParsedAhead(platformdirs.user_cache_path("wgpu-skybox"))
    try:
        # This depends on how wgpu-py uses cffi. If that changes, start-up is only slower.
        with contextlib.suppress(Exception):
            import_module("wgpu.backends.wgpu_native._ffi")
    finally:
        cffi.FFI = _FFI


class _ParsedAhead:
    """Stands in for `cffi.FFI`, for one header."""

    def __init__(self, cache_folder: Path) -> None:
        self._cache_folder = cache_folder

    def cdef(self, header: str) -> None:
        self._ffi = _cffi_backend.FFI("wgpu", **table_of(header, self._cache_folder))

    def set_source(self, *_: object) -> None:
        pass

    def __getattr__(self, name: str) -> Any:
        self.__dict__[name] = value = getattr(self.__dict__["_ffi"], name)
        return value


def table_of(header: str, folder: Path) -> Any:
    """Return the parsed header from the cache in `folder`, or parse it and store it there."""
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
    # Remove drafts left by killed runs. A run that is still writing one only fails to cache it.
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
