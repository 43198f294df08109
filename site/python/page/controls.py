"""Sliders and live canvases, which the page calls back by number after their cell has ended."""

from collections.abc import Callable
from typing import Any

_listeners: list[Callable[[Any], object]] = []


def add(listener: Callable[[Any], object]) -> int:
    _listeners.append(listener)
    return len(_listeners) - 1


def use(number: int, news: Any) -> None:
    _listeners[number](news)
