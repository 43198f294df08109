"""Errors and warnings that a user can act on. Each message names the cause and the remedy."""

import inspect
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

OUT_OF_MEMORY = "out of memory; use a smaller sky or a smaller size"

_FILTERS = threading.RLock()  # Python has one set of warning filters for all threads


class SkyError(ValueError):
    """A sky, model or option that cannot be used. The command line exits with status 2."""


class SetupError(RuntimeError):
    """The machine lacks something: an adapter, a display or a package. Exit status 1."""


class SkyWarning(UserWarning):
    """A sky was used, but something about it had to be guessed or changed."""


class NoWindowError(SetupError):
    """No window can be opened, though offscreen rendering may still work."""


class GpuLostError(RuntimeError):
    """The driver reset the GPU, and all that was on it is gone. Exit status 1."""


class ShaderError(RuntimeError):
    """A shader does not compile. The message starts with its file, and the line where known."""


class SkyShaderError(ShaderError, SkyError):
    """A user's .wgsl sky has a mistake. Like any other bad sky, it gives exit status 2."""


def warn(text: str) -> None:
    """Issue a SkyWarning, at the line of the user's program that called this package."""
    package, level, frame = __name__.partition(".")[0], 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == package:
        level, frame = level + 1, frame.f_back
    with _FILTERS:
        warnings.warn(text, SkyWarning, stacklevel=level)


@contextmanager
def hushed() -> Iterator[None]:
    """Ignore a library's warnings, without losing those that another thread of ours issues."""
    with _FILTERS, warnings.catch_warnings(action="ignore"):
        yield
