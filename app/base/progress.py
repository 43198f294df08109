"""A line that shows long work going on, and one that says what it made. Only on a terminal."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from typing import Any, TextIO

from .file_names import printable

_DELAY_S, _TICK_S = 0.5, 0.2
_CLOCK = "{desc} {elapsed}"
_BAR = "{desc} {percentage:3.0f}% {bar} {remaining} left"

_line: Any = None  # the tqdm that is showing; there is one at a time


@contextmanager
def activity(label: str) -> Iterator[None]:
    """Show a running clock, for work of unknown length. Within another, that one's label stays."""
    global _line
    if _line is not None or not _is_terminal(sys.stderr):
        yield
        return
    from tqdm import tqdm

    timing = {"delay": _DELAY_S, "miniters": 0, "smoothing": 0}
    line = tqdm(desc=printable(label), bar_format=_CLOCK, leave=False, **timing)
    done = threading.Event()

    def tick() -> None:
        while not done.wait(_TICK_S):
            line.update(0)

    clock = threading.Thread(target=tick, daemon=True)
    clock.start()
    try:
        _line = line
        yield
    finally:
        _line = None
        done.set()
        clock.join()
        line.close()


@contextmanager
def progress(total: int, label: str) -> Iterator[Callable[[], object]]:
    """Show a bar. Yield a function to call after each of `total` steps."""
    with activity(label):
        if (line := _line) is None or line.bar_format == _BAR:  # the outer bar measures the whole
            yield lambda: None
            return
        line.n, line.total, line.bar_format = 0, total, _BAR
        try:
            yield line.update
        finally:
            line.bar_format = _CLOCK


def complain(text: str) -> None:
    """Print to standard error, clear of any bar."""
    line = _line
    with nullcontext() if line is None else line.get_lock():
        if line is not None:
            line.clear(nolock=True)
        print(text, file=sys.stderr, flush=True)


def say_written(what: str) -> None:
    """Scripts get silence."""
    if _is_terminal(sys.stdout):
        print(f"wrote {printable(what)}", flush=True)


def _is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty()
