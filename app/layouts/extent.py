"""The part of the world that a picture covers, once its camera's tilt is undone."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..arrays import Floats
from ..directions import direction_from_panorama, panorama_from_direction
from .band import Band
from .layout import Lens

Pose: TypeAlias = tuple[float, float]  # a camera's pitch and roll in degrees, in GPano's sense
LEVEL_POSE = (0.0, 0.0)
_POLAR = (0.002, 0.998)  # a panorama's v, just short of each pole


@dataclass(frozen=True)
class Extent:
    """The smallest range of yaw and pitch that contains a picture."""

    yaw_deg: float  # of the centre
    width_deg: float
    top_deg: float
    bottom_deg: float


def canvas_from_world(pose_deg: Pose) -> Floats:
    """Return the matrix that rotates a world direction into the tilted camera's frame.

    By the GPano specification, a positive roll turns the horizon anticlockwise in the picture.
    """
    pitch_rad, roll_rad = map(math.radians, pose_deg)
    cos, sin = math.cos(pitch_rad), math.sin(pitch_rad)
    nose_up = np.array([[1, 0, 0], [0, cos, -sin], [0, sin, cos]])
    cos, sin = math.cos(roll_rad), math.sin(roll_rad)
    top_to_the_right = np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])
    world_from_canvas: Floats = nose_up @ top_to_the_right
    return world_from_canvas.T


def covers(lens: Lens, pose_deg: Pose, direction: ArrayLike) -> NDArray[np.bool_]:
    return lens.covers(np.asarray(direction) @ canvas_from_world(pose_deg).T)


@lru_cache(maxsize=16)
def extent_of(lens: Lens, pose_deg: Pose) -> Extent | None:
    """Return the range of yaw and pitch that a picture covers, or None for the whole sphere."""
    if lens.is_whole:
        return None
    if pose_deg == LEVEL_POSE and isinstance(lens, Band):
        centre_deg = (lens.left + lens.width / 2) % 1 * 360 - 180
        return Extent(0.0 if lens.width >= 1 else centre_deg, 360 * lens.width, *lens.pitches_deg)

    grid = np.stack(np.meshgrid(np.linspace(0, 1, 181), np.linspace(0, 1, 61)), axis=-1)
    seen = lens.direction_near(grid.reshape(-1, 2)) @ canvas_from_world(pose_deg)
    u, v = panorama_from_direction(seen).T
    has_zenith, has_nadir = covers(lens, pose_deg, [(0, 1, 0), (0, -1, 0)])
    top_deg = 90.0 if has_zenith else float(90 - 180 * v.min())
    bottom_deg = -90.0 if has_nadir else float(90 - 180 * v.max())
    if not isinstance(lens, Band):
        # A fisheye of 180° only touches the poles, so ask whether it reaches all round one.
        around = direction_from_panorama([[(turn / 8, row) for turn in range(8)] for row in _POLAR])
        has_zenith, has_nadir = map(np.all, covers(lens, pose_deg, around))
        u = u[(v > _POLAR[0]) & (v < _POLAR[1])] if not (has_zenith or has_nadir) else u

    # The widest gap between the sampled yaws is the part that the picture does not cover. A gap
    # under 3° is only the spacing of the samples.
    yaws_deg = np.sort(360 * u - 180)
    gaps_deg = np.diff(yaws_deg, append=yaws_deg[0] + 360)
    gap_deg, end_deg = float(gaps_deg.max()), float(yaws_deg[gaps_deg.argmax()])
    if has_zenith or has_nadir or gap_deg < 3:
        return Extent(0.0, 360.0, top_deg, bottom_deg)
    return Extent((end_deg + gap_deg / 2) % 360 - 180, 360 - gap_deg, top_deg, bottom_deg)
