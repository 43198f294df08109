"""Saying in words how a wrong picture differs from the right one, when its bug is not known."""

from collections.abc import Callable

import numpy as np
from PIL import Image

from .pixels import Array, Pixels, as_light

_NOTICEABLE_LEVELS = 16
BLOCK_PX = 5  # pictures are compared in blocks, as GPUs differ in single pixels

_MOST_FLAT_COLORS = 8  # a picture with more is taken for a photograph
_ALIKE = 0.9  # the correlation above which two pictures show the same view
_TOO_MUCH = 1.08  # a size or a brightness is mentioned if it is off by this factor
_MOVED_SHARE = 0.015  # and a shape's place if it is off by this share of the picture
_SMALL_SHARE = 0.5  # of the picture; if less differs, its place is worth naming
_FAR_BELOW_BLACK = -1  # light that is only a little negative can be right, as in lesson 20

_TURNS: dict[str, Callable[[Array], Array]] = {
    "mirrored, left to right": lambda picture: picture[:, ::-1],
    "upside down": lambda picture: picture[::-1],
    "turned by half a turn, so both x and y have the wrong sign": lambda p: p[::-1, ::-1],
    "flipped about a diagonal, so two axes have changed places": lambda p: p.swapaxes(0, 1),
    "flipped about a diagonal, so two axes have changed places and signs": (
        lambda picture: picture[::-1, ::-1].swapaxes(0, 1)
    ),
    "turned a quarter turn anticlockwise": np.rot90,
    "turned a quarter turn clockwise": lambda picture: np.rot90(picture, -1),
}


def difference_in_words(yours: Array, right: Array) -> str:
    """Both are sRGB bytes of one shape. The most telling description that fits is returned."""
    for describe in (_one_color, _turned, _drawn_shapes, _brightness):
        if words := describe(yours, right):
            return words
    return _region(yours, right)


def impossible_light(pixels: Pixels) -> str:
    """Such numbers are drawn as black, so a description of the picture would mislead."""
    light = np.asarray(pixels)
    if np.isnan(light).any():
        return "some of your numbers are NaN, as from 0 / 0 or the root of a negative number"
    if light.min() < _FAR_BELOW_BLACK:
        return "some of your light is far below zero, so look for a wrong or missing minus sign"
    return ""


def far_apart(first: Array, second: Array) -> Array:
    return np.asarray(np.abs(first.astype(int) - second).max(axis=-1) > _NOTICEABLE_LEVELS)


def _one_color(yours: Array, right: Array) -> str:
    if far_apart(yours, yours[0, 0]).any():
        return ""
    if not far_apart(right, right[0, 0]).any():
        return f"your colour is {_light(yours[0, 0])}, and should be {_light(right[0, 0])}"
    if (right == yours[0, 0]).all(axis=-1).mean() > 0.25:
        return "only the background shows, so your shape is off the picture or has no area"
    return f"every pixel of yours has the same colour, {_light(yours[0, 0])}"


def _turned(yours: Array, right: Array) -> str:
    small_yours, small_right = _small(yours), _small(right)
    as_it_is = far_apart(small_yours, small_right).mean()
    for words, turn in _TURNS.items():
        turned = _small(turn(right))
        if (
            turned.shape == small_yours.shape
            and far_apart(small_yours, turned).mean() < as_it_is / 4
        ):
            return f"your picture is the right one, but {words}"
    return ""


def _drawn_shapes(yours: Array, right: Array) -> str:
    """For a drawing in a few flat colours, describe its most colourful shape."""
    colors = np.unique(right[::4, ::4].reshape(-1, 3), axis=0)
    if not 1 < len(colors) <= _MOST_FLAT_COLORS:
        return ""
    border = np.concatenate([right[0], right[-1], right[:, 0], right[:, -1]])
    background, *others = sorted(colors, key=lambda color: far_apart(border, color).sum())
    color = max(others, key=np.ptp)  # a grey shape only shows where the subject began
    wanted, found = ~far_apart(right, color), ~far_apart(yours, color)
    if not found.any():
        drawn = np.all([far_apart(yours, each) for each in (background, *others)], axis=0)
        if not drawn.any():
            return "your shape is missing; it may be off the picture, or have no area"
        used = np.median(yours[drawn], axis=0).astype(np.uint8)
        words = f"your shape's colour is {_light(used)}, and should be {_light(color)}"
        outline = _outline_faults(drawn, wanted)
        return f"{words}. It is also {outline}" if outline else words
    if outline := _outline_faults(found, wanted):
        return f"your shape is {outline}"
    return "your shape has the right size and place, but another outline"


