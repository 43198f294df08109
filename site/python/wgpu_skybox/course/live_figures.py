"""A page's live figures need no Python. For a cell that asks for one, page.diagrams has a still."""

from collections.abc import Callable

from .display import Picture


def by_name() -> dict[str, Callable[..., Picture]]:
    return {}
