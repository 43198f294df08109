"""Being stopped once. A closing terminal hangs up twice, and people press Ctrl-C again."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def single_interrupt() -> Iterator[None]:
    """Only the first signal raises KeyboardInterrupt, so that no other cuts the tidying short."""
    interrupted = False

    def interrupt(*_: object) -> None:
        nonlocal interrupted
        if not interrupted:
            interrupted = True
            raise KeyboardInterrupt

    numbers = []
    if threading.current_thread() is threading.main_thread():
        # Not `signal.Signals`: on Windows that includes CTRL_C_EVENT, which can have no handler.
        usual = signal.default_int_handler
        numbers = [number for number in signal.valid_signals() if signal.getsignal(number) is usual]
    try:
        for number in numbers:
            signal.signal(number, interrupt)
        yield
    finally:
        for number in numbers:
            signal.signal(number, signal.default_int_handler)
