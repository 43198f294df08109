"""A photo of a mirror ball, which shows nearly every direction at once."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from .disc import Discs


@dataclass(frozen=True)
class MirrorBall(Discs):
    """A mirror sphere seen from far away at yaw 0. Its centre shows yaw 180, and its right +X."""

    name = "mirror-ball"

    def radius_from_angle(self, angle_rad: Floats) -> Floats:
        return np.sin(angle_rad / 2)  # the normal lies halfway between the eye and the light

    def angle_from_radius(self, radius: Floats) -> Floats:
        return 2 * np.arcsin(radius)


DECLARES = [MirrorBall()]
