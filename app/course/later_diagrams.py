"""The drawings of the lessons that follow the core."""

from collections.abc import Callable

import numpy as np

from . import reference as ref
from .display import Picture
from .pixels import as_bytes
from .shapes import (
    BLUE,
    FAINT,
    GREEN,
    INK,
    ORANGE,
    PALE_BLUE,
    PALE_ORANGE,
    RED,
    circle,
    heading,
    square,
)
from .sketch import arrow, dot, finished, label, line, panels, shape
from .skies import hdr_panorama


def panorama_axes() -> Picture:
    (axes,) = panels((0, 1, 1, 0), size=(8, 3.7))
    axes.set_axis_on()
    axes.imshow(as_bytes(hdr_panorama()), extent=(0, 1, 1, 0), aspect=0.5, alpha=0.45)
    ticks = np.linspace(0, 1, 5)
    axes.set_xticks(ticks, [f"u = {u:g}\nyaw {360 * u - 180:g}°" for u in ticks])
    axes.set_yticks(ticks[::2], [f"v = {v:g}, pitch {90 - 180 * v:g}°" for v in ticks[::2]])
    axes.grid(color=INK, linewidth=0.5)
    places = {(0.04, 0.5): "+Z", (0.25, 0.5): "−X", (0.5, 0.5): "−Z", (0.75, 0.5): "+X"}
    places |= {(0.96, 0.5): "+Z", (0.5, 0.06): "+Y: the whole top row", (0.5, 0.94): "−Y"}
    for point, name in places.items():
        label(axes, point, name, bbox={"facecolor": "white", "edgecolor": "none"})
    return finished(axes, "A panorama marked with u, v, yaw, pitch and the world's axes")


def fields_of_view() -> Picture:
    """Rays 10° apart, meeting screens of one height."""
    row = panels(*[(-0.3, 2.9, -1.15, 1.15)] * 3, size=(8, 2.3))
    for axes, fov in zip(row, (40, 90, 140), strict=True):
        eye = (2.75 - 1 / np.tan(np.radians(fov / 2)), 0)
        for angle in np.radians(np.arange(-fov / 2, fov / 2 + 1, 10)):
            line(axes, [eye, (2.75, (2.75 - eye[0]) * np.tan(angle))], BLUE, linewidth=0.8)
        line(axes, [(2.75, -1), (2.75, 1)], linewidth=3)
        dot(axes, eye)
        label(axes, (eye[0] - 0.1, 0.35), f"{fov:g}°", ha="right")
    return finished(row[0], "Evenly spaced rays spread out towards the edges of a wide view")


def snell(ior: float = 1.5) -> Picture:
    row = panels(*[(-1.2, 1.2, -1.1, 1.1)] * 2)
    for axes, side, title in zip(row, (1, -1), ("going in", "coming out"), strict=True):
        shape(axes, [(-1.2, 0), (1.2, 0), (1.2, -1.1), (-1.2, -1.1)], PALE_BLUE)
        line(axes, [(0, -1), (0, 1)], FAINT, linestyle=":")
        for angle, color in zip((20, 40, 60), (BLUE, GREEN, ORANGE), strict=True):
            incoming = heading(angle) * (1, -side)
            bent = ref.refract(incoming, np.array([0.0, side]), ior**-side)
            line(axes, [-incoming, (0, 0)], color)
            arrow(axes, (0, 0), bent if bent.any() else incoming * (1, -1), color)
            label(axes, -1.02 * incoming - (0.12, 0), f"{angle:g}°", color)
        label(axes, (1.1, 0.12), "air", ha="right")
        label(axes, (1.1, -0.12), f"index {ior:.2f}", ha="right")
        axes.set_title(title, fontsize=11)
    return finished(row[0], "Rays bend towards the normal going in, and away from it coming out")


