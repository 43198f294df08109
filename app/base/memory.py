"""Refusing work that this machine cannot hold, before any memory is taken for it."""

from contextlib import suppress
from pathlib import Path

from .errors import SkyError

_ALWAYS_TRIED_BYTES = 200_000_000  # spares small jobs the import
# What a container allows, under version 2 and version 1 of Linux's control groups.
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def check_memory(what: str, needed_bytes: float, remedy: str) -> None:
    if needed_bytes > _ALWAYS_TRIED_BYTES and needed_bytes > (limit := memory_bytes()):
        raise SkyError(
            f"{what} would take about {needed_bytes / 1e9:.1f} GB of memory, "
            f"and there are {limit / 1e9:.1f} GB in all; {remedy}"
        )


def memory_bytes() -> int:
    """All of it, not what is free now, so that a command is not refused only on some days."""
    import psutil

    limits = [psutil.virtual_memory().total]
    for path in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):  # not Linux, or the word "max"
            limits.append(int(Path(path).read_bytes()))
    if hasattr(psutil, "RLIMIT_AS"):  # `ulimit -v`, which is negative if there is none
        limits.append(psutil.Process().rlimit(psutil.RLIMIT_AS)[0])
    return int(min(limit for limit in limits if limit > 0))
