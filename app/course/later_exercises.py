"""The exercises of the lessons that follow the core."""

from collections.abc import Callable
from typing import Any

import numpy as np

from . import reference as ref
from .core_exercises import MIRRORED, UPSIDE_DOWN
from .display import enlarged
from .exercise import Exercise, Misfit
from .flat import letter
from .pixels import Array, as_bytes
from .skies import hdr_panorama

_EYE = np.array([0, 0, 5])


def unwrap() -> Exercise:
    right = ref.sky(ref.panorama_rays(), "debug")
    return Exercise(
        right,
        [
            (f"{MIRRORED}; the lookup lacks the flip of z", np.roll(right[:, ::-1], 200, axis=1)),
            (f"{UPSIDE_DOWN}; v runs down, and the screen's y up", right[::-1]),
        ],
        tolerance=0.1,  # the faces' thin lines are far smaller than a pixel here
        advice="Turn screen into a uv, from 0 to 1 with v downwards, then into a direction, and "
        "flip z",
    )


def develop() -> Exercise:
    light = hdr_panorama()[140:340, 30:350]

    def curve(x: Array) -> Array:
        return np.asarray(x / (1 + x))

    return Exercise(
        lambda x, stops: curve(x * 2**stops),
        [
            ("the exposure must come before the curve", lambda x, stops: curve(x) * 2**stops),
            ("each stop doubles the light; it is no factor", lambda x, stops: curve(x * stops)),
            ("there is no curve, so bright parts clip", lambda x, stops: x * 2**stops),
        ],
        show=lambda function: function(light.copy(), 1.5),
        advice="Multiply the light by 2 to the power of stops, and then apply Reinhard's curve",
    )


def ceiling() -> Exercise:
    x, y = ref.screen((250, 250))

    def show(function: Callable[[Array, Array], Array | None]) -> Array | None:
        directions = function((1 + x) / 2, (1 - y) / 2)
        return None if directions is None else ref.sky(np.asarray(directions), "debug")

    def stacked(right: Array, forward: Array) -> Array:
        return np.dstack([right, np.ones_like(x), forward])

    return Exercise(
        lambda u, v: stacked(2 * u - 1, 1 - 2 * v),
        [
            (f"{UPSIDE_DOWN}; z lacks its flip", lambda u, v: stacked(2 * u - 1, 2 * v - 1)),
            ("this is a quarter of the face; u and v run from 0 to 1", lambda u, v: stacked(u, -v)),
        ],
        show,
        advice="Turn u and v into right and down, from −1 to 1, take the +Y row of "
        "direction_from_face, and flip z",
    )


def water_drop() -> Exercise:
    incoming = ref.unit(ref.rays(28))
    met, entry = ref.meet_ball(_EYE, incoming)
    inside = ref.refract(incoming, entry, 1 / 1.33)
    wall = entry - 2 * ref.dot(inside, entry) * inside

    def drop(outgoing: Array) -> Array:
        return ref.sky(np.where(met, outgoing, incoming))

    return Exercise(
        drop(ref.refract(inside, -wall, 1.33)),
        [
            ("the ray bends going in, and not coming out", drop(inside)),
            ("the second ratio is upside down", drop(ref.refract(inside, -wall, 1 / 1.33))),
            ("the second normal must face the ray", drop(ref.refract(inside, wall, 1.33))),
        ],
        tolerance=0.03,
        advice="Bend the ray with 1 / ior, find the far wall's normal, and bend it again with "
        "ior and that normal reversed",
    )


def diffuse() -> Exercise:
    light = hdr_panorama().reshape(32, 16, 64, 16, 3).mean(axis=(1, 3)).reshape(-1, 3)
    directions = ref.panorama_rays((64, 32)).reshape(-1, 3)
    areas = np.sqrt(1 - directions[:, 1] ** 2)
    x, y = ref.screen((24, 24))
    normals = np.dstack([x, y, np.sqrt((1 - x**2 - y**2).clip(0))])

    def show(function: Callable[..., Any]) -> Array | None:
        ball = np.zeros((24, 24, 3))
        for row, column in np.argwhere(normals[..., 2] > 0):
            color = function(normals[row, column], light, directions, areas)
            if color is None:
                return None
            ball[row, column] = color
        return enlarged(as_bytes(ball), 10)

    def averaging(weigh: Callable[[Array], Array]) -> Callable[..., Array]:
        return lambda normal, *_: np.average(light, axis=0, weights=weigh(directions @ normal))

    return Exercise(
        averaging(lambda cosine: cosine.clip(0) * areas),
        [
            ("light from behind the surface is counted", averaging(lambda c: np.abs(c) * areas)),
            ("slanting light must count for less", averaging(lambda c: (c > 0) * areas)),
            ("the areas are left out, so the poles count too much", averaging(lambda c: c.clip(0))),
        ],
        show,
        advice="Weigh each texel by its area times its cosine, clipped at zero, and divide by "
        "the sum of the weights",
    )


