"""Filling in the unknown parts of a sphere, smoothly, from the parts that are known.

This is Shepard's interpolation: each direction gets a mean of all the known light, weighted by
its nearness. Near a gap's edge that is the colour beside it, and further in it is a mean
of ever more of the edge. Distances are those on the sphere, so nothing pinches at the poles.
"""

import math
from functools import cache

import numpy as np

from ...arrays import Floats
from ...color import LUMINANCE

GRID_WIDTH, GRID_HEIGHT = 360, 180  # the fill is a whole panorama of this size

_POWER = 3  # with a higher one, each part of the edge would draw a wedge to the gap's centre
_BLUR_RAD = math.radians(3)  # nearer than this, the weight stops growing
_FAR_CHORD = 0.8  # past this, it dies away, so that the sky does not tint a patch in the ground
# The sun would flood the fill, so light is limited to a few times that of the bright sky.
_BRIGHT_QUANTILE, _MOST_TIMES_BRIGHT = 0.95, 4
# Overhead, what is darker than its surroundings is a branch or a wire, with the sky behind it. So
# it counts for less, by this power of its relative brightness. Each round leaves out more of it.
_BRANCH_POWER, _BRANCH_ROUNDS, _LEAST_BRANCH_SHARE = 6, 3, 0.3
_FROM_ZENITH_RAD = (np.arange(GRID_HEIGHT) + 0.5) * math.pi / GRID_HEIGHT


def smooth_fill(light: Floats, known: Floats) -> Floats:
    """Return linear light for every cell. `known` is from 0 to 1, and not 0 everywhere."""
    weights = known * np.sin(_FROM_ZENITH_RAD)[:, None]  # cells are smaller near the poles
    light = _without_sun(light, weights)
    luminance, overhead = light @ LUMINANCE, np.maximum(np.cos(_FROM_ZENITH_RAD), 0)[:, None]
    fill = _mean_by_distance(light, weights)
    for _ in range(_BRANCH_ROUNDS):
        around = fill @ LUMINANCE
        share = np.divide(luminance, around, out=np.ones_like(around), where=luminance < around)
        trust = np.maximum(share, _LEAST_BRANCH_SHARE) ** (_BRANCH_POWER * overhead)
        fill = _mean_by_distance(light, weights * trust)
    return fill


def smoothstep(share: Floats) -> Floats:
    """Rise from 0 to 1 as `share` does, with no corner at either end."""
    share = np.clip(share, 0, 1)
    eased: Floats = share**2 * (3 - 2 * share)
    return eased


def _mean_by_distance(light: Floats, weights: Floats) -> Floats:
    sums = _summed_by_distance(np.dstack([light * weights[..., None], weights]))
    means: Floats = np.maximum(sums[..., :3] / sums[..., 3:], 0)
    return means


def _without_sun(light: Floats, weights: Floats) -> Floats:
    luminance = light @ LUMINANCE
    bright = np.quantile(luminance, _BRIGHT_QUANTILE, weights=weights, method="inverted_cdf")
    limit = _MOST_TIMES_BRIGHT * bright
    gain = np.divide(limit, luminance, out=np.ones_like(luminance), where=luminance > limit)
    dimmed: Floats = light * gain[..., None]
    return dimmed


def _summed_by_distance(cells: Floats) -> Floats:
    """Return, for each cell, the sum of all cells times their weights as seen from there.

    Between two rows, the weight depends only on the difference in yaw. That makes the sum a
    convolution along the rows, which a Fourier transform turns into a product.
    """
    spectra = np.fft.rfft(cells, axis=1).swapaxes(0, 1)
    summed = _weight_spectra() @ spectra.real + 1j * (_weight_spectra() @ spectra.imag)
    sums: Floats = np.fft.irfft(summed.swapaxes(0, 1), GRID_WIDTH, axis=1)
    return sums


@cache
def _weight_spectra() -> Floats:
    """Return the weights between all rows, as (frequency, row, other row)."""
    heights, rings = np.cos(_FROM_ZENITH_RAD), np.sin(_FROM_ZENITH_RAD)
    yaw_cosines = np.cos(np.arange(GRID_WIDTH) * math.tau / GRID_WIDTH)
    spectra = np.empty((GRID_WIDTH // 2 + 1, GRID_HEIGHT, GRID_HEIGHT))
    for row in range(GRID_HEIGHT):
        cosines = heights[row] * heights + rings[row] * np.outer(yaw_cosines, rings)
        chords_squared = 2 - 2 * cosines
        weights = (chords_squared + _BLUR_RAD**2) ** (-_POWER / 2)
        weights *= np.exp(-chords_squared / _FAR_CHORD**2)
        spectra[:, row] = np.fft.rfft(weights, axis=0).real
    return spectra
