"""`convert` as the window's Export… runs it: reporting its progress, and open to cancelling."""

import _thread
import io
import os
import signal
import sys
from collections.abc import Sequence
from threading import Thread
from typing import NoReturn

from ..base.progress import report_to_a_program
from . import main


def convert(words: Sequence[str]) -> NoReturn:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    signal.signal(signal.SIGINT, signal.default_int_handler)  # the window may have ignored it
    # On Windows, loading a library can hang while a thread reads standard input, so read a copy.
    pipe = os.dup(sys.stdin.fileno())
    os.dup2(os.open(os.devnull, os.O_RDONLY), sys.stdin.fileno())
    Thread(target=_interrupt_when_closed, args=[pipe], daemon=True).start()
    report_to_a_program()
    sys.exit(main(["convert", *words]))


def _interrupt_when_closed(pipe: int) -> None:
    """Act like Ctrl-C. Unlike a signal, this also works on Windows, and if the window crashes."""
    os.read(pipe, 1)
    _thread.interrupt_main()