def parallax() -> Exercise:
    incoming = ref.unit(ref.rays(28))
    met, points = ref.meet_ball(_EYE, incoming)
    on_ball = met[..., 0]
    starts, rays = points[on_ball], ref.reflect(incoming, points)[on_ball]

    def show(function: Callable[..., Any]) -> Array | None:
        directions = incoming.copy()
        corrected = function(starts.copy(), rays.copy(), 1.6)
        if corrected is None:
            return None
        directions[on_ball] = corrected
        if np.allclose(directions[on_ball], root(1)(starts, rays, 1.6) - starts):
            raise Misfit("the ray's start is left out; it meets the sphere at points + t * rays")
        return ref.sky(directions, "debug")

    def root(sign: int) -> Callable[[Array, Array, float], Array]:
        def meet(p: Array, r: Array, radius: float) -> Array:
            b = ref.dot(p, r)
            return np.asarray(p + (sign * np.sqrt(b**2 - ref.dot(p, p) + radius**2) - b) * r)

        return meet

    return Exercise(
        root(1),
        [
            ("this is the plain lookup, with no correction", lambda p, r, radius: r),
            ("this is the solution behind the ray; take the larger one", root(-1)),
        ],
        show,
        advice="Solve lesson 15's quadratic with radius**2, take the larger t, and return points"
        " + t * rays",
    )


def mirror_matrix() -> Exercise:
    def flipped(lift: float) -> Array:
        return ref.affine(np.diag([1, -1, 1]), (0, lift, 0))

    return Exercise(
        lambda height: flipped(2 * height),
        [
            ("the image must move by twice the height", flipped),
            ("the order is wrong; turn it over first", lambda height: flipped(-2 * height)),
            ("this mirrors about y = 0, and not about the water", lambda height: flipped(0)),
        ],
        show=lambda function: letter(function(-0.3), half_height=1.75),
        advice="Each y must become 2 × height − y, while x, z and w stay as they are",
    )


def shadow_ray() -> Exercise:
    tilt = ref.turn(0, -0.5)
    eye, incoming = tilt @ _EYE, ref.unit(ref.rays(45)) @ tilt.T
    met, normals = ref.meet_ball(eye, incoming)
    on_ground = eye + incoming * (-1 - eye[1]) / incoming[..., 1:2]
    points = np.where(met, 1.001 * normals, on_ground).reshape(-1, 3)
    to_sun = ref.unit((-0.7, 0.7, 0.1))
    color = np.where(met, (0.8, 0.3, 0.05), 0.6)
    sunlight = (np.where(met, normals, (0, 1, 0)) @ to_sun).clip(0)[..., None]

    def show(function: Callable[..., Any]) -> Array | None:
        shadowed = function(points.copy(), to_sun.copy())
        if shadowed is None:
            return None
        return np.asarray(color * (0.15 + np.where(np.reshape(shadowed, met.shape), 0, sunlight)))

    def on_line(p: Array, d: Array) -> Array:
        return np.asarray(np.linalg.norm(np.cross(p, d), axis=-1) < 1)

    return Exercise(
        lambda p, d: on_line(p, d) & (p @ d < 0),
        [
            ("the ball shades its own lit side; it lies behind those rays", on_line),
            ("the rays point away from the sun", lambda p, d: on_line(p, d) & (p @ d > 0)),
        ],
        show,
        advice="A point is shadowed if its ray to the sun meets the ball (h > 0), and the ball "
        "is ahead of it (b < 0)",
    )


def room_lookup() -> Exercise:
    tilt = ref.turn(1, 0.5) @ ref.turn(0, -0.3)
    eye, incoming = tilt @ _EYE, ref.unit(ref.rays(45)) @ tilt.T
    met, normals = ref.meet_ball(eye, incoming)
    points = np.where(met, normals, eye).reshape(-1, 3)
    rays = np.where(met, ref.reflect(incoming, normals), incoming).reshape(-1, 3)
    room = np.array([(-7.0, -1, -9), (7, 7, 9), (0, 3, 0)])  # two corners, and the shot's place

    def show(function: Callable[..., Any]) -> Array | None:
        directions = function(points.copy(), rays.copy(), *room.copy())
        if directions is None:
            return None
        return ref.sky(np.reshape(directions, incoming.shape), "room", size=640)

    def lookup(
        of_pair: Callable[..., Array] = np.maximum,
        of_axes: Callable[..., Array] = np.min,
        shots: int = 1,
        starts: int = 1,
    ) -> Callable[..., Array]:
        def direction(p: Array, d: Array, low: Array, high: Array, shot_from: Array) -> Array:
            t = of_axes(of_pair((low - p) / d, (high - p) / d), axis=1, keepdims=True)
            return np.asarray(starts * p + t * d - shots * shot_from)

        return direction

    behind = "these are the walls behind the ray; of each pair, take the larger t"
    return Exercise(
        lookup(),
        [
            (
                "there is no correction; the direction must start at shot_from, not at the point",
                lambda p, d, *_: d,
            ),
            ("the direction starts at the origin; subtract shot_from", lookup(shots=0)),
            ("shot_from is added, and must be subtracted", lookup(shots=-1)),
            (
                "the ray's start is left out; it meets the wall at points + t * rays",
                lookup(starts=0),
            ),
            (behind, lookup(np.minimum)),
            (behind, lookup(np.minimum, np.max)),
            (
                "the ray goes through a wall; of the three ahead, take the smallest t",
                lookup(of_axes=np.max),
            ),
            (
                "all the rays share one t; take the smallest in each row, with axis=1",
                lookup(of_axes=lambda ahead, **_: ahead.min()),
            ),
        ],
        show,
        advice="For each axis keep the larger t, then the smallest of the three, and look from "
        "shot_from to that hit",
    )


