"""The GGX microfacet model, as the tables that the shaders use. α is the roughness squared."""

import itertools
import math
from functools import cache

import numpy as np

from ..arrays import Floats


def lobe_taps(roughness: float, source_size: int, around: int) -> Floats:
    """Return samples (taps) of the reflection lobe, as rows of (x, y, z, weight, mip level).

    The lobe is about +Z, for a head-on view. Taps lie on rings, `around` to a ring in the lobe's
    tail and closer together towards its peak. Each covers a roughly square patch. Random taps would
    leave bright specks (fireflies) around a sun.
    """
    alpha = max(roughness**2, 1e-4)

    def patch_rad(radius: float) -> float:
        return math.tau / around * math.hypot(radius, min(alpha, 0.7))

    edges = [0.0]
    while edges[-1] < math.pi / 2:
        edges.append(min(edges[-1] + patch_rad(edges[-1]), math.pi / 2))

    taps = []
    for ring, (inner, outer) in enumerate(itertools.pairwise(edges)):
        angles = inner + (outer - inner) * (np.arange(16) + 0.5) / 16
        distribution = 1 / (np.cos(angles / 2) ** 2 * (alpha**2 - 1) + 1) ** 2
        density = distribution * np.cos(angles) * np.sin(angles) * (outer - inner)
        radius = float(np.average(angles, weights=density))
        count = math.ceil(math.tau * math.sin(radius) / patch_rad(radius))
        level = math.log2(patch_rad(radius) * source_size / 1.8)
        for turn in math.tau / count * (np.arange(count) + ring / 2):
            x, y = math.sin(radius) * math.cos(turn), math.sin(radius) * math.sin(turn)
            taps.append((x, y, math.cos(radius), density.sum() / count, level))
    table = np.array(taps)
    table[:, 3] /= table[:, 3].sum()
    return table


@cache
def split_sum_table(size: int = 32, samples: int = 1024) -> Floats:
    """Return the split-sum lookup table, as (size, size, 4): how GGX reflects a white sky.

    Rows are the roughness and columns are sqrt(n·v), both from 0 to 1. Of the channels x, y, z and
    w, a metal reflects `f0 * x + y` (Karis, "Real Shading in Unreal Engine 4") and a clear coat
    reflects `z`. The lobe's centre lies `w` of the way from the mirror direction to the normal.
    """
    steps = np.linspace(0, 1, size)
    alpha = np.maximum(steps[:, None, None] ** 2, 1e-4)
    n_v = np.clip(steps[None, :, None] ** 2, 1e-3, 0.9999)
    across_v = np.sqrt(1 - n_v**2)

    # The facets that the eye sees, as `visible_facet` in shaders/trace/ggx.wgsl picks them.
    length = np.hypot(alpha * across_v, n_v)
    z = 1 - (np.arange(samples) + 0.5) / samples * (1 + n_v / length)
    turn, ring = np.arange(samples) * math.pi * (3 - math.sqrt(5)), np.sqrt(1 - z * z)
    h_x = alpha * (ring * np.cos(turn) + alpha * across_v / length)
    h_y, h_z = alpha * ring * np.sin(turn), z + n_v / length
    h_x, h_z = np.array([h_x, h_z]) / np.sqrt(h_x**2 + h_y**2 + h_z**2)
    v_h = across_v * h_x + n_v * h_z
    across_l, n_l = 2 * v_h * h_x - across_v, np.maximum(2 * v_h * h_z - n_v, 0)

    unshadowed = 2 * n_l / (n_l + np.sqrt(alpha**2 + (1 - alpha**2) * n_l**2))  # Smith's G1
    grazing = (1 - v_h) ** 5
    shares = [(unshadowed * part).mean(-1) for part in (1 - grazing, grazing, coat_fresnel(v_h))]
    centre_rad = np.arctan2(-(unshadowed * across_l).sum(-1), (unshadowed * n_l).sum(-1))
    return np.stack([*shares, np.clip(1 - centre_rad / np.arccos(n_v[..., 0]), 0, 1)], axis=-1)


def coat_fresnel(cosine: Floats) -> Floats:
    """Return the Fresnel reflectance of a smooth clear coat with a refractive index of 1.5."""
    inside = np.sqrt(1.5**2 - 1 + cosine**2)
    s = (cosine - inside) / (cosine + inside)
    p = (1.5**2 * cosine - inside) / (1.5**2 * cosine + inside)
    share: Floats = (s * s + p * p) / 2
    return share


def mean_coat_share(roughness: float) -> float:
    """Return the fraction that a clear coat reflects of light coming evenly from all sides."""
    table = split_sum_table()[..., 2]
    steps = np.linspace(0, 1, len(table))
    weights = steps**3 * np.where(steps < 1, 1, 0.5)  # cos · d(cos), by the trapezoid rule
    return float(np.interp(roughness, steps, table @ weights / weights.sum()))
