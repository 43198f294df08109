"""Judging a reader's attempt at an exercise, by the picture that it makes."""

import html
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from PIL import Image

from . import core_exercises, later_exercises
from .display import Array, Picture, as_bytes, pictures
from .exercise import Exercise

EXERCISES = {make.__name__: make for make in (*core_exercises.ALL, *later_exercises.ALL)}

_BLOCK_PX = 5  # pictures are compared in blocks, as GPUs differ in single pixels
_NOTICEABLE_LEVELS = 16


@dataclass(frozen=True, repr=False)
class Verdict:
    """True if the attempt is right."""

    passed: bool
    message: str
    picture: Picture

    def __bool__(self) -> bool:
        return self.passed

    def _repr_html_(self) -> str:
        return f"<p><b>{html.escape(repr(self))}</b></p>{self.picture._repr_html_()}"

    def __repr__(self) -> str:
        return "✓ That is right." if self.passed else f"✗ Not yet: {self.message}."


def check(exercise: str, attempt: Any) -> Verdict:
    """Show an attempt beside the right picture, and name its bug if that is a classic one."""
    if exercise not in EXERCISES:
        raise ValueError(f"there is no exercise called {exercise!r}; try {', '.join(EXERCISES)}")
    task, right = _prepared(exercise)
    shown = None if attempt is None else task.show(attempt)
    if shown is None:
        picture = pictures({"The aim": right}, alt="The picture that this exercise asks for")
        return Verdict(False, "there is no answer so far", picture)

    yours = as_bytes(shown)
    passed = yours.shape == right.shape and _share_apart(yours, right) <= task.tolerance
    message = "" if passed else _diagnosis(exercise, yours)
    alt = f"Your picture beside the right one. They {'match' if passed else 'differ'}."
    return Verdict(passed, message, pictures({"Yours": yours, "The aim": right}, alt=alt))


def _diagnosis(exercise: str, yours: Array) -> str:
    task, right = _prepared(exercise)
    if yours.shape != right.shape:
        size, wanted = (f"{each.shape[1]} × {each.shape[0]}" for each in (yours, right))
        return f"your picture is {size} pixels, and should be {wanted}"
    known = [(_share_apart(yours, picture), message) for message, picture in _mistakes(exercise)]
    apart, message = min(known, default=(1.0, ""))
    return message if apart <= task.tolerance else "the pictures differ; look at where they do"


@cache
def _prepared(exercise: str) -> tuple[Exercise, Array]:
    task = EXERCISES[exercise]()
    return task, as_bytes(task.show(task.right))


@cache
def _mistakes(exercise: str) -> list[tuple[str, Array]]:
    task, _ = _prepared(exercise)
    return [(message, as_bytes(task.show(answer))) for message, answer in task.mistakes]


def _share_apart(first: Array, second: Array) -> float:
    a, b = (np.asarray(Image.fromarray(each).reduce(_BLOCK_PX), int) for each in (first, second))
    return float(np.mean(np.abs(a - b).max(axis=-1) > _NOTICEABLE_LEVELS))
