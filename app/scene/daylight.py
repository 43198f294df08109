"""How a sky lights a matte surface. Faces here are small, linear, and (6, size, size, 3)."""

import math
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Floats
from ..color import LUMINANCE
from ..directions import direction_from_face, texel_centres
from ..sky.sun import Sun

# The real spherical harmonics of bands 0 to 2 are these constants times `_polynomials`, and the
# cosine lobe scales each band (Ramamoorthi and Hanrahan, "An Efficient Representation for
# Irradiance Environment Maps").
_BASIS = np.sqrt(np.array([1, 3, 3, 3, 15, 15, 5 / 4, 15, 15 / 4]) / (4 * math.pi))
_COSINE_LOBE = np.array([1] + [2 / 3] * 3 + [1 / 4] * 5)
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

    polynomial: Floats  # (9, 3): the sky without its sun, as shaders/materials/light.wgsl sums it
    to_sun: Floats = field(default_factory=lambda: np.array([0.0, 1.0, 0.0]))
    sun: Floats = field(default_factory=lambda: np.zeros(3))
    # The part of `sun` that is a guess at what an 8-bit image clipped.
    added_sun: Floats = field(default_factory=lambda: np.zeros(3))
    sun_radius_rad: float = _ADDED_SUN_RADIUS_RAD
    # The sun's light is whatever exceeds the `background` radiance within this angle of it.
    patch_deg: float = 0.0
    background: Floats = field(default_factory=lambda: np.zeros(3))

    def sky_light(self, normals: Floats) -> Floats:
        light: Floats = np.maximum(_polynomials(normals) @ self.polynomial, 0)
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


def irradiance_faces(faces: Floats) -> Floats:
    """Return the irradiance divided by π, for each texel's direction.

    It is summed texel by texel, as spherical harmonics would show ringing opposite a strong sun.
    """
    directions, solid_angles = texel_directions(faces.shape[1])
    light = faces.reshape(-1, 3) * solid_angles[:, None] / math.pi
    rows = [np.maximum(part @ directions.T, 0) @ light for part in np.array_split(directions, 24)]
    return np.concatenate(rows).reshape(faces.shape)


def analyse(faces: Floats, sun: Sun | None, is_hdr: bool) -> Daylight:
    """Split the sky's light into its `sun`, which glints and casts shadows, and the rest."""
    if sun is None:
        return Daylight(_polynomial(faces))
    directions, solid_angles = texel_directions(faces.shape[1])
    light = faces.reshape(-1, 3)
    apart_deg = np.degrees(np.arccos(np.clip(directions @ sun.direction, -1, 1)))
    patch_deg = max(_LEAST_PATCH_DEG, _PATCH_RADII * sun.radius_deg)
    is_around = (apart_deg > patch_deg) & (apart_deg < patch_deg + _AROUND_DEG)
    background = np.median(light[is_around], axis=0) if is_around.any() else light.max(axis=0)
    excess = np.maximum(light - background, 0) * (apart_deg <= patch_deg)[:, None]

    added, radius_rad = np.zeros(3), math.radians(sun.radius_deg)
    if not is_hdr:
        # The image clips its sun to white. The darker the rest is, the more light was lost.
        luminance = light @ LUMINANCE
        contrast = luminance[apart_deg.argmin()] - np.average(luminance, weights=solid_angles)
        added, radius_rad = _ADDED_SUN_COLOR * max(contrast, 0), _ADDED_SUN_RADIUS_RAD
    return Daylight(
        polynomial=_polynomial((light - excess).reshape(faces.shape)),
        to_sun=sun.direction,
        sun=solid_angles @ excess / math.pi + added,
        added_sun=added,
        sun_radius_rad=radius_rad,
        patch_deg=patch_deg,
        background=background,
    )


def _polynomial(faces: Floats) -> Floats:
    coefficients: Floats = harmonics(faces) * (_BASIS * _COSINE_LOBE)[:, None]
    return coefficients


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
