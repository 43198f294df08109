"""A sky with a known sun, and the shadow that an engine must cast with it."""

import numpy as np
from reference import camera_axes, centres, decode, panorama_directions

SUN_YAW, SUN_PITCH = 55, 40
TOWARDS_SUN = camera_axes(SUN_YAW, SUN_PITCH)[2]
SUN_IRRADIANCE = np.array([3.0, 2.0, 1.0])


def sunny_sky(width=256):
    directions = panorama_directions(width)
    solid_angles = (2 * np.pi / width) ** 2 * np.hypot(directions[..., 0], directions[..., 2])
    disc = directions @ TOWARDS_SUN > np.cos(np.radians(3))
    sun = disc[..., None] * SUN_IRRADIANCE / solid_angles[disc].sum()
    return (0.002 + sun).astype(np.float32)


def check_shadow(picture):
    """Check a white floor under a ball that is 1 above its middle.

    The picture is 4 wide, and is taken straight down from below the ball, with forward at its top.
    """
    light = decode(picture)
    lit = np.median(light, axis=(0, 1))
    x, z = 2 * np.array(centres(*light.shape[:2]))
    shade = 1 - light[..., 0] / lit[0]
    shade *= shade > 0.3
    towards = np.array([-np.average(x, weights=shade), 1, -np.average(z, weights=shade)])
    error_deg = np.degrees(np.arccos(towards @ TOWARDS_SUN / np.linalg.norm(towards)))
    assert error_deg < 1
    np.testing.assert_allclose(lit, SUN_IRRADIANCE * TOWARDS_SUN[1] / np.pi, rtol=0.08)
