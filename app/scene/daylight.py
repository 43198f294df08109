"""How a sky lights a matte surface. Faces here are small, linear, and (6, size, size, 3)."""

import math
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Floats
from ..color import LUMINANCE
from ..directions import direction_from_face, texel_centres
from ..sky.sun import Sun

# The real spherical harmonics of bands 0 to 2 are these constants times `_polynomials`.
_BASIS = np.sqrt(np.array([1, 3, 3, 3, 15, 15, 5 / 4, 15, 15 / 4]) / (4 * math.pi))
_MAP_SIZE = 16  # of an irradiance map's faces
_SUMMED_SIZE = 32  # of the faces that are summed for it
# The sun's light is taken from a patch that holds its disc and its glare.
_LEAST_PATCH_DEG = 8.0
_PATCH_RADII = 1.3  # for a large sun, the patch's radius as a multiple of the sun's
_AROUND_DEG = 12.0  # the width of the ring that shows what the sky behind the sun is like
_ADDED_SUN_COLOR = np.array([1.35, 1.22, 1.0])
_ADDED_SUN_RADIUS_RAD = 0.04


@dataclass(frozen=True)
class Daylight:
    """A sky's light, split into a sun and the rest.

    Light is given as irradiance divided by π, which is the radiance of a white matte surface.
    The defaults are for a sky with no sun: one that gives no light, so its place does not matter.
    """

    irradiance_map: Floats  # faces of the light that the sky gives without its sun, by normal
    to_sun: Floats = field(default_factory=lambda: np.array([0.0, 1.0, 0.0]))
    sun: Floats = field(default_factory=lambda: np.zeros(3))
    # The part of `sun` that is a guess at what an 8-bit image clipped.
    added_sun: Floats = field(default_factory=lambda: np.zeros(3))
    sun_radius_rad: float = _ADDED_SUN_RADIUS_RAD
    sun_spread_rad: float = 0.0  # the mean angle of its light from its centre, glare included
    # The sun's light is whatever exceeds the `background` radiance within this angle of it.
    patch_deg: float = 0.0
    background: Floats = field(default_factory=lambda: np.zeros(3))

    def sky_light(self, normal: Floats) -> Floats:
        """Return the light without the sun's, from the map's texels nearest to `normal`."""
        nearness = texel_directions(_MAP_SIZE)[0] @ normal
        nearest = self.irradiance_map.reshape(-1, 3)[np.isclose(nearness, nearness.max())]
        light: Floats = nearest.mean(axis=0)
        return light


def harmonics(faces: Floats) -> Floats:
    """Return the radiance as (9, 3) spherical harmonic coefficients.

    Their order is 1, y, z, x, xy, yz, 3z² − 1, xz, x² − y².
    """
    directions, solid_angles = texel_directions(faces.shape[1])
    coefficients: Floats = (_polynomials(directions) * _BASIS).T @ (
        faces.reshape(-1, 3) * solid_angles[:, None]
    )
    return coefficients


def irradiance_faces(faces: Floats, size: int) -> Floats:
    """Return the irradiance divided by π, as faces of `size` texels.

    It is summed texel by texel, as spherical harmonics would show ringing opposite a strong sun.
    """
    directions, solid_angles = texel_directions(faces.shape[1])
    light = faces.reshape(-1, 3) * solid_angles[:, None] / math.pi
    normals, _ = texel_directions(size)
    rows = [np.maximum(part @ directions.T, 0) @ light for part in np.array_split(normals, 24)]
    return np.concatenate(rows).reshape(6, size, size, 3)


def analyse(faces: Floats, sun: Sun | None, is_hdr: bool) -> Daylight:
    """Split the sky's light into its `sun`, which glints and casts shadows, and the rest."""
    if sun is None:
        return Daylight(_irradiance_map(faces))
    directions, solid_angles = texel_directions(faces.shape[1])
    light = faces.reshape(-1, 3)
    apart_deg = np.degrees(np.arccos(np.clip(directions @ sun.direction, -1, 1)))
    patch_deg = max(_LEAST_PATCH_DEG, _PATCH_RADII * sun.radius_deg)
    is_around = (apart_deg > patch_deg) & (apart_deg < patch_deg + _AROUND_DEG)
    background = np.median(light[is_around], axis=0) if is_around.any() else light.max(axis=0)
    excess = np.maximum(light - background, 0) * (apart_deg <= patch_deg)[:, None]
    power = excess @ LUMINANCE * solid_angles
    # A disc's light lies on average two thirds of the way out. Large texels make it seem farther.
    is_disc = apart_deg < sun.radius_deg + math.degrees(2 / faces.shape[1])
    true_apart_deg = np.where(is_disc, 2 / 3 * sun.radius_deg, apart_deg)
    spread_deg = np.average(true_apart_deg, weights=power) if power.any() else 0.0

    added, radius_rad = np.zeros(3), math.radians(sun.radius_deg)
    if not is_hdr:
        # The image clips its sun to white. The darker the rest is, the more light was lost.
        luminance = light @ LUMINANCE
        contrast = luminance[apart_deg.argmin()] - np.average(luminance, weights=solid_angles)
        added, radius_rad = _ADDED_SUN_COLOR * max(contrast, 0), _ADDED_SUN_RADIUS_RAD
    return Daylight(
        irradiance_map=_irradiance_map((light - excess).reshape(faces.shape)),
        to_sun=sun.direction,
        sun=solid_angles @ excess / math.pi + added,
        added_sun=added,
        sun_radius_rad=radius_rad,
        sun_spread_rad=math.radians(spread_deg),
        patch_deg=patch_deg,
        background=background,
    )


def _irradiance_map(faces: Floats) -> Floats:
    while (size := faces.shape[1]) > _SUMMED_SIZE and size % 2 == 0:
        faces = faces.reshape(6, size // 2, 2, size // 2, 2, 3).mean(axis=(2, 4))
    return irradiance_faces(faces, _MAP_SIZE)


def _polynomials(directions: Floats) -> Floats:
    x, y, z = np.moveaxis(directions, -1, 0)
    terms = [np.ones_like(x), y, z, x, x * y, y * z, 3 * z * z - 1, x * z, x * x - y * y]
    return np.stack(terms, axis=-1)


def texel_directions(size: int) -> tuple[Floats, Floats]:
    """Return each cube texel's direction and solid angle, which is smaller near a corner."""
    uv = texel_centres(size, size).reshape(-1, 2)
    directions = np.concatenate([direction_from_face(face, uv) for face in range(6)])
    weights = np.abs(directions).max(axis=-1) ** 3
    return directions, weights * 4 * math.pi / weights.sum()
