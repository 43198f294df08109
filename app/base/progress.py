"""A progress bar for long work, shown only on a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress(total: int, label: str) -> Iterator[Callable[[], object]]:
    """Yield a function to call after each of `total` steps."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield lambda: None
        return
    from tqdm import tqdm

    bar_format = "{desc} {percentage:3.0f}% {bar} {remaining} left"
    with tqdm(total=total, desc=label, delay=0.5, leave=False, bar_format=bar_format) as bar:
        yield bar.update
