"""The pen strokes of graphs, and of diagrams that take numbers, on a 2D canvas.

This takes the place of the module that uses matplotlib, which has no build for Pyodide on PyPI.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import cycle
from typing import Any

import js
import numpy as np
from numpy.typing import ArrayLike
from page import browser

from .display import Picture
from .pixels import Array
from .shapes import BLUE, GREEN, INK, ORANGE, RED, Limits, Points

_PX_PER_INCH, _PX_PER_POINT = 100, 100 / 72  # as matplotlib has them
_TITLE_PX, _GAP_PX = 26, 10
_DASHES = {"-": [], ":": [2, 3], "--": [7, 3]}


@dataclass
class Axes:
    """A part of the canvas that shows the coordinates within `limits`."""

    pen: Any  # the canvas's context
    limits: Limits
    box_px: Limits

    def pixels(self, points: Points | ArrayLike) -> Array:
        limits, box_px = np.reshape(self.limits, (2, 2)).T, np.reshape(self.box_px, (2, 2)).T
        shares = (np.asarray(points, float) - limits[0]) / (limits[1] - limits[0])
        return np.asarray(box_px[0] + shares * (box_px[1] - box_px[0]))

    def trace(self, points: Points) -> None:
        """Begin a path, and clip to the box until the pen is restored."""
        left, right, bottom, top = self.box_px
        self.pen.save()
        self.pen.beginPath()
        self.pen.rect(left, top, right - left, bottom - top)
        self.pen.clip()
        self.pen.beginPath()
        for x, y in self.pixels(points).tolist():
            self.pen.lineTo(x, y)

    def set_title(self, text: str, **_style: Any) -> None:
        left, right, _, top = self.box_px
        _write(self.pen, ((left + right) / 2, top - _TITLE_PX / 2), text)


def panels(*limits: Limits, size: tuple[float, float] = (8, 3.2)) -> list[Axes]:
    pen, row = _blank(size), []
    room = np.array([pen.canvas.width / len(limits), pen.canvas.height - _TITLE_PX])
    for index, each in enumerate(limits):
        spans = np.diff(np.reshape(each, (2, 2))).ravel()
        half_width, half_height = spans * ((room - _GAP_PX) / spans).min() / 2
        x, y = room * (index + 0.5, 0.5) + (0, _TITLE_PX)
        box_px = (x - half_width, x + half_width, y + half_height, y - half_height)
        row.append(Axes(pen, each, box_px))
    return row


def finished(axes: Axes, alt: str) -> Picture:
    return Picture([{"": browser.canvas_pixels(axes.pen)[..., :3]}], alt)


def line(
    axes: Axes, points: Points, color: str = INK, linewidth: float = 1.3, linestyle: str = "-"
) -> None:
    axes.trace(points)
    axes.pen.strokeStyle, axes.pen.lineWidth = color, linewidth * _PX_PER_POINT
    axes.pen.setLineDash(browser.javascript(_DASHES[linestyle]))
    axes.pen.stroke()
    axes.pen.restore()


def shape(axes: Axes, points: Points, fill: str, edge: str = "none") -> None:
    axes.trace(points)
    axes.pen.fillStyle = fill
    axes.pen.fill()
    axes.pen.restore()
    if edge != "none":
        line(axes, [*points, points[0]], edge, linewidth=1)


def dot(axes: Axes, point: ArrayLike, color: str = INK) -> None:
    axes.pen.fillStyle = color
    axes.pen.beginPath()
    axes.pen.arc(*axes.pixels(point).tolist(), 4, 0, 2 * np.pi)
    axes.pen.fill()


def arrow(
    axes: Axes, start: ArrayLike, end: ArrayLike, color: str = INK, width: float = 1.6
) -> None:
    along = np.subtract(end, start)
    along = along / np.linalg.norm(axes.pixels(end) - axes.pixels(start))  # one pixel long
    neck, across = end - 10 * along, 4 * np.array([-along[1], along[0]])
    line(axes, [start, neck], color, width)
    shape(axes, [end, neck + across, neck - across], color)


def label(axes: Axes, point: ArrayLike, text: str, color: str = INK, ha: str = "center") -> None:
    _write(axes.pen, axes.pixels(point), text, color, ha)


def plot(
    x: ArrayLike, named: Mapping[str, ArrayLike], x_label: str, y_label: str, alt: str
) -> Picture:
    pen = _blank((6.4, 3))
    curves = {name: np.column_stack([x, y]) for name, y in named.items()}
    points = np.concatenate(list(curves.values()))
    (left, right), (bottom, top) = (_padded_range(values) for values in points.T)
    axes = Axes(pen, (left, right, bottom, top), box_px=(70, 630, 252, 28))
    for tick in _ticks(left, right):
        line(axes, [(tick, bottom), (tick, top)], "#eeeeee", linewidth=0.8)
        _write(pen, axes.pixels((tick, bottom)) + np.array([0, 14]), f"{tick:zg}")
    for tick in _ticks(bottom, top):
        line(axes, [(left, tick), (right, tick)], "#eeeeee", linewidth=0.8)
        _write(pen, axes.pixels((left, tick)) - (8, 0), f"{tick:zg}", align="right")
    line(axes, [(left, top), (left, bottom), (right, bottom)])
    name_x_px = 74
    for (name, curve), color in zip(curves.items(), cycle((BLUE, ORANGE, GREEN, RED))):
        line(axes, curve, color, linewidth=1.5)
        _write(pen, (name_x_px, 12), f"— {name}", color, align="left")
        name_x_px += pen.measureText(f"— {name}").width + 20
    _write(pen, (350, 287), x_label)
    pen.rotate(-np.pi / 2)
    _write(pen, (-140, 12), y_label)
    return finished(axes, alt)


def _padded_range(values: Array) -> tuple[float, float]:
    finite = values[np.isfinite(values)]
    low, high = (finite.min(), finite.max()) if finite.size else (0, 1)
    margin = 0.05 * (high - low) or 0.5
    return low - margin, high + margin


def _ticks(low: float, high: float) -> Array:
    """At most eight round numbers."""
    power = 10 ** np.floor(np.log10((high - low) / 8))
    step = next(each * power for each in (1, 2, 5, 10) if (high - low) / (each * power) <= 8)
    return np.asarray(step * np.arange(np.ceil(low / step), np.floor(high / step) + 1))


def _blank(size_in: tuple[float, float]) -> Any:
    width, height = (round(_PX_PER_INCH * side) for side in size_in)
    pen = js.OffscreenCanvas.new(width, height).getContext("2d", willReadFrequently=True)
    pen.fillStyle = "white"
    pen.fillRect(0, 0, width, height)
    pen.font, pen.textBaseline, pen.lineJoin = "14px sans-serif", "middle", "round"
    return pen


def _write(
    pen: Any, place_px: ArrayLike, text: str, color: str = INK, align: str = "center"
) -> None:
    pen.fillStyle, pen.textAlign = color, align
    pen.fillText(text, *np.asarray(place_px, float).tolist())
