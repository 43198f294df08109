"""Starting the graphics drivers while the rest of the program is still being imported."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress


@contextmanager
def drivers_starting() -> Iterator[None]:
    """List the adapters in a thread. That is mostly outside the GIL, so imports go on meanwhile."""

    def start() -> None:
        with suppress(Exception):  # whoever needs an adapter meets the error again, and reports it
            from .device import all_adapters

            all_adapters()
            from .passes import shader_files  # only now, as it imports numpy

            shader_files()

    thread = threading.Thread(target=start, name="drivers")
    thread.start()
    try:
        yield
    finally:
        thread.join()
