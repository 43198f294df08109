"""The page's stand-in for Pillow resizes as Pillow does."""

import runpy
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

RESAMPLING = runpy.run_path(str(Path(__file__).parents[2] / "site/python/PIL/resampling.py"))
NOISE = np.random.default_rng(0).random((37, 50), np.float32)


@pytest.mark.parametrize("size", [(25, 18), (7, 11), (64, 80), (50, 37), (1, 1)])
@pytest.mark.parametrize("name", ["NEAREST", "BOX", "BILINEAR", "BICUBIC", "LANCZOS"])
def test_resize(name, size):
    expected = np.array(Image.fromarray(NOISE).resize(size, Image.Resampling[name]))
    assert RESAMPLING["resized"](NOISE, size, name) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("side", [1, 2, 5, 64])
def test_reduce(side):
    expected = np.array(Image.fromarray(NOISE).reduce(side))
    assert RESAMPLING["block_means"](NOISE, side) == pytest.approx(expected, abs=1e-5)
