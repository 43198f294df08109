"""Light scattered and absorbed by clear air, tabulated for `air.wgsl`. Lengths are kilometres.

The model of the air, and the idea of isotropic multiple scattering, follow Hillaire,
"A Scalable and Production Ready Sky and Atmosphere Rendering Technique" (2020).
"""

import numpy as np
from numpy.typing import ArrayLike

from .coast import SEA_LEVEL
from .lighting import Lighting
from .mesh import UP, Floats, Indices, direction

EARTH_RADIUS_KM = 6360.0
REACH_KM = 600.0
WAVELENGTHS_NM = np.array([650, 545, 450])
RAYLEIGH_PER_KM = 0.013558 * (550 / WAVELENGTHS_NM) ** 4
OZONE_PER_KM = np.array([1.7, 1.8, 0.1]) * 1e-3  # Rough means over each colour's band.
AEROSOL_ASYMMETRY = 0.76
GROUND_ALBEDO = 0.15


class Atmosphere:
    def __init__(self, lighting: Lighting) -> None:
        self._lighting = lighting
        # In this module the sun stands at yaw 0.
        self._sun = direction(0, lighting.sun_pitch_deg)
        self._heights_km = 80 * np.linspace(0, 1, 64) ** 2
        self._sun_cosines = self._sun[1] + np.linspace(-0.1, 0.1, 129)
        self._sunlight = self._tabulate_sunlight()

    def sunlight_at(self, height_km: float) -> Floats:
        """Irradiance from the sun's disc, straight above the court."""
        return self._sunlight_at(_above_sea(height_km))

    def tables(self) -> tuple[Floats, Floats]:
        """Light added and fraction kept along rays from the eye.

        The axes are (cube root of distance, square root of pitch, yaw from the sun, rgb).
        """
        yaw, pitch = np.meshgrid(np.linspace(0, 180, 96), 90 * np.linspace(0, 1, 64) ** 2)
        rays = np.moveaxis(direction(yaw, pitch), 0, -1)
        added, kept = self._march(_above_sea(-SEA_LEVEL / 1000), rays, self._diffuse_light())
        return added * self._lighting.sky_gain, kept

    def _medium(self, points: Floats) -> tuple[Floats, Floats, Floats]:
        """Scattering by molecules, scattering by aerosols, and all extinction, per km."""
        height = np.maximum(_height_km(points), 0)[..., None]
        molecules = RAYLEIGH_PER_KM * np.exp(-height / 8)
        aerosols = self._lighting.haze_per_km * np.exp(-height / 1.2)
        ozone = OZONE_PER_KM * np.maximum(1 - np.abs(height - 25) / 15, 0)
        return molecules, aerosols, molecules + 1.11 * aerosols + ozone

    def _tabulate_sunlight(self) -> Floats:
        cosines = self._sun_cosines
        rays = np.column_stack([np.sqrt(1 - cosines**2), cosines, np.zeros_like(cosines)])
        middles, lengths = _segments(96)
        points = _above_sea(self._heights_km)[:, None] + middles[:, None, None, None] * rays
        depth = np.tensordot(lengths, self._medium(points)[2], 1)
        clears_earth = _height_km(points).min(axis=0)[..., None] > -0.01
        return np.asarray(np.exp(-depth) * clears_earth * self._lighting.sunlight)

    def _sunlight_at(self, points: Floats) -> Floats:
        cosine = points @ self._sun / np.linalg.norm(points, axis=-1)
        row, down = _bracket(_height_km(points), self._heights_km)
        column, across = _bracket(cosine, self._sun_cosines)
        table = self._sunlight
        upper = table[row, column] * (1 - across) + table[row, column + 1] * across
        lower = table[row + 1, column] * (1 - across) + table[row + 1, column + 1] * across
        return np.asarray(upper * (1 - down) + lower * down)

    def _diffuse_light(self) -> Floats:
        """Mean radiance of already scattered light, taken to be the same everywhere."""
        index = np.arange(256)
        pitch_deg = np.degrees(np.arcsin(1 - (index + 0.5) / 128))
        rays = direction(index * 137.508, pitch_deg).T  # A Fibonacci sphere.
        ground = GROUND_ALBEDO / np.pi * self.sunlight_at(0) * self._sun[1]
        diffuse = np.zeros(3)
        for _ in range(4):  # Each round adds an order of scattering.
            added, kept = self._march(_above_sea(4.0), rays, diffuse)
            diffuse = np.mean(added[-1] + kept[-1] * ground * (rays[:, 1:2] < 0), axis=0)
        return diffuse

    def _march(self, origin: Floats, rays: Floats, diffuse: Floats) -> tuple[Floats, Floats]:
        cosine, g = (rays @ self._sun)[..., None], AEROSOL_ASYMMETRY
        rayleigh_phase = 3 / (16 * np.pi) * (1 + cosine**2)
        aerosol_phase = (1 - g * g) / (4 * np.pi * (1 + g * g - 2 * g * cosine) ** 1.5)
        added, kept = [np.zeros(rays.shape)], [np.ones(rays.shape)]
        for middle, length in zip(*_segments(95), strict=True):
            points = origin + middle * rays
            molecules, aerosols, extinction = self._medium(points)
            towards_eye = molecules * rayleigh_phase + aerosols * aerosol_phase
            source = towards_eye * self._sunlight_at(points) + (molecules + aerosols) * diffuse
            stopped = -np.expm1(-extinction * length) * (_height_km(points) > 0)[..., None]
            added.append(added[-1] + kept[-1] * stopped * source / extinction)
            kept.append(kept[-1] * (1 - stopped))
        return np.array(added), np.array(kept)


def _above_sea(height_km: ArrayLike) -> Floats:
    """Points are measured from the centre of the Earth."""
    return np.asarray(np.multiply.outer(np.add(EARTH_RADIUS_KM, height_km), UP))


def _height_km(points: Floats) -> Floats:
    return np.asarray(np.linalg.norm(points, axis=-1) - EARTH_RADIUS_KM)


def _segments(count: int) -> tuple[Floats, Floats]:
    """Middles and lengths of the steps along a ray, which start short."""
    ends = REACH_KM * np.linspace(0, 1, count + 1) ** 3
    return (ends[1:] + ends[:-1]) / 2, np.diff(ends)


def _bracket(values: Floats, knots: Floats) -> tuple[Indices, Floats]:
    """The knot below each value, and the fraction of the way to the next."""
    place = np.interp(values, knots, np.arange(len(knots)))
    below = np.minimum(place.astype(np.intp), len(knots) - 2)
    return below, np.asarray(place - below)[..., None]
