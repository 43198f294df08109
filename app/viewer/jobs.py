"""Slow work as a generator, run a slice at a time between frames so the window stays responsive."""

import time
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, wait
from threading import Thread
from typing import TypeVar

Result = TypeVar("Result")
# A step may yield a "sign": a short status text that the window shows, such as "Levelling".
Steps = Iterator[str | None]


class Job:
    def __init__(self, steps: Steps) -> None:
        self._steps = steps
        self.sign = ""
        self.is_done = False

    def work(self, slice_s: float) -> None:
        """Run steps for about `slice_s` seconds.

        Stop early when the sign changes, so that it is shown before a step that may block.
        """
        until_s = time.perf_counter() + slice_s
        # Count as done unless a step says otherwise, so that a step that raises ends the job.
        sign, self.sign, self.is_done = self.sign, "", True
        for words in self._steps:
            if (words and words != sign) or time.perf_counter() > until_s:
                self.sign, self.is_done = words or sign, False
                return
            sign = words or sign


def signed(words: str, steps: Iterable[object]) -> Steps:
    return (words for _ in steps)


def in_thread(function: Callable[[], Result]) -> Generator[None, None, Result]:
    """Run `function` in a thread, yielding until it is done, and return its result.

    This suits work that releases the GIL, as decoders and numpy do.
    """
    result: Future[Result] = Future()

    def run() -> None:
        try:
            result.set_result(function())
        except Exception as error:
            result.set_exception(error)

    # Not a daemon: the process would abort if Python shut down while it was inside OpenImageIO.
    Thread(target=run).start()
    while not wait([result], timeout=0.01).done:
        yield None
    return result.result()
