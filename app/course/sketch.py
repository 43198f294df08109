"""The diagrams' pen strokes, in matplotlib. The site has a module of the same name."""

# mypy: allow-untyped-calls

from collections.abc import Mapping
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from numpy.typing import ArrayLike
from PIL import Image

from .display import Picture
from .shapes import BLUE, GREEN, INK, ORANGE, RED, Limits, Points


def panels(*limits: Limits, size: tuple[float, float] = (8, 3.2)) -> list[Axes]:
    """Blank panels in a row, each with equal scales along x and y."""
    figure = Figure(figsize=size, layout="constrained")
    row = list(figure.subplots(1, len(limits), squeeze=False)[0])
    for axes, (left, right, bottom, top) in zip(row, limits, strict=True):
        axes.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
        axes.set_axis_off()
    return row


def finished(axes: Axes, alt: str) -> Picture:
    figure = axes.get_figure(root=True)
    assert figure is not None
    pixels, size = FigureCanvasAgg(figure).print_to_buffer()
    image = Image.frombytes("RGBA", size, pixels).convert("RGB")
    return Picture([{"": np.asarray(image)}], alt)


def line(axes: Axes, points: Points, color: str = INK, **style: Any) -> None:
    axes.plot(*np.array(points).T, color=color, **{"linewidth": 1.3, **style})


def shape(axes: Axes, points: Points, fill: str, edge: str = "none", **style: Any) -> None:
    axes.fill(*np.array(points).T, facecolor=fill, edgecolor=edge, **style)


def dot(axes: Axes, point: ArrayLike, color: str = INK) -> None:
    line(axes, [point], color, marker="o", zorder=5)


def arrow(
    axes: Axes, start: ArrayLike, end: ArrayLike, color: str = INK, width: float = 1.6
) -> None:
    style = {"arrowstyle": "-|>", "color": color, "lw": width, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", _pair(end), _pair(start), arrowprops=style, annotation_clip=False)


def label(axes: Axes, point: ArrayLike, text: str, color: str = INK, **style: Any) -> None:
    axes.text(*_pair(point), text, color=color, **{"ha": "center", "va": "center", **style})


def plot(
    x: ArrayLike, named: Mapping[str, ArrayLike], x_label: str, y_label: str, alt: str
) -> Picture:
    axes = Figure(figsize=(6.4, 3), layout="constrained").subplots()
    for (name, y), color in zip(named.items(), cycle((BLUE, ORANGE, GREEN, RED))):
        axes.plot(x, y, color=color, label=name)
    axes.set(xlabel=x_label, ylabel=y_label)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#eeeeee")
    axes.legend(frameon=False)
    return finished(axes, alt)


def _pair(point: ArrayLike) -> tuple[float, float]:
    x, y = np.asarray(point, dtype=float)
    return x, y
