"""Long work that leaves the window answering: a generator, run a slice at a time between frames."""

import time
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, wait
from itertools import chain
from threading import Thread
from typing import TypeVar

Result = TypeVar("Result")
# Each step may yield a few words on what is being done, which the window shows as a sign.
Steps = Iterator[str | None]


class Job:
    def __init__(self, steps: Steps) -> None:
        self._steps = steps
        self.sign = ""
        self.is_done = False

    def work(self, slice_s: float) -> None:
        """A new sign ends the slice, so that it is seen before a step that may block."""
        until_s = time.perf_counter() + slice_s
        sign, self.sign, self.is_done = self.sign, "", True  # also if a step raises
        for words in self._steps:
            if (words and words != sign) or time.perf_counter() > until_s:
                self.sign, self.is_done = words or sign, False
                return
            sign = words or sign

    def then(self, steps: Steps) -> "Job":
        return Job(chain(self._steps, steps))


def signed(words: str, steps: Iterable[object]) -> Steps:
    return (words for _ in steps)


def in_thread(function: Callable[[], Result]) -> Generator[None, None, Result]:
    """For work that lets go of Python's lock, as decoders and numpy do."""
    result: Future[Result] = Future()

    def run() -> None:
        try:
            result.set_result(function())
        except Exception as error:
            result.set_exception(error)

    Thread(target=run, daemon=True).start()  # a daemon, so that closing need not wait for it
    while not wait([result], timeout=0.01).done:
        yield None
    return result.result()
