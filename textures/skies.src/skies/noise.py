"""Tiling noise. The shaders look these volumes up, which is far cheaper than hashing."""

from itertools import product

import numpy as np

from .mesh import Floats

VOLUME_SIZE = 96


def smooth_volume() -> Floats:
    """Fractal noise of mean 0 and deviation 1, made by shaping the spectrum of white noise."""
    white = np.random.default_rng(1).normal(size=(VOLUME_SIZE,) * 3)
    axis = np.fft.fftfreq(VOLUME_SIZE, 1 / VOLUME_SIZE)
    cycles = np.linalg.norm(np.meshgrid(axis, axis, axis), axis=0)
    gain = (cycles >= 2) * np.maximum(cycles, 3) ** -2.1 * np.exp(-((cycles / 28) ** 2))
    volume = np.fft.ifftn(np.fft.fftn(white) * gain).real
    return np.asarray(volume / volume.std())


def billow_volume() -> Floats:
    """Heaps of round bumps, of mean 0 and deviation 1: octaves of Worley's cellular noise."""
    random = np.random.default_rng(2)
    volume = np.zeros((VOLUME_SIZE,) * 3)
    for cells, weight in ((6, 1.0), (12, 0.45), (24, 0.18)):
        seeds = random.random((3, cells, 1, cells, 1, cells, 1), np.float32)
        within = (np.arange(VOLUME_SIZE // cells, dtype=np.float32) + 0.5) * cells / VOLUME_SIZE
        point = np.array(np.meshgrid(within, within, within, indexing="ij"))
        nearest = np.full(volume.shape, np.inf)
        for step in product((-1, 0, 1), repeat=3):
            neighbour = np.roll(seeds, np.negative(step), axis=(1, 3, 5))
            offset = point - np.reshape(np.array(step, np.float32), (3, 1, 1, 1))
            squared = np.sum((neighbour - offset[:, None, :, None, :, None, :]) ** 2, axis=0)
            nearest = np.minimum(nearest, squared.reshape(volume.shape))
        volume -= weight * nearest
    return np.asarray((volume - volume.mean()) / volume.std())


def gradient_noise(points: Floats, seed: int) -> Floats:
    """Perlin's noise at (..., 2) points, roughly within -1..1."""
    angle = np.random.default_rng(seed).uniform(0, 2 * np.pi, (64, 64)).astype(np.float32)
    slope_x, slope_y = np.cos(angle), np.sin(angle)
    column, row = np.moveaxis(np.floor(points).astype(np.int32), -1, 0)
    x, y = np.moveaxis((points % 1).astype(np.float32), -1, 0)
    ease_x, ease_y = x * x * (3 - 2 * x), y * y * (3 - 2 * y)
    total = np.zeros_like(x)
    for i, j in product((0, 1), repeat=2):
        corner = (column + i) & 63, (row + j) & 63
        weight = (ease_x if i else 1 - ease_x) * (ease_y if j else 1 - ease_y)
        total += weight * (slope_x[corner] * (x - i) + slope_y[corner] * (y - j))
    return np.asarray(1.6 * total)
