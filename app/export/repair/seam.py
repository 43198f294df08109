"""Blending the two ends of a panorama that goes right round, as its rows are read.

A difference in brightness or colour is evened out over a wide band. What is left, such as a hill
that ends at two heights, is cross-faded over a narrow one.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...arrays import Floats, Pixels
from ...color import from_linear, to_linear
from ...sky.model import Panorama, Sky
from .fill import smoothstep

# Broad differences are spread furthest. Spreading a fine one so far would draw a streak.
_REACHES_DEG = (11.5, 5.0)
_BLUR_PER_REACH = 0.25  # along the seam
_CROSS_FADE_DEG = 2.0
# A larger difference than this is one of things, such as a hill against the sky, and not one of
# exposure. Such rows count for little, or they would cast a glow on the rows around them.
_MOST_LOG_RATIO, _DISTRUST_POWER = math.log(3), 8
_DARK_SHARE = 0.02  # of the median light; below that, ratios are mostly noise
# Resizing or stitching often leaves a line in the outermost columns, so those are replaced.
_LINE_DEG, _LEAST_LINE_COLUMNS, _MOST_LINE_SHARE = 0.2, 3, 1 / 64
_MEASURED_COLUMNS = 3
_ROWS_AT_ONCE = 64


def joined_panorama(sky: Sky) -> Panorama | None:
    """Return the sky's picture, if that has two ends that join. A shader has no picture."""
    pixels = sky.pixels
    return (
        pixels if isinstance(pixels, Panorama) and pixels.lens.wraps and not sky.formula else None
    )


def with_seam_blended(panorama: Panorama) -> Panorama:
    """Return the panorama with its ends blended. Its first and last columns are read at once."""
    if panorama.width < 4 * _MEASURED_COLUMNS:
        return panorama
    blend = _Blend(panorama)

    def strips() -> Iterator[Pixels]:
        top = 0
        for strip in panorama.strips():
            for start in range(0, len(strip), _ROWS_AT_ONCE):
                rows = strip[start : start + _ROWS_AT_ONCE]
                yield blend.blended(rows, slice(top, top + len(rows)))
                top += len(rows)

    return replace(panorama, strips=strips)


class _Blend:
    def __init__(self, panorama: Panorama) -> None:
        width, height = panorama.width, panorama.height
        self._columns_per_deg = width / 360
        line_columns = max(round(_LINE_DEG * self._columns_per_deg), _LEAST_LINE_COLUMNS)
        self._line_columns = min(line_columns, int(_MOST_LINE_SHARE * width))

        # Near a pole, the same angle takes more columns.
        uv = np.stack([np.zeros(height), (np.arange(height) + 0.5) / height], axis=-1)
        heights = panorama.lens.direction_from_uv(uv)[:, 1]
        self._rings = np.sqrt(np.maximum(1 - heights**2, 1e-12))

        rows_per_deg = height / max(math.degrees(np.ptp(np.arcsin(heights))), 1)
        ratios, self._bands = self._log_ratios(panorama), []
        excess = np.maximum(np.abs(ratios).max(axis=1, keepdims=True) / _MOST_LOG_RATIO, 1)
        ratios, trust = ratios / excess, excess**-_DISTRUST_POWER
        for reach_deg in _REACHES_DEG:
            sigma_rows = _BLUR_PER_REACH * reach_deg * rows_per_deg
            band = _blurred(ratios * trust, sigma_rows) / _blurred(trust, sigma_rows)
            self._bands.append(band)
            ratios = ratios - band

    def blended(self, pixels: Pixels, rows: slice) -> Pixels:
        """Return a copy of these rows, blended."""
        is_near = self._falloff(rows, _REACHES_DEG[0], pixels.shape[1] // 2)[..., 0] > 0
        count = max(int(is_near.sum(axis=1).max()), self._line_columns + 1)
        result = pixels.copy()
        ends = result[:, :count], result[:, ::-1][:, :count]  # each runs away from the seam
        columns = np.arange(count)
        line = self._line_columns
        past_line = np.where(columns < line, np.minimum(2 * line - 1 - columns, count - 1), columns)
        for end in ends:
            end[:] = end[:, past_line]

        log_gain = sum(
            band[rows, None] / 2 * self._falloff(rows, reach_deg, count)
            for band, reach_deg in zip(self._bands, _REACHES_DEG, strict=True)
        )
        first = to_linear(ends[0][..., :3]) * np.exp(log_gain)
        last = to_linear(ends[1][..., :3]) / np.exp(log_gain)
        towards_last = (last - first) / 2 * self._falloff(rows, _CROSS_FADE_DEG, count)
        for end, light in zip(ends, (first + towards_last, last - towards_last), strict=True):
            colour = from_linear(light, pixels.dtype)
            np.copyto(end[..., :3], colour, where=is_near[:, :count, None])
        return result

    def _log_ratios(self, panorama: Panorama) -> Floats:
        """Return how much brighter each row's last columns are than its first, for each channel."""
        first = self._line_columns + np.arange(_MEASURED_COLUMNS)
        columns = np.stack([first, -1 - first])
        ends = np.concatenate([strip[:, columns, :3] for strip in panorama.strips()])
        light = to_linear(ends).mean(axis=2, dtype=float)
        light += max(_DARK_SHARE * float(np.median(light)), 1e-20)
        ratios: Floats = np.log(light[:, 1] / light[:, 0])
        return ratios

    def _falloff(self, rows: slice, reach_deg: float, count: int) -> Floats:
        """Return weights that fall from 1 at the seam to 0 at `reach_deg`, as (rows, count, 1)."""
        reach_columns = np.minimum(reach_deg / self._rings[rows], 180) * self._columns_per_deg
        return smoothstep(1 - (np.arange(count) + 0.5) / reach_columns[:, None])[..., None]


def _blurred(values: Floats, sigma: float) -> Floats:
    """Return each column under a Gaussian blur."""
    radius = math.ceil(3 * sigma)
    weights = np.exp(-0.5 * (np.arange(-radius, radius + 1) / sigma) ** 2)
    padded = np.pad(values, ((radius, radius), (0, 0)), mode="symmetric")
    return np.stack([np.convolve(each, weights / weights.sum(), "valid") for each in padded.T], -1)
