"""Between stored pixel values and linear light (IEC 61966-2-1)."""

from functools import cache

import numpy as np
from numpy.typing import DTypeLike

from .arrays import Floats, Pixels

LUMINANCE = np.array([0.2126, 0.7152, 0.0722])  # of linear red, green and blue
FLOAT16_MAX = 65504.0
FLOAT32_LIMIT = 2.0**100  # leaves room to sum such values, and to expose them


def linear_from_srgb(srgb: Floats) -> Floats:
    return np.where(srgb <= 0.04045, srgb / 12.92, ((srgb + 0.055) / 1.055) ** 2.4)


def srgb_from_linear(linear: Floats) -> Floats:
    linear = np.clip(linear, 0.0, 1.0)
    return np.where(linear <= 0.0031308, linear * 12.92, 1.055 * linear ** (1 / 2.4) - 0.055)


def to_linear(pixels: Pixels) -> Floats:
    """Pixels of any depth as float32 linear light."""
    if pixels.dtype.kind == "f":
        return pixels.astype(np.float32, copy=False)
    linear: Floats = _decoding_table(np.iinfo(pixels.dtype).max)[pixels]
    return linear


def from_linear(linear: Floats, dtype: DTypeLike) -> Pixels:
    """Linear light as pixels of `dtype`. Integer depths clip at 1."""
    kind = np.dtype(dtype)
    if kind.kind == "f":
        limit = FLOAT16_MAX if kind == np.float16 else FLOAT32_LIMIT
        return np.clip(linear, 0.0, limit).astype(kind, copy=False)
    encoded: Pixels = np.rint(srgb_from_linear(linear) * np.iinfo(kind.name).max).astype(kind)
    return encoded


def with_depth(pixels: Pixels, dtype: DTypeLike) -> Pixels:
    """Return RGB or RGBA pixels in another dtype."""
    if pixels.dtype == dtype:
        return pixels
    colour = from_linear(to_linear(pixels[..., :3]), dtype)
    if pixels.shape[-1] == 3:
        return colour
    return np.concatenate([colour, alpha_with_depth(pixels[..., 3:], dtype)], axis=-1)


def alpha_with_depth(alpha: Pixels, dtype: DTypeLike) -> Pixels:
    """Return alpha in another dtype. Unlike colour, it is never encoded as sRGB."""
    kind = np.dtype(dtype)
    if alpha.dtype == kind and kind.kind == "u":
        return alpha
    share = np.nan_to_num(alpha.astype(np.float32) / opaque(alpha.dtype)).clip(0, 1)
    scaled: Pixels = (share if kind.kind == "f" else np.rint(share * opaque(kind))).astype(kind)
    return scaled


def opaque(dtype: DTypeLike) -> int:
    """Return the value of full alpha."""
    kind = np.dtype(dtype)
    return 1 if kind.kind == "f" else int(np.iinfo(kind.name).max)


@cache
def _decoding_table(white: int) -> Floats:
    return linear_from_srgb(np.arange(white + 1) / white).astype(np.float32)
