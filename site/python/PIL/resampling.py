"""Changing an image's size, with the filters that Pillow's manual describes."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def _cubic(x: Array) -> Array:
    """Keys's cubic, with a = −0.5."""
    x = np.abs(x)
    return np.where(x < 1, (1.5 * x - 2.5) * x * x + 1, ((2.5 - 0.5 * x) * x - 4) * x + 2)


# Each filter's radius in pixels, and its weights within that.
_FILTERS: dict[str, tuple[float, Any]] = {
    "BOX": (0.5, lambda x: x > -0.5),
    "BILINEAR": (1, lambda x: 1 - np.abs(x)),
    "BICUBIC": (2, _cubic),
    "LANCZOS": (3, lambda x: np.sinc(x) * np.sinc(x / 3)),
}


def resized(pixels: Array, size: tuple[int, int], filter_name: str) -> Array:
    width, height = size
    columns_first = _with_height(pixels, height, filter_name).swapaxes(0, 1)
    return _with_height(columns_first, width, filter_name).swapaxes(0, 1)


def block_means(pixels: Array, side: int) -> Array:
    """The mean of each square of pixels. Those at the right and the bottom may be cut short."""
    return _row_means(_row_means(pixels, side).swapaxes(0, 1), side).swapaxes(0, 1)


def _row_means(pixels: Array, count: int) -> Array:
    sums = pixels[::count].astype(np.float32)
    for first in range(1, count):
        rows = pixels[first::count]
        sums[: len(rows)] += rows
    sums[:-1] /= count
    sums[-1] /= len(pixels) - count * (len(sums) - 1)
    return sums


def _with_height(pixels: Array, height: int, filter_name: str) -> Array:
    centres = (np.arange(height) + 0.5) * (len(pixels) / height)
    if filter_name == "NEAREST":
        return np.asarray(pixels[centres.astype(int)], np.float32)
    radius, weights_at = _FILTERS[filter_name]
    stretch = max(len(pixels) / height, 1)  # when shrinking, the filter widens to miss no pixel
    reach = radius * stretch
    rows = np.floor(centres - reach + 0.5).astype(int) + np.arange(np.ceil(2 * reach))[:, None]
    offsets = (rows + 0.5 - centres) / stretch
    weights = weights_at(offsets) * (offsets <= radius) * (rows >= 0) * (rows < len(pixels))
    weights = (weights / weights.sum(axis=0)).astype(np.float32)
    result = np.zeros((height, *pixels.shape[1:]), np.float32)
    for each_rows, each_weights in zip(rows.astype(int), weights, strict=True):
        taken = pixels[each_rows.clip(0, len(pixels) - 1)]
        result += taken * each_weights.reshape(-1, *[1] * (pixels.ndim - 1))
    return result
