"""The drawings of the GPU's objects, and of what lies in their memory."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from .display import Picture
from .shapes import BLUE, FAINT, GREEN, INK, ORANGE, PALE_BLUE, PALE_ORANGE, square
from .sketch import arrow, finished, label, line, panels, shape

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Place = tuple[float, float]

_PALE_GREEN, _PALE_GREY, _DIM_INK = "#d5f0e6", "#f3f3f3", "#555555"
_KEPT, _PER_FRAME = (PALE_BLUE, BLUE), (PALE_ORANGE, ORANGE)  # a box's fill and edge
_NEW, _KNOWN = (_PALE_GREEN, GREEN), (_PALE_GREY, FAINT)
_BOX_HALF_SIZE = np.array([0.86, 0.33])
_FLOAT_BYTES = 4


def gpu_objects() -> Picture:
    (axes,) = panels((-1, 5, -0.85, 5.1), size=(5.6, 5.5))
    shape(axes, square() * (2.98, 2.4) + (2, 1.6), "none", FAINT, linestyle=":")
    label(axes, (2, 3.8), "the device provides all of these", _DIM_INK)
    _box(axes, (0, 4.7), "adapter", "one GPU", _KEPT)
    _box(axes, (2, 4.7), "device", "your connection to it", _KEPT)
    _box(axes, (0, 3.1), "shader module", "your WGSL, compiled", _KEPT)
    _box(axes, (0, 2.1), "pipeline", "shaders and rules", _KEPT)
    _box(axes, (4, 3.1), "texture", "the target's pixels", _KEPT)
    _box(axes, (4, 2.1), "view", "which part of them", _PER_FRAME)
    _box(axes, (2, 1.6), "render pass", "clear, then draw", _PER_FRAME)
    _box(axes, (2, 0.6), "encoder", "records the list", _PER_FRAME)
    _box(axes, (2, -0.4), "queue", "the GPU gets to work", _KEPT)
    _join(axes, (0, 4.7), (2, 4.7))
    arrow(axes, (2, 4.37), (2, 4), INK, 1.2)
    _join(axes, (0, 3.1), (0, 2.1))
    _join(axes, (4, 3.1), (4, 2.1))
    for x, side in ((0, -1), (4, 1)):
        line(axes, [(x, 1.77), (x, 1.6)], linewidth=1.2)
        arrow(axes, (x, 1.6), (2 + side * _BOX_HALF_SIZE[0], 1.6), INK, 1.2)
    label(axes, (0.3, 1.42), "how to draw", _DIM_INK)
    label(axes, (3.7, 1.42), "where to draw", _DIM_INK)
    _join(axes, (2, 1.6), (2, 0.6))
    _join(axes, (2, 0.6), (2, -0.4))
    label(axes, (-0.85, -0.25), "blue: made once", BLUE, ha="left")
    label(axes, (-0.85, -0.55), "orange: for each frame", ORANGE, ha="left")
    return finished(
        axes,
        "An adapter gives a device. A shader module goes into a pipeline, and a texture into a "
        "view. Both go into a render pass, which an encoder records for the queue",
    )


def gpu_resources() -> Picture:
    (axes,) = panels((-1, 5, -0.45, 3.5), size=(5.6, 3.7))
    _box(axes, (2, 3.1), "texture", "six layers of texels", _NEW)
    _box(axes, (2, 2.1), "view", "read them as a cube", _NEW)
    _box(axes, (4, 2.1), "sampler", "how to blend texels", _NEW)
    _box(axes, (2, 1.05), "bind group", "what shaders read", _NEW)
    _box(axes, (0, 0), "pipeline", "how to draw", _KNOWN)
    _box(axes, (2, 0), "render pass", "clear, then draw", _KNOWN)
    _box(axes, (4, 0), "the target's view", "where to draw", _KNOWN)
    _join(axes, (2, 3.1), (2, 2.1))
    _join(axes, (2, 2.1), (2, 1.05))
    _join(axes, (2, 1.05), (2, 0))
    _join(axes, (0, 0), (2, 0))
    _join(axes, (4, 0), (2, 0))
    for start, text in (((4, 1.77), "binding 1"), ((0, 0.33), "its layout")):
        side = np.sign(start[0] - 2)
        line(axes, [start, (start[0], 1.05)], linewidth=1.2)
        arrow(axes, (start[0], 1.05), (2 + side * _BOX_HALF_SIZE[0], 1.05), INK, 1.2)
        label(axes, (2 + 1.5 * side, 1.2), text, _DIM_INK)
    label(axes, (2.1, 1.58), "binding 0", _DIM_INK, ha="left")
    label(axes, (-0.85, 3.25), "green: new here", GREEN, ha="left")
    label(axes, (-0.85, 2.95), "grey: from lesson 1", _DIM_INK, ha="left")
    return finished(
        axes,
        "A texture goes into a view. The view and a sampler go into a bind group, which joins the "
        "pipeline and the target in a render pass",
    )


def vertex_bytes() -> Picture:
    """The first two vertices of lesson 8's cube."""
    floats = [1, -1, -1, 1, 0, 0, 1, 1, -1, 1, 0, 0]
    attributes = (("position", 0, PALE_BLUE, BLUE), ("normal", 12, PALE_ORANGE, ORANGE))
    stride = 24
    (axes,) = panels((-4.5, 51, -7.5, 13), size=(6, 2.3))
    for start in (0, stride):
        for location, (name, offset, fill, edge) in enumerate(attributes):
            middle = start + offset + 6
            shape(axes, square() * (6, 2) + (middle, 2), fill)
            label(axes, (middle, 7.2), name, edge, fontsize=11)
            label(axes, (middle, 5.3), f"@location({location})", edge, fontsize=9)
            label(axes, (start + offset, -1.5), str(start + offset), _DIM_INK)
        line(
            axes, [(start + 0.4, 8.6), (start + 0.4, 9.4), (start + 23.6, 9.4), (start + 23.6, 8.6)]
        )
        label(axes, (start + stride / 2, 11), f"vertex {start // stride}", fontsize=11)
    for index, value in enumerate(floats):
        centre = ((index + 0.5) * _FLOAT_BYTES, 2)
        shape(axes, square(_FLOAT_BYTES / 2) + centre, "none", INK)
        label(axes, centre, str(value).replace("-", "−"), fontsize=11)
    label(axes, (-1, -1.5), "byte", _DIM_INK, ha="right")
    label(axes, (48, -1.5), "48", _DIM_INK)
    label(axes, (49.8, 2), "…")
    arrow(axes, (0, -3.8), (12, -3.8), ORANGE)
    label(axes, (12.8, -3.8), "the normal's offset: 12", ORANGE, ha="left")
    arrow(axes, (0, -6.3), (stride, -6.3))
    label(axes, (stride + 0.8, -6.3), "the stride: 24", ha="left")
    return finished(axes, "Twelve floats in a row: a position and a normal, and again 24 bytes on")


