"""What a check knows about one exercise."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any


class Misfit(ValueError):
    """Raised by `show` for a fault that a picture would hide. Its words become the verdict."""


@dataclass(frozen=True)
class Exercise:
    """Answers are of the kind that the reader hands in: a picture, or what `show` makes one of."""

    right: Any
    mistakes: Sequence[tuple[str, Any]] = ()  # what to say, and the answer that this bug gives
    show: Callable[[Any], Any] = lambda picture: picture
    # The share of the picture that may differ. GPUs filter a photograph in slightly different ways.
    tolerance: float = 0.002
    advice: str = field(kw_only=True)  # what to check when no known mistake fits, with no full stop
