"""A room: the sky laid on the inside of a box. Its twin is in shaders/scenes/projected_ground/."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from . import matrices

_CLEARANCE = 0.1  # between a camera and any wall


@dataclass(frozen=True)
class Room:
    """The box stands square in the world, and the sky turns inside it."""

    size: tuple[float, float, float]
    floor_y: float
    shot_height: float  # of the camera that took the sky, above the floor's centre
    sky_rotation_rad: float = 0.0

    @property
    def shot_from(self) -> Floats:
        return np.array([0, self.floor_y + self.shot_height, 0])

    @property
    def sky_from_world(self) -> Floats:
        return matrices.rotation_y(self.sky_rotation_rad)[:3, :3]

    def kept_inside(self, eye: Floats, towards_origin: bool) -> Floats:
        """Return the nearest place inside, or the place on the line from the eye to the origin."""
        lowest, highest = self._corners(_CLEARANCE)
        inside: Floats = eye.clip(lowest, highest)
        if not towards_origin:
            return inside
        # The floor only lifts the camera, as the ground does. A ceiling that leaves the origin
        # outside only lowers it, as the line to the origin would never enter the room.
        if eye[1] < lowest[1] or highest[1] <= 0:
            eye = np.array([eye[0], inside[1], eye[2]])
        shares = [inside[axis] / eye[axis] for axis in range(3) if eye[axis] != inside[axis]]
        inside = (eye * min(shares, default=1)).clip(lowest, highest)
        return inside

    def from_the_floor(self, directions: Floats) -> tuple[Floats, Floats]:
        """Return where each direction of the sky lies as seen from the floor's centre.

        Also return how much larger it looks from there. For the floor itself, that is 0.
        """
        in_world = directions @ self.sky_from_world
        walls = np.where(in_world > 0, *self._corners()[::-1])
        with np.errstate(divide="ignore"):
            reaches = np.abs((walls - self.shot_from) / in_world)
        axis, reach = reaches.argmin(axis=1), reaches.min(axis=1)
        offsets = in_world * reach[:, None] + (0, self.shot_height, 0)
        distance = np.linalg.norm(offsets, axis=1) + 1e-9

        # A patch of wall looks as large as its cosine over the square of its distance.
        rows = np.arange(len(axis))
        cosines = np.abs(offsets[rows, axis]) / distance / np.abs(in_world[rows, axis])
        is_floor = (axis == 1) & (in_world[:, 1] < 0)
        growth = np.where(is_floor, 0, cosines * (reach / distance) ** 2)
        return offsets / distance[:, None] @ self.sky_from_world.T, growth

    def _corners(self, inset: float = 0) -> tuple[Floats, Floats]:
        width, _, depth = self.size
        lowest = np.array([-width / 2, self.floor_y, -depth / 2])
        return lowest + inset, lowest + self.size - inset