def depth_texture() -> Picture:
    """A target of 5 × 4 pixels and its depths, as two squares are drawn."""
    rows, columns = np.indices((4, 5))
    steps = (  # each one's title, the pixels that it covers, its depth and its colour
        ("cleared", np.zeros((4, 5), bool), 1.0, _PALE_GREY),
        ("blue, at depth 0.4", (rows < 3) & (columns < 3), 0.4, BLUE),
        ("orange, at depth 0.7", (rows > 0) & (columns > 0), 0.7, ORANGE),
    )
    colors, depths = np.full((4, 5), _PALE_GREY), np.ones((4, 5))
    row = panels(*[(-1.4, 4.6, 8.2, -0.7)] * len(steps), size=(6.2, 3.4))
    for axes, (title, is_covered, depth, color) in zip(row, steps, strict=True):
        wins = is_covered & (depth < depths)
        colors[wins], depths[wins] = color, depth
        for y, x in np.ndindex(depths.shape):
            in_target, in_depths = np.array([(x, y), (x, y + 4.6)])
            grey = str(0.95 * depths[y, x])  # matplotlib takes a number in a string for a grey
            shape(axes, square(0.5) + in_target, str(colors[y, x]), "white")
            shape(axes, square(0.5) + in_depths, grey, "white")
            ink = "white" if depths[y, x] < 0.5 else INK
            label(axes, in_depths, f"{depths[y, x]:g}", ink, fontsize=9)
            if is_covered[y, x] and not wins[y, x]:
                label(axes, in_target, "×", "white", fontsize=13)
        axes.set_title(title, fontsize=11)
    label(row[0], (-1, 1.5), "the target", rotation=90)
    label(row[0], (-1, 6.1), "the depth texture", rotation=90)
    return finished(
        row[0],
        "A target above its depth texture, three times. All depths start at 1. A blue square "
        "writes 0.4. An orange one writes 0.7, but not where 0.4 is stored",
    )


def _box(axes: "Axes", centre: Place, name: str, job: str, colors: tuple[str, str]) -> None:
    shape(axes, square() * _BOX_HALF_SIZE + centre, *colors)
    label(axes, np.add(centre, (0, 0.12)), name, fontsize=11, fontweight="bold")
    label(axes, np.add(centre, (0, -0.15)), job, fontsize=9)


def _join(axes: "Axes", start: Place, end: Place) -> None:
    """An arrow from the edge of one box to the edge of the next, in its row or its column."""
    to_edge = np.sign(np.subtract(end, start)) * _BOX_HALF_SIZE
    arrow(axes, start + to_edge, end - to_edge, INK, 1.2)


ALL: tuple[Callable[..., Picture], ...] = (gpu_objects, gpu_resources, vertex_bytes, depth_texture)
