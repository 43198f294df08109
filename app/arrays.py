"""Names for the kinds of numpy array that pass between modules."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# Vectors and matrices. A matrix multiplies column vectors: `clip_from_world @ point`.
Floats = NDArray[np.floating[Any]]

# (height, width, 3), top row first. uint8 and uint16 hold sRGB; float16 and float32 hold linear
# light, finite and never negative.
Pixels = NDArray[Any]
