"""The pixels that lessons hand in, as sRGB bytes or as linear light."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

Array = NDArray[Any]
Pixels = Array | Image.Image  # bytes are sRGB, and floats are linear light
Row = Mapping[str, Array]  # sRGB bytes, side by side, by their captions; a diagram's caption is ""


def as_bytes(pixels: Pixels) -> Array:
    """sRGB bytes of shape (height, width, 3)."""
    array = np.asarray(pixels.convert("RGB") if isinstance(pixels, Image.Image) else pixels)
    if array.ndim == 2:
        array = np.dstack([array] * 3)
    if array.ndim != 3 or array.shape[2] not in (3, 4):
        raise ValueError(f"a picture has the shape (height, width, 3 or 4), not {array.shape}")
    rgb = array[..., :3]
    if rgb.dtype.kind in "ui":
        return rgb.clip(0, 255).astype(np.uint8)
    light = np.nan_to_num(rgb.astype(np.float32)).clip(0, 1)
    srgb = np.where(light <= 0.0031308, light * 12.92, 1.055 * light ** (1 / 2.4) - 0.055)
    encoded: Array = np.rint(255 * srgb).astype(np.uint8)
    return encoded


def as_light(pixels: Pixels) -> Array:
    srgb = as_bytes(pixels) / np.float32(255)
    return np.where(srgb <= 0.04045, srgb / 12.92, ((srgb + 0.055) / 1.055) ** 2.4)
