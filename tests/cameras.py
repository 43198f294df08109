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


def dome_rays(x, y, span):
    """A fisheye that is tipped back until it faces the zenith."""
    return fisheye_rays(x, y, span, 0) @ (np.array(camera_axes(0, 90)) * [[1], [1], [-1]])


def octahedral_rays(x, y):
    ahead = 1 - abs(x) - abs(y)
    folded = np.sign(x) * (1 - abs(y)), np.sign(y) * (1 - abs(x))
    x, y = np.where(ahead < 0, folded, (x, y))
    return unit(np.stack([x, -y, -ahead], axis=-1))


def equal_area_rays(x, y):
    """By Clarberg's formula, with the square's right at yaw 180 and its bottom at yaw −90."""
    above = 1 - abs(x) - abs(y)
    r = 1 - abs(above)
    phi = ((abs(y) - abs(x)) / np.maximum(r, 1e-9) + 1) * np.pi / 4
    ring = r * np.sqrt(2 - r**2)
    right, down = np.copysign(np.cos(phi), x) * ring, np.copysign(np.sin(phi), y) * ring
    return np.stack([-down, np.copysign(1 - r**2, above), right], axis=-1)


def youtube_rays(width, height, is_equi_angular=True):
    """Six cameras of 90° in a 3×2 grid. An equi-angular row has a margin of two pixels."""
    margin = 2 if is_equi_angular else 0
    across = (np.arange(width) + 0.5 - margin) / (width - 2 * margin) * 3
    down = 2 * (np.arange(height // 2) + 0.5 - margin) / (height / 2 - 2 * margin) - 1
    column = across.astype(int).clip(0, 2)
    x, y = np.meshgrid(2 * (across - column) - 1, down)
    if is_equi_angular:
        x, y = np.tan(x * np.pi / 4), np.tan(y * np.pi / 4)
    rows = []
    for cameras in (
        [(-90, 0, 0), (0, 0, 0), (90, 0, 0)],
        [(90, -90, 0), (180, 0, -90), (90, 90, 180)],
    ):
        right, up, forward = np.moveaxis([camera_axes(*each) for each in cameras], 1, 0)[:, column]
        rows.append(forward + x[..., None] * right - y[..., None] * up)
    return unit(np.vstack(rows))


def _round(rays):
    """A square picture of one circle, and each pixel's distance from its centre."""

    def in_square(width, span):
        x, y = centres(width, width)
        return rays(x, y, span or 180), np.hypot(x, y)

    return in_square


def _filled(rays):
    return lambda width, span: (found := rays(width, span), np.zeros(found.shape[:2]))


def _two_circles(width, span):
    x, y = centres(width // 2, width // 2)
    rays = np.hstack([fisheye_rays(x, y, span or 195, yaw) for yaw in (0, 180)])
    return rays, np.tile(np.hypot(x, y), 2)


def _band_height(width, span):
    return round(width * 180 / (span or 360))


def _equirect_rays(width, span):
    x, y = centres(width, _band_height(width, span))
    yaw, pitch = x * np.radians(span or 360) / 2, -y * np.pi / 2
    return np.stack([np.cos(pitch) * np.sin(yaw), np.sin(pitch), -np.cos(pitch) * np.cos(yaw)], -1)


RAYS = {
    "equirect": _filled(_equirect_rays),
    "cylinder": _filled(lambda w, span: cylinder_rays(w, _band_height(w, span), span or 360)),
    "eac": _filled(lambda w, _: youtube_rays(w, 2 * w // 3)),
    "octahedral": _filled(lambda w, _: octahedral_rays(*centres(w, w))),
    "equal-area": _filled(lambda w, _: equal_area_rays(*centres(w, w))),
    "fisheye": _round(lambda x, y, span: fisheye_rays(x, y, span, 0)),
    "dome-master": _round(dome_rays),
    "mirror-ball": _round(lambda x, y, _: ball_rays(x, y)),
    "angular": _round(lambda x, y, _: probe_rays(x, y)),
    "dual-fisheye": _two_circles,
}


def photograph(layout, width, span=None, formula=sky_formula, dtype=np.uint8):
    """The sky in any lens, and each pixel's radius in its circle, or 0 where there is no circle."""
    rays, radius = RAYS[layout](width, span)
    return encode(formula(rays) * (radius <= 1)[..., None], dtype), radius
