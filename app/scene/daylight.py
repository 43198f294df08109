"""How a sky lights a matte surface. Faces here are small, linear, and (6, size, size, 3)."""

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..color import LUMINANCE
from ..directions import direction_from_face, normalized, texel_centres

# The real spherical harmonics of bands 0 to 2 are these constants times `_polynomials`, and the
# cosine lobe scales each band (Ramamoorthi and Hanrahan, "An Efficient Representation for
# Irradiance Environment Maps").
_BASIS = np.sqrt(np.array([1, 3, 3, 3, 15, 15, 5 / 4, 15, 15 / 4]) / (4 * math.pi))
_COSINE_LOBE = np.array([1] + [2 / 3] * 3 + [1 / 4] * 5)
SUN_PATCH_DEG = 8  # the sun is what stands out within this angle of the brightest point
_ADDED_SUN_RADIUS_RAD = 0.04


@dataclass(frozen=True)
class Daylight:
    """A sky's light, split into a sun and the rest.

    Light is given as irradiance divided by π, which is the radiance of a white matte surface.
    """

    polynomial: Floats  # (9, 3): the sky without its sun, as shaders/materials/light.wgsl sums it
    to_sun: Floats
    sun: Floats
    added_sun: Floats  # the part of `sun` that is a guess at what an 8-bit image clipped
    sun_radius_rad: float
    peak: Floats  # the centre of the sun's patch
    background: Floats  # the radiance around that patch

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


def analyse(faces: Floats, is_clipped: bool) -> Daylight:
    """Take the brightest patch out of the sky, as a sun that can glint and cast shadows."""
    directions, solid_angles = texel_directions(faces.shape[1])
    light = faces.reshape(-1, 3)
    luminance = light @ LUMINANCE
    peak = _centre_of_glare(directions, luminance) if is_clipped else directions[luminance.argmax()]

    apart_deg = np.degrees(np.arccos(np.clip(directions @ peak, -1, 1)))
    around = (apart_deg > SUN_PATCH_DEG) & (apart_deg < 20)
    background = np.median(light[around], axis=0) if around.any() else light.max(axis=0)
    excess = np.maximum(light - background, 0) * (apart_deg <= SUN_PATCH_DEG)[:, None]
    power = excess @ LUMINANCE * solid_angles
    to_sun = normalized(power @ directions + 1e-9 * peak)
    # A geometric mean, as a faint halo does little to widen a highlight.
    apart_rad = np.maximum(np.linalg.norm(directions - to_sun, axis=-1), 0.005)
    radius = math.exp(power @ np.log(apart_rad) / power.sum()) if power.any() else 0.05

    # An 8-bit image clips its sun to white. Guess the lost light from that patch's contrast.
    contrast = luminance[apart_deg.argmin()] - np.average(luminance, weights=solid_angles)
    added = np.array([1.35, 1.22, 1.0]) * (max(contrast, 0) if is_clipped else 0)
    rest = harmonics((light - excess).reshape(faces.shape))
    sun = solid_angles @ excess / math.pi + added
    polynomial = rest * (_BASIS * _COSINE_LOBE)[:, None]
    radius = _ADDED_SUN_RADIUS_RAD if is_clipped else radius
    return Daylight(polynomial, to_sun, sun, added, radius, peak, background)


def _centre_of_glare(directions: Floats, luminance: Floats) -> Floats:
    """Return the likely direction of the sun in a clipped image.

    Clouds and walls may be as white as the sun, so take the widest bright patch above the horizon.
    """
    glare = luminance**4 * (directions[:, 1] > 0.1)
    brightest = np.argsort(-glare, kind="stable")[: max(len(glare) // 24, 1)]
    near = directions[brightest] @ directions[brightest].T > math.cos(math.radians(7))
    centre: Floats = directions[brightest[np.argmax(near @ glare[brightest])]]
    return centre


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