def _outline_faults(found: Array, wanted: Array) -> str:
    sizes, places = _size_faults(found, wanted), _place_faults(found, wanted)
    if sizes and not _too(found.sum() / wanted.sum(), "small", "large"):
        sizes = ["turned or stretched the wrong way"]
    faults = [*sizes, *places]
    return f"{', '.join(faults[:-1])} and {faults[-1]}" if len(faults) > 1 else "".join(faults)


def _size_faults(found: Array, wanted: Array) -> list[str]:
    (height, width), (right_height, right_width) = (
        np.argwhere(mask).std(axis=0) + 1 for mask in (found, wanted)
    )
    across = _too(width / right_width, "narrow", "wide")
    down = _too(height / right_height, "short", "tall")
    both = {("too narrow", "too short"): "too small", ("too wide", "too tall"): "too large"}
    return [both[across, down]] if (across, down) in both else [*filter(None, (across, down))]


def _place_faults(found: Array, wanted: Array) -> list[str]:
    down, across = (
        np.argwhere(found).mean(axis=0) - np.argwhere(wanted).mean(axis=0)
    ) / found.shape
    faults = []
    if abs(across) > _MOVED_SHARE:
        faults.append(f"too far {'right' if across > 0 else 'left'}")
    if abs(down) > _MOVED_SHARE:
        faults.append(f"too {'low' if down > 0 else 'high'}")
    return faults


def _brightness(yours: Array, right: Array) -> str:
    differs = far_apart(_small(yours), _small(right))
    if differs.mean() < 0.1 or _likeness(yours, right) < _ALIKE:
        return ""
    ratios = as_light(yours).mean(axis=(0, 1)) / as_light(right).mean(axis=(0, 1)).clip(1e-6)
    if fault := _too(ratios.mean(), "dark", "bright"):
        return f"your picture shows the right thing, but is {fault}"
    if ratios.max() > _TOO_MUCH * ratios.min():
        tint = ("red", "green", "blue")[ratios.argmax()]
        return f"your picture shows the right thing, but is too {tint}"
    return ""


def _region(yours: Array, right: Array) -> str:
    differs = far_apart(_small(yours), _small(right))
    if not differs.any():
        return "your picture is close, and differs only in fine detail"
    if differs.mean() >= _SMALL_SHARE:
        return "most of your picture differs"
    row, column = (np.argwhere(differs).mean(axis=0) + 0.5) / differs.shape
    height = ("top", "", "bottom")[int(3 * row)]
    side = ("left", "", "right")[int(3 * column)]
    place = f"{height} {side}".strip() or "middle"
    return f"{differs.mean():.0%} of your picture differs, around its {place}"


def _too(ratio: float, less: str, more: str) -> str:
    if 1 / _TOO_MUCH < ratio < _TOO_MUCH:
        return ""
    return f"too {more if ratio > 1 else less}"


def _likeness(first: Array, second: Array) -> float:
    """The correlation of their greys, which is 1 if only brightness and contrast differ."""
    greys = [_small(each).mean(axis=-1).ravel() for each in (first, second)]
    one, other = (grey - grey.mean() for grey in greys)
    return float(one @ other / max(np.linalg.norm(one) * np.linalg.norm(other), 1e-6))


def _small(picture: Array) -> Array:
    return np.asarray(Image.fromarray(np.ascontiguousarray(picture)).reduce(BLOCK_PX))


def _light(color: Array) -> str:
    """As a shader would write it."""
    red, green, blue = as_light(color[None, None])[0, 0].tolist()
    return f"({round(red, 2):g}, {round(green, 2):g}, {round(blue, 2):g})"
