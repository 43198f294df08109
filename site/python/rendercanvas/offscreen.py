"""A canvas that keeps its frame in memory."""

import numpy as np
from numpy.typing import NDArray

from . import BaseRenderCanvas


class RenderCanvas(BaseRenderCanvas):
    def draw(self) -> NDArray[np.uint8]:
        return self._frame()
