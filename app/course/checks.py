"""Judging a reader's attempt at an exercise, by the picture that it makes."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from PIL import Image

from . import camera_exercises, core_exercises, frontend, later_exercises
from .differences import BLOCK_PX, difference_in_words, far_apart, impossible_light
from .display import Picture, pictures
from .exercise import Exercise, Misfit
from .pixels import Array, as_bytes, as_light

EXERCISES = {
    make.__name__: make
    for make in (*core_exercises.ALL, *camera_exercises.ALL, *later_exercises.ALL)
}

_DOUBT = 1.25  # a bug must fit this many times better than the right picture does


@dataclass(frozen=True, repr=False)
class Verdict:
    """True if the attempt is right."""

    passed: bool
    message: str
    picture: Picture

    def __bool__(self) -> bool:
        return self.passed

    def _ipython_display_(self) -> None:
        frontend.show_verdict(repr(self), self.passed)
        self.picture._ipython_display_()

    def __repr__(self) -> str:
        return "✓ That is right." if self.passed else f"✗ Not yet: {self.message}."


def check(exercise: str, attempt: Any) -> Verdict:
    """Show an attempt beside the right picture, and name its bug if that is a classic one."""
    if exercise not in EXERCISES:
        raise ValueError(f"there is no exercise called {exercise!r}; try {', '.join(EXERCISES)}")
    task, right = _prepared(exercise)
    try:
        shown = None if attempt is None else task.show(attempt)
    except Misfit as misfit:
        return _with_only_the_aim(str(misfit), right)
    if shown is None:
        return _with_only_the_aim("there is no answer so far", right)

    yours = as_bytes(shown)
    panels = {"Yours": yours, "The aim": right}
    if yours.shape != right.shape:
        size, wanted = (f"{each.shape[1]} × {each.shape[0]}" for each in (yours, right))
        fault = f"your picture is {size} pixels, and should be {wanted}"
    elif fault := _fault(exercise, yours, impossible_light(shown)):
        panels["Red: far apart"] = _difference(yours, right)
    alt = f"Your picture beside the right one. They {'differ' if fault else 'match'}."
    return Verdict(not fault, fault, pictures(panels, alt=alt))


def _with_only_the_aim(fault: str, right: Array) -> Verdict:
    picture = pictures({"The aim": right}, alt="The picture that this exercise asks for")
    return Verdict(False, fault, picture)


def _fault(exercise: str, yours: Array, bad_numbers: str) -> str:
    """Empty if there is none. Where several known pictures fit in blocks, single pixels decide."""
    task, right = _prepared(exercise)
    fitting = [
        (np.abs(yours.astype(int) - picture).mean() * (_DOUBT if message else 1), message)
        for message, picture in [("", right), *_mistakes(exercise)]
        if _share_apart(yours, picture) <= task.tolerance
    ]
    if fitting:
        return min(fitting)[1]
    return f"{bad_numbers or difference_in_words(yours, right)}. {task.advice}"


def _difference(yours: Array, right: Array) -> Array:
    apart = far_apart(yours, right)[..., None]
    faded = 170 + right.mean(axis=-1, keepdims=True).astype(int) // 3
    return np.where(apart, (204, 51, 17), faded)


@cache
def _prepared(exercise: str) -> tuple[Exercise, Array]:
    task = EXERCISES[exercise]()
    return task, as_bytes(task.show(task.right))


@cache
def _mistakes(exercise: str) -> list[tuple[str, Array]]:
    task, _ = _prepared(exercise)
    return [(message, as_bytes(task.show(answer))) for message, answer in task.mistakes]


def _share_apart(first: Array, second: Array) -> float:
    return float(far_apart(_blocks(first), _blocks(second)).mean())


def _blocks(picture: Array) -> Array:
    """Averaged as light, so that a sharp picture and a soft one of the same thing agree."""
    channels = [Image.fromarray(each) for each in np.moveaxis(as_light(picture), -1, 0)]
    light = np.dstack([np.asarray(each.reduce(BLOCK_PX)) for each in channels])
    return as_bytes(light)
