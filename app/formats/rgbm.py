"""RGBM: HDR in four bytes, with alpha as a multiplier. No metadata marks a file as RGBM."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from ..arrays import Pixels
from ..base.errors import SkyError
from ..base.spelling import spelled
from ..color import from_linear
from .picture import Picture
from .pixels import bands

Formula = tuple[float, float]  # (scale, power): light = (rgb × alpha × scale) ** power


def decoded(picture: Picture, formula: Formula | None) -> Picture:
    """Decode RGBM to linear light. With no formula, or a scale of 0, return the picture as is."""
    if not formula or not formula[0]:
        return picture
    (scale, power), rgba_strips = formula, picture.rgba_strips
    if rgba_strips is None or not picture.has_8_bit_alpha:
        raise SkyError(
            f"{picture.name}: has no 8-bit alpha, so it cannot be RGBM; leave out {spelled('rgbm')}"
        )

    def strips() -> Iterator[Pixels]:
        for rgba in bands(rgba_strips()):
            product = rgba[..., :3].astype(np.float32) * rgba[..., 3:]
            yield from_linear((product * (scale / 255**2)) ** power, np.float32)

    metadata = picture.metadata | {"rgbm": f"(rgb * alpha * {scale:g}) ^ {power:g}"}
    light = replace(picture, dtype=np.dtype(np.float32), strips=strips, metadata=metadata)
    return replace(light, rgba_strips=None, stored=None)


def what_alpha_holds(pictures: Sequence[Picture]) -> Literal["rgbm", "layer"] | None:
    """Tell whether 8-bit alpha looks like RGBM, or like a layer that is mostly transparent."""
    if not all(picture.has_8_bit_alpha for picture in pictures):
        return None
    samples = [_sample(pictures[0])]
    if not len(samples[0]):
        return None
    texels = np.concatenate(samples + [_sample(each) for each in pictures[1:]])
    alpha = texels[:, 3]
    if alpha.min() == alpha.max():  # constant alpha means nothing: some writers leave it at 0
        return None
    if _looks_encoded(texels[alpha > 0]):
        return "rgbm"
    # Over half, as half of an ordinary cross layout may be transparent.
    return "layer" if (alpha < 230).mean() > 0.6 else None


def warning(name: str) -> str:
    """Return the warning for a file that looks like RGBM.

    It is decoded only on request, because the pixels do not reveal its scale and power.
    """
    return (
        f"{name}: looks like RGBM, whose alpha holds the brightness, and was read as plain colour; "
        f"decode it with {spelled('rgbm', 8)} (PlayCanvas), {spelled('rgbm', 16)} (Filament) or "
        f"{spelled('rgbm', '16,1')} (three.js), or keep it so with {spelled('rgbm', 0)}"
    )


def _sample(picture: Picture) -> Pixels:
    """Return RGBA texels from all over the picture, or an empty array if its top is opaque."""
    assert picture.rgba_strips
    step = max(picture.width, picture.height) // 128 + 1
    parts: list[Pixels] = []
    for strip in picture.rgba_strips():
        texels = strip[::step, ::step].reshape(-1, 4)
        if not parts and (texels[:, 3] == 255).all():
            return texels[:0]  # stop early, to avoid decoding an opaque picture twice
        parts.append(texels)
    return np.concatenate(parts)


def _looks_encoded(texels: Pixels) -> bool:
    """Tell whether RGBA texels look like RGBM.

    An encoder picks the smallest alpha that works, so the largest colour channel is near 255. That
    does not hold where alpha is clamped to its minimum or to 255, so those texels are ignored.
    """
    alpha, largest = texels[:, 3].astype(float), texels[:, :3].max(axis=1)
    telling = (alpha > alpha.min()) & (alpha < 255)
    if telling.mean() < 0.05 or (alpha == 255).mean() > 0.5:
        return False
    alpha, largest = alpha[telling], largest[telling]
    is_full = largest >= 255 * (alpha - 1) / alpha - 12  # with room for block compression
    # A layer of white clouds passes that test too. But it has few colours, or its largest channel
    # is nearly always 255, whereas RGBM's rounding often leaves it a little lower.
    has_rounding = (largest < 255).mean() > 0.2 and len(np.unique(texels[telling, :3], axis=0)) > 16
    return bool(is_full.mean() > 0.95 and has_rounding)
