"""Diagrams by name, and plain graphs. matplotlib is imported when the first one is drawn."""

import logging
from collections.abc import Callable, Mapping

from numpy.typing import ArrayLike

from .display import Picture

# It announces the building of its font cache, which would land in a lesson's first output.
logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)


def diagram(name: str, /, **values: float) -> Picture:
    """One of the lessons' drawings. A few take numbers, as in `diagram("snell", ior=1.33)`."""
    known = all_diagrams()
    if name not in known:
        raise ValueError(f"there is no diagram called {name!r}; try {', '.join(known)}")
    return known[name](**values)


def all_diagrams() -> dict[str, Callable[..., Picture]]:
    from . import core_diagrams, gpu_diagrams, later_diagrams, live_figures

    drawings = (*core_diagrams.ALL, *gpu_diagrams.ALL, *later_diagrams.ALL)
    drawn = {draw.__name__: draw for draw in drawings}
    return drawn | live_figures.by_name()


def graph(
    x: ArrayLike, curves: Mapping[str, ArrayLike], x_label: str, y_label: str, *, alt: str = ""
) -> Picture:
    """Named curves over one x axis."""
    from .sketch import plot

    return plot(x, curves, x_label, y_label, alt or f"{y_label} against {x_label}")
