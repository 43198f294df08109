"""What each kind of lens makes of a sky, in numpy. Nothing here imports the product."""

import numpy as np
from reference import camera_axes, centres, encode, sky_formula, unit


def cylinder_rays(width, height, span, horizon=0.5):
    """Through an unrolled cylinder of radius 1."""
    x, y = centres(width, height)
    yaw = x * np.radians(span) / 2
    up = (2 * horizon - 1 - y) * np.radians(span) / 2 * height / width
    return unit(np.stack([np.sin(yaw), up, -np.cos(yaw)], axis=-1))


def fisheye_rays(x, y, span, yaw):
    """x runs right and y down, in radii."""
    right, up, forward = camera_axes(yaw)
    radius = np.hypot(x, y)[..., None] + 1e-12
    angle = radius * np.radians(span) / 2
    sideways = (x[..., None] * right - y[..., None] * up) / radius
    return np.cos(angle) * forward + np.sin(angle) * sideways


def ball_rays(x, y):
    """A ray along −Z, reflected in a sphere."""
    normal = np.stack([x, -y, np.sqrt(np.clip(1 - x * x - y * y, 0, 1))], axis=-1)
    return (0, 0, -1) + 2 * normal[..., 2:] * normal


def probe_rays(x, y):
    return fisheye_rays(x, y, 360, yaw=0) * (1, 1, -1)


def disc(size, rays, formula=sky_formula, radius=1.0, centre=(0, 0)):
    """A circle on black. Its radius and centre are in halves of the square."""
    x, y = centres(size, size)
    x, y = (x - centre[0]) / radius, (y - centre[1]) / radius
    return encode(formula(rays(x, y)) * (np.hypot(x, y) <= 1)[..., None])


def dual_fisheye(size, span=195, turns=(0, 0), **options):
    """`turns` are quarter turns anticlockwise."""
    circles = [
        disc(size, lambda x, y, yaw=yaw: fisheye_rays(x, y, span, yaw), **options)
        for yaw in (0, 180)
    ]
    return np.hstack([np.rot90(*pair) for pair in zip(circles, turns, strict=True)])


def outdoors(directions):
    """A sky with an up and a down: the formula, bright above a wavy horizon and dull below."""
    x, y, z = np.moveaxis(unit(directions), -1, 0)
    above = np.tanh(12 * (y + 0.1 * np.sin(3 * x + 2 * z)))[..., None] / 2 + 0.5
    return sky_formula(directions) * (above * (0.8, 1, 1.15) + (1 - above) * (0.3, 0.25, 0.12))
