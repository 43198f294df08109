"""Progress bars, and the line that says what was written. Both appear only on a terminal."""

import itertools
import json
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from typing import Any, TextIO

from .file_names import printable
from .packages import optional

_DELAY_S, _TICK_S = 0.5, 0.2
_CLOCK = "{desc} {elapsed}"
_BAR = "{desc} {percentage:3.0f}% {bar} {remaining} left"
REPORT_PREFIX = "progress: "  # of a line that gives another program the fraction done, as JSON

_line: Any = None  # the tqdm that is showing; there is one at a time
_reports = False  # whether to print such lines, in place of the next bar


@contextmanager
def activity(label: str) -> Iterator[None]:
    """Show a running clock for work of unknown length, unless a clock or bar is already showing."""
    global _line
    if _line is not None or not _is_terminal(sys.stderr) or (tqdm := optional("tqdm")) is None:
        yield
        return
    line = tqdm.tqdm(
        desc=printable(label),
        bar_format=_CLOCK,
        leave=False,
        delay=_DELAY_S,
        miniters=0,
        smoothing=0,
    )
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
    if _reports:
        with _reported(total) as advance:
            yield advance
        return
    with activity(label):
        if (line := _line) is None or line.bar_format == _BAR:  # the outer bar measures the whole
            yield lambda: None
            return
        line.n, line.total, line.bar_format = 0, total, _BAR
        try:
            yield line.update
        finally:
            line.bar_format = _CLOCK


def report_to_a_program() -> None:
    """From now on, print progress to standard error, as lines for the window to read."""
    global _reports
    _reports = True


@contextmanager
def _reported(total: int) -> Iterator[Callable[[], object]]:
    global _reports
    steps = itertools.count(1)
    _reports = False  # the outer bar measures the whole
    try:
        yield lambda: complain(REPORT_PREFIX + json.dumps(next(steps) / total))
    finally:
        _reports = True
    complain(REPORT_PREFIX + json.dumps(None))


def complain(text: str) -> None:
    """Print to standard error, first erasing any progress bar from the line."""
    line = _line
    with nullcontext() if line is None else line.get_lock():
        if line is not None:
            line.clear(nolock=True)
        print(text, file=sys.stderr, flush=True)


def say_written(what: str) -> None:
    """Say what was written, unless the output is piped or redirected."""
    if _is_terminal(sys.stdout):
        print(f"wrote {printable(what)}", flush=True)


def _is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty()
