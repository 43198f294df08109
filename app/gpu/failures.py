"""Telling a lost device, or a lack of GPU memory, from a bug in the program.

wgpu reports all three as validation errors, so only the text tells them apart.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from ..base.errors import GpuLostError, SetupError

LOST = (
    "the GPU was reset or disconnected; start again, and if it happens again, update its driver, "
    "use a smaller size, or choose another adapter"
)
_FULL = (
    "the GPU is out of memory; close other programs, use a smaller size or sky or one sample a "
    "pixel, or choose another adapter"
)


def says_lost(text: str) -> bool:
    return bool(re.search(r"device (is |was )?lost", text, re.IGNORECASE))


@contextmanager
def explained_gpu_failures() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        kinds = {kind.__name__ for kind in type(error).__mro__}  # so that wgpu need not be loaded
        if "GPUError" not in kinds and not str(error).startswith("Could not map"):
            raise
        if "GPUOutOfMemoryError" in kinds or re.search("(?i)(enough|out of) ?memory", str(error)):
            raise SetupError(_FULL) from error
        if says_lost(str(error)) or "GPUError" not in kinds:
            from .device import forget_devices

            forget_devices()  # so that a notebook can carry on with a new device
            raise GpuLostError(LOST) from error
        raise
