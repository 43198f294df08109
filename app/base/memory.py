"""Refusing work that this machine cannot hold, before any memory is taken for it."""

from contextlib import suppress
from pathlib import Path

from .errors import SkyError, warn
from .packages import missing, optional, require

# Below this size, skip the check, and so avoid importing psutil.
_ALWAYS_TRIED_BYTES = 200_000_000
# What a container allows, under version 2 and version 1 of Linux's control groups.
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def check_memory(what: str, needed_bytes: float, remedy: str) -> None:
    """Raise if `what` needs more memory than the machine has. Without psutil, only warn."""
    if needed_bytes <= _ALWAYS_TRIED_BYTES:
        return
    if optional("psutil") is None:
        warn(missing("psutil", "checking that a large job fits in memory"))
    elif needed_bytes > (limit := memory_bytes()):
        raise SkyError(
            f"{what} would take about {needed_bytes / 1e9:.1f} GB of memory, "
            f"and there are {limit / 1e9:.1f} GB in all; {remedy}"
        )


def memory_bytes() -> int:
    """Return the most memory that this process may use.

    This is the total, not what is free now, so that the same command always gets the same answer.
    """
    psutil = require("psutil", "measuring memory")
    limits = [psutil.virtual_memory().total]
    for path in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):  # the file is missing, or says "max" for no limit
            limits.append(int(Path(path).read_bytes()))
    if hasattr(psutil, "RLIMIT_AS"):  # the limit of `ulimit -v`; negative if there is none
        limits.append(psutil.Process().rlimit(psutil.RLIMIT_AS)[0])
    return int(min(limit for limit in limits if limit > 0))
