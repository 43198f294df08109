"""A small ray tracer in numpy. Like `reference`, it imports nothing of the product."""

import numpy as np
from reference import camera_axes, dot, sky_formula, unit, view_rays


def camera(size, yaw=0, pitch=0, distance=4, fov=60):
    """The eye, and the ray through each pixel, of a camera that faces the origin."""
    return -distance * camera_axes(yaw, pitch)[2], view_rays(size, yaw, pitch, fov=fov)


def reflect(rays, normals):
    return rays - 2 * dot(rays, normals) * normals


def refract(rays, normals, n_in, n_out):
    """Snell's law by angles. `normals` face the rays. Also the share that is reflected."""
    angle_in = np.arccos(np.clip(-dot(rays, normals), 1e-9, 1 - 1e-12))
    sine_out = n_in / n_out * np.sin(angle_in)
    angle_out = np.arcsin(np.clip(sine_out, 0, 1))
    sideways = unit(rays - dot(rays, normals) * normals + 1e-15)
    less, more = angle_in - angle_out, angle_in + angle_out
    share = ((np.sin(less) / np.sin(more)) ** 2 + (np.tan(less) / np.tan(more)) ** 2) / 2
    bent = np.sin(angle_out) * sideways - np.cos(angle_out) * normals
    return bent, np.where(sine_out >= 1, 1, share)


class Sphere:
    def __init__(self, centre=(0, 0, 0), radii=1.0):
        self.centre, self.radii = np.array(centre), np.ones(3) * radii

    def meet(self, origins, rays, leaving=False):
        """Whether each ray meets it, the point, and the outward normal."""
        start, step = (origins - self.centre) / self.radii, rays / self.radii
        a, b, c = dot(step, step), dot(start, step), dot(start, start) - 1
        root = np.sqrt(np.maximum(b * b - a * c, 0))
        distance = (-b + root if leaving else -b - root) / a
        points = origins + distance * rays
        is_met = (b * b > a * c) & (distance > 0)
        return is_met[..., 0], points, unit((points - self.centre) / self.radii**2)


class Cube:
    def __init__(self, world_from_model=None):
        self.turn = np.eye(3) if world_from_model is None else world_from_model

    def meet(self, origins, rays, leaving=False):
        start, step = origins @ self.turn, rays @ self.turn + 1e-15
        near, far = (-np.sign(step) - start) / step, (np.sign(step) - start) / step
        distance = far.min(-1, keepdims=True) if leaving else near.max(-1, keepdims=True)
        normals = (
            np.sign(step) * (far == distance) if leaving else -np.sign(step) * (near == distance)
        )
        return near.max(-1) < far.min(-1), origins + distance * rays, unit(normals @ self.turn.T)


def mirror(shape, eye, rays, sky=sky_formula):
    is_met, _, normals = shape.meet(eye, rays)
    return sky(np.where(is_met[..., None], reflect(rays, normals), rays))


def glass(shape, eye, rays, ior, surfaces, sky=sky_formula, bounces=12):
    is_met, points, normals = shape.meet(eye, rays)
    inside, share = refract(rays, normals, 1, ior)
    light, remaining = share * sky(reflect(rays, normals)), 1 - share
    for _ in range(bounces if surfaces == 2 else 0):
        _, points, normals = shape.meet(points, inside, leaving=True)
        leaving, share = refract(inside, -normals, ior, 1)
        light = light + remaining * (1 - share) * sky(leaving)
        remaining, inside = remaining * share, reflect(inside, normals)
    return np.where(is_met[..., None], light + remaining * sky(inside), sky(rays))


def within(eye, rays, fraction):
    """The rays that pass within this fraction of the unit sphere's radius."""
    return np.linalg.norm(np.cross(eye, rays), axis=-1) < fraction


def sphere_points(count):
    """Spread evenly, so that a mean over them is a mean over the sphere."""
    y = 1 - 2 * (np.arange(count) + 0.5) / count
    turn, ring = np.arange(count) * np.pi * (3 - np.sqrt(5)), np.sqrt(1 - y * y)
    return np.stack([ring * np.cos(turn), y, ring * np.sin(turn)], axis=-1)


def ggx_average(sky, axes, roughness, count=20000):
    """The sky under a GGX lobe seen head-on, by brute force."""
    lights = sphere_points(count)
    cosines = np.maximum(axes @ lights.T, 0)
    half_squared = (1 + cosines) / 2
    weights = cosines / (half_squared * (roughness**4 - 1) + 1) ** 2
    return weights @ sky(lights) / weights.sum(axis=-1, keepdims=True)


def light_under_coat(sky, normals, count=20000):
    """What a white base sends back up to a clear coat that loses nothing."""
    lights = sphere_points(count)
    steps = np.linspace(0, 1, 200)
    slanted = np.stack([np.sqrt(1 - steps**2), -steps, 0 * steps], axis=-1)
    entering = steps * (1 - refract(slanted, np.array([0, 1, 0]), 1, 1.5)[1][:, 0])
    weights = np.interp(normals @ lights.T, steps, entering)
    return weights @ sky(lights) / weights.sum(axis=-1, keepdims=True)


def ggx_lobe(normals, to_eye, lights, roughness):
    """GGX times the light's cosine, with no Fresnel, by Walter's formulas in tangents."""
    squared = roughness**4
    n_v, n_l, n_h = (
        np.maximum(dot(normals, each), 1e-9) for each in (to_eye, lights, unit(lights + to_eye))
    )
    facets = squared / (np.pi * n_h**4 * (squared + 1 / n_h**2 - 1) ** 2)
    seen, lit = (2 / (1 + np.sqrt(1 + squared * (1 / c**2 - 1))) for c in (n_v, n_l))
    return facets * seen * lit / (4 * n_v)


def white_metal(sky, normals, to_eye, roughness, count=20000):
    """Scaled so that it loses no light. `normals` and `to_eye` are (n, 3)."""
    lights = sphere_points(count)
    weights = ggx_lobe(normals[:, None], to_eye[:, None], lights, roughness)[..., 0]
    return weights @ sky(lights) / weights.sum(axis=-1, keepdims=True)


def on_ground(origins, rays):
    """Where each ray meets the plane y = -1. It is meaningless for one that points up."""
    return origins + rays * (-1 - origins[..., 1:2]) / np.minimum(rays[..., 1:2], -1e-9)


def grounded(origins, rays, height, sky=sky_formula):
    """The sky, with its lower half on that plane as a camera at `height` above it saw it."""
    from_camera = on_ground(origins, rays) - (0, height - 1, 0)
    return sky(np.where(rays[..., 1:2] < 0, unit(from_camera), rays))


def unshaded(shape, points, sky, count=20000):
    """The share of the sky's light that a black shape leaves to each of (n, 3) ground points."""
    lights = sphere_points(count)[: count // 2]
    light = sky(lights) * lights[:, 1:2]
    return np.array([~shape.meet(point, lights)[0] @ light for point in points]) / light.sum(axis=0)
