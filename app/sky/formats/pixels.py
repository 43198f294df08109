"""Small operations on pixel arrays: channels, range, depth and size."""

from collections.abc import Callable

import numpy as np
from numpy.typing import DTypeLike
from PIL import Image

from ...arrays import Pixels
from ...color import FLOAT16_MAX, from_linear, to_linear


def as_rgb(pixels: Pixels) -> Pixels:
    """Spread grey over three channels, and drop alpha: nothing lies behind a sky."""
    if pixels.ndim == 2:
        pixels = pixels[..., np.newaxis]
    return pixels[..., :3] if pixels.shape[-1] >= 3 else np.repeat(pixels[..., :1], 3, axis=-1)


def cleaned(pixels: Pixels, warn: Callable[[str], None]) -> Pixels:
    """Floats within 0..65504. One NaN or infinity would spread over the sky when it is filtered."""
    if pixels.dtype.kind != "f":
        return pixels
    with np.errstate(invalid="ignore", over="ignore"):
        wide = pixels.astype(np.float32, copy=False)  # numpy is slow at float16 arithmetic
        darkest, brightest = wide.min(), wide.max()
        if darkest >= 0 and brightest <= FLOAT16_MAX:
            return pixels
        # Slight negatives are the ordinary noise of lossy EXR compression, and not worth a word.
        if not (np.isfinite(darkest) and np.isfinite(brightest)):
            warn("has NaN or infinite values; NaN became 0 and the rest was clamped to 0..65504")
        elif brightest > FLOAT16_MAX:
            warn("has values above 65504, the most that float16 holds; they were clamped")
        clamped = np.where(wide > 0, np.minimum(wide, FLOAT16_MAX), 0)
    return clamped.astype(pixels.dtype, copy=False)


def with_depth(pixels: Pixels, dtype: DTypeLike) -> Pixels:
    return pixels if pixels.dtype == dtype else from_linear(to_linear(pixels), dtype)


def resized(pixels: Pixels, size: int) -> Pixels:
    """A square of `size`, filtered in linear light."""
    if pixels.shape[:2] == (size, size):
        return pixels
    result = np.empty((size, size, 3), pixels.dtype)
    for channel in range(3):
        plane = Image.fromarray(np.ascontiguousarray(to_linear(pixels[..., channel])))
        plane = plane.resize((size, size), Image.Resampling.BILINEAR)
        result[..., channel] = from_linear(np.asarray(plane), pixels.dtype)
    return result