def ray_and_ball() -> Picture:
    (axes,) = panels((-3.5, 2.3, -1.15, 1.45), size=(6.4, 2.9))
    eye, ray = np.array([-3.0, 0]), heading(78)
    nearest = eye - (eye @ ray) * ray
    half_chord = np.sqrt(1 - nearest @ nearest) * ray
    shape(axes, circle(), PALE_BLUE, BLUE)
    arrow(axes, eye, eye + 4.8 * ray, ORANGE)
    line(axes, [(0, 0), nearest], FAINT, linestyle=":")
    for point, text, offset in (
        (eye, "eye", (0, -0.22)),
        (np.zeros(2), "centre", (0, -0.22)),
        (nearest, "−b", (0, 0.19)),
        (nearest - half_chord, "−b − √h", (-0.4, 0.22)),
        (nearest + half_chord, "−b + √h", (0.3, 0.3)),
    ):
        dot(axes, point)
        label(axes, point + offset, text)
    return finished(axes, "A ray meets a circle twice, either side of its point nearest the centre")


def rays_through_ball(ior: float = 1.5) -> Picture:
    eye = np.array([-5, 0])
    row = panels(*[(-2.4, 3.7, -1.5, 1.5)] * 2, size=(8, 2.5))
    for axes, surfaces in zip(row, (1, 2), strict=True):
        shape(axes, circle(), PALE_BLUE, BLUE)
        for height in (-0.65, -0.35, 0.35, 0.65):
            entry = np.array([-np.sqrt(1 - height**2), height])
            inside = ref.refract(ref.unit(entry - eye), entry, 1 / ior)
            wall = entry - 2 * (entry @ inside) * inside
            leaving = inside if surfaces == 1 else ref.refract(inside, -wall, ior)
            color = ORANGE if height > 0 else GREEN
            line(axes, [eye, entry, wall], color)
            arrow(axes, wall, wall + 2.4 * leaving, color, 1.3)
        label(axes, (-1.7, 0.95), "from the eye")
        axes.set_title(("bent going in", "bent going in and coming out")[surfaces - 1], fontsize=11)
    return finished(row[0], "Rays through a ball cross sooner when they bend at both surfaces")


def lobes() -> Picture:
    """The GGX distribution about the mirror direction, each scaled to its own peak."""
    row = panels(*[(-1.1, 1.1, -0.1, 1.2)] * 3, size=(8, 1.9))
    angles = np.linspace(-90, 90, 721)
    for axes, roughness in zip(row, (0.25, 0.5, 0.75), strict=True):
        half_way = np.radians(angles - 40) / 2
        strength = 1 / (np.cos(half_way) ** 2 * (roughness**4 - 1) + 1) ** 2
        strength *= np.cos(np.radians(angles))
        shape(axes, heading(angles) * (strength / strength.max())[:, None], PALE_ORANGE, ORANGE)
        arrow(axes, heading(-40), (0, 0))
        line(axes, [(0, 0), 1.25 * heading(40)], INK, linestyle=":")
        label(axes, (0.7, 1.08), "mirror ray")
        line(axes, [(-1, 0), (1, 0)], BLUE, linewidth=2.5)
        axes.set_title(f"roughness {roughness:g}", fontsize=11)
    return finished(row[0], "A narrow lobe around the mirror ray widens as roughness grows")


def parallax() -> Picture:
    (axes,) = panels((-3.9, 3.6, -1.15, 2.9), size=(6.4, 3.5))
    start, ray = heading(-35), heading(5)
    along = start @ ray
    target = start + (np.sqrt(along**2 - 1 + 2.3**2) - along) * ray
    eye = start - 1.9 * (ray - 2 * along * start)
    line(axes, circle(2.3), FAINT, linestyle=":")
    shape(axes, circle(), PALE_BLUE, BLUE)
    shape(axes, square(0.17) + target, GREEN)
    arrow(axes, eye, start)
    arrow(axes, start, target)
    arrow(axes, (0, 0), 2.3 * ray, RED)
    arrow(axes, (0, 0), target, GREEN)
    dot(axes, (0, 0))
    dot(axes, eye)
    label(axes, eye - (0.15, 0), "eye", ha="right")
    label(axes, (0, -0.3), "capture point")
    label(axes, (-0.65, 1.55), "true ray", ha="right")
    label(axes, (0.3, 1.4), "same direction:\nmisses", RED, ha="left")
    label(axes, (-0.1, 0.2), "corrected", GREEN, ha="right", fontsize=9)
    label(axes, (-0.5, 2.7), "a near object", GREEN)
    return finished(
        axes, "A reflected ray meets an object; the same direction from the centre misses"
    )


