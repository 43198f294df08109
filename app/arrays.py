"""Names for the kinds of numpy array that pass between modules."""

from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

# Vectors and matrices. A matrix multiplies column vectors: `clip_from_world @ point`.
Floats = NDArray[np.floating[Any]]

# (height, width, 3), top row first. uint8 and uint16 hold sRGB; float16 and float32 hold linear
# light, finite and never negative.
Pixels = NDArray[Any]

# Pixels may have a fourth channel, alpha, which is linear. It is
# "premultiplied" if the colours have been multiplied by it, as in OpenEXR.
Alpha = Literal["straight", "premultiplied"]
