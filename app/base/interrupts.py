"""Ignoring repeated interrupts during clean-up, as when someone presses Ctrl-C twice."""

import _thread
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def single_interrupt() -> Iterator[None]:
    """Raise KeyboardInterrupt for the first signal only, so that clean-up is not interrupted."""
    interrupted = False

    def interrupt(*_: object) -> None:
        nonlocal interrupted
        if not interrupted:
            interrupted = True
            raise KeyboardInterrupt

    def raise_again(lost: "sys.UnraisableHookArgs") -> None:
        """Python drops an exception that is raised inside a finaliser, so send the signal again."""
        nonlocal interrupted
        if lost.exc_type is not KeyboardInterrupt:
            usual_hook(lost)
            return
        interrupted = False
        threading.Timer(0.01, _thread.interrupt_main, numbers[:1]).start()

    numbers, usual_hook = [], sys.unraisablehook
    if threading.current_thread() is threading.main_thread():
        # Not `signal.Signals`: on Windows that includes CTRL_C_EVENT, which can have no handler.
        usual = signal.default_int_handler
        numbers = [number for number in signal.valid_signals() if signal.getsignal(number) is usual]
    try:
        for number in numbers:
            signal.signal(number, interrupt)
            sys.unraisablehook = raise_again
        yield
    finally:
        for number in numbers:
            signal.signal(number, signal.default_int_handler)
            sys.unraisablehook = usual_hook