def planar_mirror() -> Picture:
    (axes,) = panels((-3.2, 3.2, -1.7, 1.7), size=(6, 3))
    eye, thing = np.array([-2.4, 1.2]), np.array([2.0, 0.8])
    image, bounce = thing * (1, -1), (eye[0] + 0.6 * (thing[0] - eye[0]), 0)
    shape(axes, [(-3.2, 0), (3.2, 0), (3.2, -1.7), (-3.2, -1.7)], PALE_BLUE)
    line(axes, [eye, bounce], ORANGE)
    arrow(axes, bounce, thing, ORANGE)
    line(axes, [bounce, image], ORANGE, linestyle=":")
    shape(axes, square(0.2) + thing, GREEN)
    shape(axes, square(0.2) + image, "none", GREEN, linestyle="--")
    dot(axes, eye)
    label(axes, (-2.4, 1.45), "eye")
    label(axes, (2, 1.25), "object", GREEN)
    label(axes, (2, -1.25), "its mirror image", GREEN)
    label(axes, (-2.6, -0.25), "water", BLUE)
    return finished(axes, "A ray off water, continued straight, meets the object's mirror image")


def ray_and_box() -> Picture:
    """The room from above, with the numbers of the lesson's example."""
    (axes,) = panels((-14, 17, 11.5, -12), size=(6.4, 4.4))
    start, ray = np.array([1.0, -1]), np.array([0.8, -0.6])
    shape(axes, square() * (7, 9), PALE_BLUE, BLUE)
    line(axes, [(7, -9), (15, -9)], BLUE, linestyle=":")
    line(axes, [(-7, 9), (-14, 9)], BLUE, linestyle=":")
    line(axes, [start - 18 * ray, start], FAINT, linestyle="--")
    arrow(axes, start, start + 17 * ray, ORANGE)
    for t, text, offset, color in (
        (0, "p", (0.6, 1.1), INK),
        (7.5, "t = 7.5: the hit", (4.2, 0.6), GREEN),
        (40 / 3, "t = 13.3", (-1.2, -1.4), INK),
        (-10, "t = −10", (-2.5, -0.8), INK),
        (-50 / 3, "t = −16.7", (1, 1.4), INK),
    ):
        dot(axes, start + t * ray, color)
        label(axes, start + t * ray + offset, text, color)
    walls = {"x = −7": (-9, -4), "x = 7": (8.8, 4), "z = −9": (0, -10), "z = 9": (0, 10.1)}
    for text, point in walls.items():
        label(axes, point, text, BLUE)
    return finished(axes, "A ray's line crosses the planes of four walls, two ahead and two behind")


def room_lookup() -> Picture:
    """The room from the side, with the fireplace's wall on the right."""
    (axes,) = panels((-9.5, 13.5, -2.3, 7.9), size=(7.5, 3.4))
    shot, start, hit = np.array([(0.0, 3), (6.5, -1), (9, 1.5)])
    shape(axes, square() * (9, 4) + shot, PALE_BLUE, BLUE)
    line(axes, [(4, -1), (8.8, -1)], linewidth=4)
    line(axes, [(2.5, 3), start], ORANGE)
    arrow(axes, start, hit, ORANGE)
    arrow(axes, shot, (4, 7), RED)
    arrow(axes, shot, hit, GREEN)
    for point, text, offset, color in (
        (shot, "shot from here", (-2.2, 0), INK),
        (np.array([2.5, 3]), "eye", (0.8, 0.3), ORANGE),
        (start, "mirror", (0, -0.7), INK),
        (hit, "hit: the fireplace", (2.4, 0), GREEN),
    ):
        dot(axes, point, color)
        label(axes, point + offset, text, color)
    label(axes, (4, 7.5), "the plain lookup: the ceiling", RED)
    return finished(axes, "A ray off the floor hits a wall. A parallel one hits the ceiling")


ALL: tuple[Callable[..., Picture], ...] = (
    panorama_axes,
    fields_of_view,
    snell,
    ray_and_ball,
    rays_through_ball,
    lobes,
    parallax,
    planar_mirror,
    ray_and_box,
    room_lookup,
)
