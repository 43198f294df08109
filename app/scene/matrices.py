"""4×4 matrices that multiply column vectors, and quaternions as (x, y, z, w)."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats

Quaternion = tuple[float, float, float, float]


def perspective(fov_y_deg: float, aspect: float, near: float, far: float) -> Floats:
    """Return a projection that looks along −Z, with WebGPU's depth: 0 at `near`, 1 at `far`."""
    focal = 1 / math.tan(math.radians(fov_y_deg) / 2)
    depth = far / (near - far)
    return np.array(
        [[focal / aspect, 0, 0, 0], [0, focal, 0, 0], [0, 0, depth, depth * near], [0, 0, -1, 0]]
    )


def translation(offset: ArrayLike) -> Floats:
    matrix = np.eye(4)
    matrix[:3, 3] = offset
    return matrix


def without_translation(matrix: Floats) -> Floats:
    matrix = matrix.copy()
    matrix[:3, 3] = 0
    return matrix


def scaling(x: float, y: float, z: float) -> Floats:
    return np.diag([x, y, z, 1.0])


def rotation_x(angle_rad: float) -> Floats:
    c, s = math.cos(angle_rad), math.sin(angle_rad)
    return np.array([[1, 0, 0, 0], [0, c, -s, 0], [0, s, c, 0], [0, 0, 0, 1]])


def rotation_y(angle_rad: float) -> Floats:
    c, s = math.cos(angle_rad), math.sin(angle_rad)
    return np.array([[c, 0, s, 0], [0, 1, 0, 0], [-s, 0, c, 0], [0, 0, 0, 1]])


def quaternion_from_angles(yaw_deg: float, pitch_deg: float, roll_deg: float = 0.0) -> Quaternion:
    """Turn right by the yaw, then look up by the pitch, then tip the top right by the roll."""
    yaw, pitch, roll = (math.radians(angle) / 2 for angle in (yaw_deg, pitch_deg, roll_deg))
    about_y = (0.0, -math.sin(yaw), 0.0, math.cos(yaw))
    about_x = (math.sin(pitch), 0.0, 0.0, math.cos(pitch))
    about_z = (0.0, 0.0, -math.sin(roll), math.cos(roll))
    return _product(_product(about_y, about_x), about_z)


def rotation_from_quaternion(quaternion: Quaternion) -> Floats:
    x, y, z, w = quaternion
    return np.array(
        [
            [1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w), 0],
            [2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w), 0],
            [2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y), 0],
            [0, 0, 0, 1],
        ]
    )


def _product(a: Quaternion, b: Quaternion) -> Quaternion:
    (ax, ay, az, aw), (bx, by, bz, bw) = a, b
    return (
        aw * bx + ax * bw + ay * bz - az * by,
        aw * by - ax * bz + ay * bw + az * bx,
        aw * bz + ax * by - ay * bx + az * bw,
        aw * bw - ax * bx - ay * by - az * bz,
    )


def turn_for(sky_rotation_deg: float) -> Floats:
    """Return the matrix that applies the sky's rotation to the camera and the models.

    Turning them left looks just like turning the sky right, and no shader needs to know about it.
    """
    return rotation_y(math.radians(sky_rotation_deg))
