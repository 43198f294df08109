"""A file inside a zip archive, which the readers can treat as a path."""

import io
import os
import shutil
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace
from typing import IO, Any

from ..base.errors import SkyError
from ..base.memory import check_memory
from ..base.spelling import spelled
from .picture import damaged

if sys.platform == "win32":
    from pathlib import WindowsPath as _SystemPath
else:
    from pathlib import PosixPath as _SystemPath

_MOST_BYTES_A_PIXEL, _MOST_HEADER_BYTES = 24, 1 << 24  # enough for RGBA float32 with mip levels


class ZipMember(_SystemPath):
    """A path such as `sky.zip/folder/px.png`, unpacked into memory when it is first opened."""

    _archive: Path
    _entry: zipfile.ZipInfo
    _max_pixels: int
    _data: bytes | None = None

    @classmethod
    def of(cls, archive: Path, entry: zipfile.ZipInfo, max_pixels: int) -> "ZipMember":
        parts = entry.filename.replace("\\", "/").split("/")
        member = cls(archive, *(part for part in parts if part != ".."))
        member._archive, member._entry, member._max_pixels = archive, entry, max_pixels
        return member

    def open(self, *_: Any, **__: Any) -> Any:
        if self._data is None:
            self._data = self._unpacked()
        return io.BytesIO(self._data)

    def stat(self, **_: Any) -> Any:
        return SimpleNamespace(st_size=self._entry.file_size)

    def is_file(self, **_: Any) -> bool:
        return True

    def _unpacked(self) -> bytes:
        size = self._entry.file_size
        if size > _MOST_BYTES_A_PIXEL * self._max_pixels + _MOST_HEADER_BYTES:
            raise SkyError(
                f"{self}: too large: it unpacks to {size:,} bytes, more than {self._max_pixels:,} "
                f"pixels can need; if that is right, raise {spelled('max_pixels')}"
            )
        check_memory(f"{self}: unpacking it", size, "unpack the archive first")
        if self._entry.flag_bits & 1:
            raise SkyError(f"{self}: needs a password; unpack the archive first")
        try:
            with zipfile.ZipFile(self._archive) as archive, archive.open(self._entry) as file:
                return file.read(size)
        except NotImplementedError as error:
            raise SkyError(f"{self}: its compression is not read; unpack the archive") from error
        except MemoryError:
            raise
        except Exception as error:  # each compression method raises its own type of error
            raise damaged(str(self), error) from error


def path_or_file(path: Path) -> Path | IO[bytes]:
    """Return the path itself, or an open in-memory file if it is inside a zip archive."""
    return path.open("rb") if isinstance(path, ZipMember) else path


@contextmanager
def system_path(path: Path) -> Iterator[Path]:
    """Yield a real path, for a decoder that accepts only file names.

    A zip member is copied to an in-memory file on Linux, and to a temporary file elsewhere.
    """
    if not isinstance(path, ZipMember):
        yield path
    elif sys.platform == "linux" and os.path.isdir("/proc/self/fd"):
        with open(os.memfd_create("sky"), "wb") as file:
            shutil.copyfileobj(path.open("rb"), file)
            file.flush()
            yield Path(f"/proc/self/fd/{file.fileno()}")
    else:
        with tempfile.TemporaryDirectory() as folder:
            (copy := Path(folder, "sky")).write_bytes(path.open("rb").read())
            yield copy
