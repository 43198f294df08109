"""A camera: where it stands, which way it looks, and how much it sees."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats
from . import matrices

NEAR = 0.1


@dataclass(frozen=True, eq=False)
class Camera:
    world_from_view: Floats  # the camera looks along its own −Z, with +Y up
    fov_y_deg: float = 60.0
    aspect: float = 16 / 9
    far: float = 10.0
    projection: str = "perspective"

    @property
    def eye(self) -> Floats:
        return self.world_from_view[:3, 3]

    @property
    def view_from_world(self) -> Floats:
        return np.linalg.inv(self.world_from_view)

    @property
    def clip_from_view(self) -> Floats:
        return matrices.perspective(self.fov_y_deg, self.aspect, NEAR, self.far)

    def moved(self, transform: Floats) -> "Camera":
        return replace(self, world_from_view=transform @ self.world_from_view)


def orbit_pose(yaw_deg: float, pitch_deg: float, roll_deg: float, distance: float) -> Floats:
    """Return `world_from_view` for a camera that looks at the origin from `distance`."""
    orientation = matrices.quaternion_from_angles(yaw_deg, pitch_deg, roll_deg)
    pose = matrices.rotation_from_quaternion(orientation)
    pose[:3, 3] = distance * pose[:3, 2]
    return pose


def angles_from_direction(direction: Floats) -> tuple[float, float]:
    """Return the yaw and pitch, in degrees, that look along `direction`."""
    x, y, z = direction
    return math.degrees(math.atan2(x, -z)), math.degrees(math.atan2(y, math.hypot(x, z)))


def wrapped(angle_deg: float) -> float:
    """Return the same angle, within ±180°."""
    return (angle_deg + 180) % 360 - 180
