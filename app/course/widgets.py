"""Sliders that redraw a picture while they are dragged."""

import inspect
from collections.abc import Callable

from .display import Picture
from .frontend import Sliders
from .pixels import Row


def sliders(draw: Callable[..., Picture], /, **ranges: tuple[float, float, float]) -> Sliders:
    """A slider for each (lowest, highest, step), starting at the default that `draw` declares."""
    parameters = inspect.signature(draw).parameters
    if unknown := [name for name in ranges if name not in parameters]:
        raise TypeError(
            f"{draw.__name__} has no parameter called {unknown[0]}; "
            f"it has {', '.join(parameters) or 'none'}"
        )
    numbers = {}
    for name, (low, high, step) in ranges.items():
        default = parameters[name].default
        start = low if default is inspect.Parameter.empty else min(max(default, low), high)
        numbers[name] = {"value": start, "min": low, "max": high, "step": step}

    def drawn(**values: float) -> tuple[Row, str]:
        picture = draw(**values)
        if not isinstance(picture, Picture):
            raise TypeError(f"{draw.__name__} must end in `return pictures(...)`, for the sliders")
        return picture.rows[0], picture.alt

    return Sliders(drawn, numbers)
