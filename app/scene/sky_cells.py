"""The sky as many small lights, one for each texel: for the tracer to aim at, and for shadows."""

import math

import numpy as np

from ..arrays import Floats
from ..color import LUMINANCE
from ..directions import normalized
from .daylight import Daylight, texel_directions
from .room import Room


class SkyCells:
    def __init__(
        self, faces: Floats, daylight: Daylight, has_ground: bool, room: Room | None = None
    ) -> None:
        """Make a light of each texel.

        With `has_ground`, the lower half is hidden and the sun that an 8-bit sky clipped is added.
        In a `room`, only the floor is hidden, and each light is where it lies on the walls.
        """
        self.size = faces.shape[1]
        self._directions, self._solid_angles = texel_directions(self.size)
        self._light = np.maximum(faces.reshape(-1, 3), 0)
        self._is_seen = (self._directions[:, 1] > 0) | (not has_ground)
        self._growth: Floats = np.ones(len(self._light))  # how much larger each looks from below
        if room:
            self._directions, self._growth = room.from_the_floor(self._directions)
            self._is_seen = self._growth > 0
        elif has_ground and daylight.added_sun.any():
            nearness = self._directions @ daylight.to_sun
            lobe = np.exp((nearness - nearness.max()) * 2 / daylight.sun_radius_rad**2)
            self._light += np.outer(
                lobe * math.pi / (lobe @ self._solid_angles), daylight.added_sun
            )

    @property
    def open_ground_light(self) -> Floats:
        """The radiance of white, matte ground where there is no shadow."""
        light: Floats = np.maximum(self._facing_up() @ self._light / math.pi, 1e-12)
        return light

    def sampling_table(self) -> Floats:
        """Return the table with which shaders/trace/sky.wgsl importance-samples the sky.

        It is (6 × size, size + 1, 4), with the faces one below the other. Each cell has its colour,
        and the cumulative probability along its row. The extra column has the cumulative
        probability of the rows.
        """
        luminance = self._light @ LUMINANCE * self._is_seen
        # Favour the bright cells, as rays sampled from the material find the dim ones well enough
        # (Karlík and others, "MIS Compensation"). A small minimum keeps every sum above zero.
        mean = np.average(luminance, weights=self._solid_angles)
        worth = np.maximum(luminance - mean / 2, 0) + mean / 1000 + 1e-20
        along_rows = np.cumsum((worth * self._solid_angles).reshape(-1, self.size), axis=1)
        down_rows = np.cumsum(along_rows[:, -1])
        table = np.zeros((6 * self.size, self.size + 1, 4), np.float32)
        table[:, :-1, :3] = self._light.reshape(-1, self.size, 3)
        table[:, :-1, 3] = along_rows / along_rows[:, -1:]
        table[:, -1, 3] = down_rows / down_rows[-1]
        return table

    def shadow_lights(self, count: int) -> tuple[Floats, Floats]:
        """Return at most `count` directions, and each one's share of the light on the ground.

        The upper sky is halved again and again (after Debevec, "A Median Cut Algorithm for Light
        Probe Sampling"): by light, for a sharp sun, and by area, for a smooth shade around it.
        """
        above = self._facing_up() > 0
        directions, areas = self._directions[above], self._facing_up()[above]
        shares = self._light[above] * areas[:, None] / (math.pi * self.open_ground_light)
        power = shares @ LUMINANCE + 1e-12
        worth = power + 3 * areas / areas.sum()
        groups = [np.arange(len(areas))]
        for _ in range(count.bit_length() - 1):
            groups = [half for cells in groups for half in _halves(cells, directions, worth)]
        centres = normalized([power[cells] @ directions[cells] for cells in groups])
        return centres, np.array([shares[cells].sum(axis=0) for cells in groups])

    def _facing_up(self) -> Floats:
        areas: Floats = self._solid_angles * self._growth * np.maximum(self._directions[:, 1], 0)
        return areas


def _halves(cells: np.ndarray, directions: Floats, worth: Floats) -> list[np.ndarray]:
    if len(cells) == 1:
        return [cells]
    longest = np.ptp(directions[cells], axis=0).argmax()
    cells = cells[np.argsort(directions[cells, longest], kind="stable")]
    middle = np.searchsorted(np.cumsum(worth[cells]), worth[cells].sum() / 2)
    return np.split(cells, [min(max(int(middle), 1), len(cells) - 1)])