def half_turn() -> Exercise:
    def patterns(directions: Array) -> Array:
        x, y, z = np.moveaxis(directions, -1, 0)
        terms = [np.ones_like(x), x, y, z, x * y, y * z, x * z, x * x - y * y, 3 * z * z - 1]
        scales = np.sqrt([1, 3, 3, 3, 15, 15, 15, 15 / 4, 5 / 4])
        return np.asarray(scales * np.stack(terms, axis=-1))

    # Three lamps, red, green and blue, so placed that each of the nine patterns has a share.
    lamps = patterns(ref.unit([(2, 2, -3), (-3, -2, -1), (1, -2, 2)]))
    amounts = (0.15 * lamps * np.repeat([1, 2 / 3, 1 / 4], [1, 3, 5])).T
    around = patterns(ref.panorama_rays())

    def show(function: Callable[[Array], Array | None]) -> Array | None:
        turned = function(amounts.copy())
        return None if turned is None else np.asarray(around @ turned + 0.05)

    def negating(*rows: int) -> Callable[[Array], Array]:
        signs = np.array([[-1 if row in rows else 1] for row in range(9)])
        return lambda numbers: np.asarray(signs * numbers)

    return Exercise(
        negating(1, 3, 4, 5),
        [
            ("the sky has not turned", negating()),
            ("xy and yz change their signs too", negating(1, 3)),
            ("xz has two minus signs, which cancel", negating(1, 3, 4, 5, 6)),
            ("a square keeps its sign, so x² − y² does not change", negating(1, 3, 4, 5, 7)),
            (f"{MIRRORED}; half a turn negates z as well as x", negating(1, 4, 6)),
            (f"{MIRRORED}; half a turn negates x as well as z", negating(3, 5, 6)),
        ],
        show,
        advice="Put −x for x and −z for z in each pattern, and see which ones change their sign",
    )


def cheap_fog() -> Exercise:
    x, y = ref.screen()
    km = np.full(x.shape, 1000.0)
    for k in range(5, -1, -1):  # ridges, from the back
        km[y < 0.6 - 0.27 * (5 - k) + 0.1 * np.sin((2 + k) * x + 2 * k)] = 1.5 * 2**k
    light = np.full((*x.shape, 3), (0.03, 0.07, 0.02))
    horizon, per_km = np.array([0.75, 0.8, 0.85]), np.array([0.012, 0.027, 0.066])

    def mixing(kept: Callable[[Array], Array]) -> Callable[..., Array]:
        return lambda light, km, *_: np.asarray(horizon + kept(km) * (light - horizon))

    return Exercise(
        mixing(lambda km: np.exp(-per_km * km)),
        [
            ("there is no fog", mixing(np.ones_like)),
            ("the air takes light away, and adds none", lambda c, km, *_: c * np.exp(-per_km * km)),
            (
                "the air adds light, and takes none away; multiply light by the share that is kept",
                lambda c, km, *_: c + horizon * (1 - np.exp(-per_km * km)),
            ),
            ("near and far have changed places", mixing(lambda km: 1 - np.exp(-per_km * km))),
            (
                "each kilometre keeps a share of what is left, so it needs np.exp",
                mixing(lambda km: 1 - per_km * km),
            ),
            (
                "the fog has no blue; red, green and blue each have their own per_km",
                mixing(lambda km: np.exp(-per_km.mean() * km)),
            ),
        ],
        show=lambda function: function(light.copy(), km[..., None], horizon.copy(), per_km.copy()),
        advice="Work out kept with np.exp, and mix light and horizon by it",
    )


ALL = (
    unwrap,
    develop,
    ceiling,
    water_drop,
    diffuse,
    parallax,
    mirror_matrix,
    shadow_ray,
    room_lookup,
    half_turn,
    cheap_fog,
)
