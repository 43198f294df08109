"""The usual 360° panorama: columns are yaw, and rows are pitch."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from .band import Band


@dataclass(frozen=True)
class Equirect(Band):
    """With no arguments, it covers the whole sphere."""

    name = "equirect"

    def canvas_v(self, panorama_v: ArrayLike) -> Floats:
        return np.asarray(panorama_v, dtype=float)

    def panorama_v(self, canvas_v: ArrayLike) -> Floats:
        return np.asarray(canvas_v, dtype=float).clip(0, 1)

    def placed(self, aspect: float, span_deg: float | None = None) -> Self:
        """As for any band, but a picture that would reach past the poles is squeezed to fit."""
        band = super().placed(aspect, span_deg)
        return replace(band, top=0.0, height=1.0) if band.height > 1 else band

    def summary(self, width: int, height: int) -> str:
        return f"a {width}x{height} panorama"

    @property
    def gpano_share_of_turn(self) -> float:
        return self.width

    @property
    def note(self) -> str:
        return "" if self.is_whole else super().note  # a whole one is known by its shape

    @property
    def spot_function(self) -> str:
        return "whole_equirect_spot" if self == EQUIRECT else "equirect_spot"


EQUIRECT = Equirect()

DECLARES = [EQUIRECT]
