"""Small operations on pixel arrays: channels, range, depth and size."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice

import numpy as np
from numpy.typing import DTypeLike
from PIL import Image

from ..arrays import Floats, Pixels
from ..color import FLOAT16_MAX, FLOAT32_LIMIT, alpha_with_depth, from_linear, to_linear, with_depth

STRIP_ROWS = 256


def as_rgb(pixels: Pixels) -> Pixels:
    """Return RGB pixels: repeat a grey channel three times, and drop any alpha."""
    if pixels.ndim == 2:
        pixels = pixels[..., np.newaxis]
    return pixels[..., :3] if pixels.shape[-1] >= 3 else np.repeat(pixels[..., :1], 3, axis=-1)


def bands(strips: Iterable[Pixels]) -> Iterator[Pixels]:
    for strip in strips:
        for top in range(0, len(strip), STRIP_ROWS):
            yield strip[top : top + STRIP_ROWS]


def turned(stored: Pixels, exif_orientation: int) -> Pixels:
    down = -1 if exif_orientation in (3, 4, 7, 8) else 1
    across = -1 if exif_orientation in (2, 3, 6, 7) else 1
    return (stored.swapaxes(0, 1) if exif_orientation >= 5 else stored)[::down, ::across]


def cleaned(pixels: Pixels, warn: Callable[[str], None]) -> Pixels:
    """Return float pixels made finite and non-negative. Integer pixels are unchanged.

    A single NaN or infinity would spread when the sky is filtered.
    """
    if pixels.dtype.kind != "f":
        return pixels
    with np.errstate(invalid="ignore", over="ignore"):
        wide = pixels.astype(np.float32, copy=False)  # numpy is slow at float16 arithmetic
        darkest, brightest = wide.min(), wide.max()
        if darkest >= 0 and brightest <= FLOAT32_LIMIT:
            return pixels
        # Small negative values are normal after lossy EXR compression, so they get no warning.
        if not (np.isfinite(darkest) and np.isfinite(brightest)):
            warn("has NaN or infinite values; NaN became 0, and infinity 65504")
            wide = np.nan_to_num(wide, posinf=FLOAT16_MAX)
        elif brightest > FLOAT32_LIMIT:
            warn(f"has values above {FLOAT32_LIMIT:g}; they were clamped")
        clamped = np.where(wide > 0, np.minimum(wide, FLOAT32_LIMIT), 0)
    return clamped.astype(pixels.dtype, copy=False)


def as_rgba(pixels: Pixels) -> Pixels:
    """Return RGBA pixels: repeat a grey channel three times, and keep the alpha."""
    return pixels if pixels.shape[-1] == 4 else pixels[..., [0, 0, 0, 1]]


def joined_with_alpha(colours: Iterable[Pixels], rgba: Iterable[Pixels]) -> Iterator[Pixels]:
    """Yield each strip of `colours` with the alpha of the same rows of `rgba`.

    The two may be cut into strips at different rows.
    """
    alpha_rows = (row for strip in rgba for row in strip[..., 3:])
    for strip in bands(colours):
        alpha = np.array(list(islice(alpha_rows, len(strip))))
        yield np.concatenate([strip, alpha_with_depth(alpha, strip.dtype)], axis=-1)


def resized(pixels: Pixels, size: int, *, is_nearest: bool = False) -> Pixels:
    """Resize to `size` by `size` pixels, filtering in linear light, and weighted by any alpha."""
    if pixels.shape[:2] == (size, size):
        return pixels
    if is_nearest:
        rows, columns = (((np.arange(size) + 0.5) * n / size).astype(int) for n in pixels.shape[:2])
        chosen: Pixels = pixels[np.ix_(rows, columns)]
        return chosen

    def scaled(plane: Floats) -> Floats:
        image = Image.fromarray(np.ascontiguousarray(plane, np.float32))
        return np.asarray(image.resize((size, size), Image.Resampling.BILINEAR))

    result = np.empty((size, size, pixels.shape[2]), pixels.dtype)
    weights: Floats | float = 1.0
    total: Floats | float = 1.0
    if pixels.shape[2] == 4:
        weights = np.maximum(alpha_with_depth(pixels[..., 3], np.float32), 1e-12)
        total = scaled(weights)
        result[..., 3] = alpha_with_depth(total, pixels.dtype)
    for channel in range(3):
        light = scaled(to_linear(pixels[..., channel]) * weights) / total
        result[..., channel] = from_linear(light, pixels.dtype)
    return result


def as_cube_face(
    pixels: Pixels, size: int, dtype: DTypeLike, is_upper_half: bool, is_nearest: bool = False
) -> Pixels:
    """Return the pixels as a square face of this size and dtype.

    If the image is only the upper half of a face, its last row is repeated to fill the rest.
    """
    pixels = with_depth(pixels, dtype)
    if is_upper_half:
        pixels = np.pad(pixels, ((0, len(pixels)), (0, 0), (0, 0)), mode="edge")
    return resized(pixels, size, is_nearest=is_nearest)
