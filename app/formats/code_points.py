"""Colour spaces given as ITU-T H.273 code points, as in PNG's cICP chunk, HEIC and AVIF."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..arrays import Floats, Pixels
from ..color import LUMINANCE, from_linear, linear_from_srgb
from .picture import Picture
from .pillow_reader import CodePoints
from .profiles import SRGB_CHROMATICITIES, srgb_from_primaries

_WHITE_NITS = 203  # HDR reference white by ITU-R BT.2408, which we map to 1.0
_PQ, _HLG = 16, 18
_D65 = (0.3127, 0.3290)
_PRIMARIES = {
    1: SRGB_CHROMATICITIES,
    2: SRGB_CHROMATICITIES,  # not stated
    5: (0.64, 0.33, 0.29, 0.60, 0.15, 0.06, *_D65),  # PAL
    6: (0.63, 0.34, 0.31, 0.595, 0.155, 0.07, *_D65),  # NTSC
    9: (0.708, 0.292, 0.170, 0.797, 0.131, 0.046, *_D65),  # BT.2020
    11: (0.68, 0.32, 0.265, 0.69, 0.15, 0.06, 0.314, 0.351),  # cinema's P3
    12: (0.68, 0.32, 0.265, 0.69, 0.15, 0.06, *_D65),  # Display P3
}


def _from_pq(signal: Floats) -> Floats:
    power = signal ** (32 / 2523)
    share = np.maximum(power - 107 / 128, 0) / (2413 / 128 - 2392 / 128 * power)
    light: Floats = share ** (8192 / 1305) * (10_000 / _WHITE_NITS)
    return light


def _from_hlg(signal: Floats) -> Floats:
    high = (np.exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12
    return np.where(signal <= 0.5, signal**2 / 3, high)


_CURVES: dict[int, tuple[str, Callable[[Floats], Floats]]] = {
    # Viewers treat the video transfer curves (BT.709 and the like) as sRGB in photos, so we do too.
    **dict.fromkeys((1, 2, 6, 13, 14, 15), ("sRGB", linear_from_srgb)),
    4: ("gamma 2.2", lambda signal: signal**2.2),
    5: ("gamma 2.8", lambda signal: signal**2.8),
    8: ("linear", lambda signal: signal),
    _PQ: ("PQ", _from_pq),
    _HLG: ("HLG", _from_hlg),
}


def with_code_points(picture: Picture, points: CodePoints) -> Picture:
    """Convert an integer picture to sRGB, or to linear floats if it is HDR (PQ or HLG)."""
    if points.primaries not in _PRIMARIES or points.transfer not in _CURVES:
        picture.warn(
            f"its colour space (primaries {points.primaries}, transfer {points.transfer}) is not "
            "known, so its colours are taken as sRGB; export it as sRGB or OpenEXR"
        )
        return picture
    name, curve = _CURVES[points.transfer]
    primaries = _PRIMARIES[points.primaries]
    if name == "sRGB" and primaries == SRGB_CHROMATICITIES and points.is_full_range:
        return picture

    white = np.iinfo(picture.dtype).max
    step = (white + 1) // 256
    black, span = (0, white) if points.is_full_range else (16 * step, 219 * step)
    table = curve(np.clip((np.arange(white + 1) - black) / span, 0, 1)).astype(np.float32)
    rows = srgb_from_primaries(primaries).T.astype(np.float32)
    is_hdr = points.transfer in (_PQ, _HLG)
    dtype = np.dtype(np.float16 if is_hdr else picture.dtype if name == "sRGB" else np.uint16)

    def convert(stored: Pixels) -> Pixels:
        light = table[stored] @ rows
        if points.transfer == _HLG:  # apply BT.2100's system gamma for a display of 1000 nits
            luminance = np.maximum(light @ LUMINANCE.astype(np.float32), 0)
            light *= (luminance**0.2 * (1000 / _WHITE_NITS))[..., np.newaxis]
        return from_linear(light, dtype)

    picture.metadata["color_space"] = f"{name}, with H.273 primaries {points.primaries}"
    return replace(picture.in_bands().mapped(convert), dtype=dtype)
