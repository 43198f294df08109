"""The drawings of the core lessons."""

from collections.abc import Callable

import numpy as np

from . import reference as ref
from .core_exercises import fine_patterns
from .display import Picture, enlarged, pictures
from .shapes import BLUE, FAINT, GREEN, INK, ORANGE, PALE_BLUE, PALE_ORANGE, RED, heading, square
from .sketch import arrow, dot, finished, label, line, panels, shape

_PAGE_FROM_CUBE = np.array([(1, 0), (0, 1), (0.42, 0.3)])  # +Z recedes into the page


def goal() -> Picture:
    frames = {}
    for time_s in (20, 33):
        _, rays, met, normal = ref.tutorial_rays(time_s)
        frames[f"After {time_s} seconds"] = ref.sky(np.where(met, ref.reflect(rays, normal), rays))
    return pictures(frames, alt="A mirror cube floats in a sunlit court, and reflects it")


def stages() -> Picture:
    row = panels(*[(-1.25, 1.25, -1.2, 1.2)] * 3, size=(8, 2.8))
    corners = np.array([(-0.8, -0.8), (0.8, -0.8), (0, 0.8)])
    titles = (
        "1. vertex shader: corners",
        "2. the GPU finds the pixels",
        "3. fragment shader: colours",
    )
    for axes, title in zip(row, titles, strict=True):
        line(axes, square())
        axes.set_title(title, fontsize=11)
    for corner in corners:
        dot(row[0], corner, BLUE)
    label(row[0], (-1, -1.13), "(−1, −1)")
    label(row[0], (1, 1.1), "(1, 1)")
    line(row[1], corners[[0, 1, 2, 0]], BLUE)
    x, y = ref.screen((12, 12))
    inside = (y > -0.8) & (y < 0.8 - 2 * np.abs(x))
    pixels = np.ones((2, 12, 12, 3))
    pixels[0, inside] = 0.8
    pixels[1, inside] = np.dstack([0.5 + x / 2, 0.5 + y / 2, 0 * x])[inside] ** 0.45
    for axes, image in zip(row[1:], pixels, strict=True):
        axes.imshow(image, extent=(-1, 1, -1, 1))
    return finished(row[0], "Three corners, then the pixels between them, then a colour for each")


def covering_triangle() -> Picture:
    named = {
        "half of the screen": [(-1, -1), (1, -1), (-1, 1)],
        "all of it": [(-1, -1), (3, -1), (-1, 3)],
    }
    row = panels(*[(-1.9, 3.7, -1.6, 3.5)] * len(named))
    for axes, (name, corners) in zip(row, named.items(), strict=True):
        shape(axes, corners, PALE_BLUE, BLUE)
        line(axes, square())
        label(axes, (-0.35, -0.6), "screen")
        for x, y in corners:
            dot(axes, (x, y), BLUE)
            label(axes, (x, y + 0.3 * np.sign(y)), f"({x:g}, {y:g})", BLUE)
        axes.set_title(name, fontsize=11)
    return finished(row[0], "A triangle over half of the screen, and one twice its size over all")


def pixel_ray() -> Picture:
    (axes,) = panels((-0.5, 2, -0.72, 0.78), size=(6.4, 3.6))
    top = np.tan(np.radians(30))
    shape(axes, [(0, 0), (1, top), (1, -top)], PALE_ORANGE, ORANGE)
    line(axes, [(1, -top), (1, top)], linewidth=3)
    line(axes, [(0, 0), (1, 0)], FAINT, linestyle=":")
    line(axes, 0.22 * heading(np.linspace(60, 120)), ORANGE)
    arrow(axes, (0, 0), (1, 0.6 * top), BLUE, 2)
    dot(axes, (0, 0))
    label(axes, (-0.07, 0), "eye", ha="right")
    label(axes, (0.25, -0.06), "fov", ORANGE, ha="left")
    label(axes, (0.7, -0.06), "distance 1")
    label(axes, (1, 0.7), "the screen, from the side")
    label(axes, (1.06, top), "y = 1: height tan(fov / 2)", ha="left")
    label(axes, (1.06, 0.6 * top), "a pixel: height y · tan(fov / 2)", BLUE, ha="left")
    label(axes, (1.06, 0), "y = 0: straight ahead, along −Z", ha="left")
    label(axes, (1.06, -top), "y = −1", ha="left")
    return finished(axes, "A ray from the eye to a pixel, on a screen one unit away")


def cube_lookup() -> Picture:
    direction, face, uv = np.array([2, -1, -0.8]), 0, (0.7, 0.75)
    left, right = panels((-2, 2.2, -1.75, 1.7), (-0.3, 1.3, 1.2, -0.25))
    for index, axes in enumerate(ref.FACE_AXES):
        outline = (square() @ axes[:2] + axes[2]) @ _PAGE_FROM_CUBE
        shape(left, outline, PALE_BLUE if index == face else "none", FAINT)
    for axis, name in zip(_PAGE_FROM_CUBE * [[1.8], [1.5], [1.5]], "XYZ", strict=True):
        arrow(left, (0, 0), axis, INK, 0.8)
        label(left, axis + 0.18 * axis / np.linalg.norm(axis), f"+{name}")
    label(left, (0, -1.6), "the cube map's own axes")
    hit = direction / np.abs(direction).max() @ _PAGE_FROM_CUBE
    arrow(left, (0, 0), hit, ORANGE, 2.2)
    dot(left, hit, ORANGE)

    shape(right, square(0.5) + 0.5, PALE_BLUE, FAINT)
    for end, name in (((1.15, 0), "u"), ((0, 1.12), "v")):
        arrow(right, (0, 0), end)
        label(right, np.multiply(end, 1.05), name)
    line(right, [(uv[0], 0), uv, (0, uv[1])], ORANGE, linestyle=":")
    dot(right, uv, ORANGE)
    label(right, (uv[0], -0.08), f"{uv[0]:.2f}", ORANGE)
    label(right, (-0.13, uv[1]), f"{uv[1]:.2f}", ORANGE)
    label(right, (0.5, 1.1), "the +X face, from inside")
    return finished(left, "A direction meets the +X face of a cube, at u = 0.7 and v = 0.75")


def handedness() -> Picture:
    row = panels(*[(-1.2, 1.5, -0.9, 1.3)] * 2, size=(7, 2.4))
    titles = ("the world: +Z comes towards you", "a cube map: +Z goes away from you")
    for axes, title, flip in zip(row, titles, (-1.7, 1.7), strict=True):
        ends = _PAGE_FROM_CUBE * [[1], [1], [flip]]
        for end, name, color in zip(ends, "XYZ", (RED, GREEN, BLUE), strict=True):
            arrow(axes, (0, 0), end, color, 2)
            label(axes, 1.18 * end, f"+{name}", color)
        axes.set_title(title, fontsize=11)
    return finished(row[0], "Two sets of axes, alike but for Z, which points opposite ways")


def card() -> Picture:
    texels = fine_patterns()
    return pictures(
        {"The test card": enlarged(texels, 2), "Its middle": enlarged(texels[56:72, 56:72], 16)},
        alt="The villa, above a black and white chequer and stripes of red and green",
    )


def camera() -> Picture:
    row = panels(*[(-7.5, 8.5, -5.5, 11)] * 2, size=(8, 4.4))
    frustum = np.array([(-0.5, 0.8), (0.5, 0.8), (6, 9.6), (-6, 9.6)])
    c, s = np.cos(0.7), np.sin(0.7)
    turned = np.array([(c, -s), (s, c)])
    cube = square() @ turned.T + (0, 5)
    for axes, title, rotation, eye in (
        (row[0], "world space: the cube is at the origin", turned, -5 * turned[1]),
        (row[1], "view space: the camera is at the origin", np.eye(2), np.zeros(2)),
    ):
        shape(axes, frustum @ rotation + eye, PALE_ORANGE, ORANGE)
        shape(axes, cube @ rotation + eye, PALE_BLUE, BLUE)
        dot(axes, eye)
        label(axes, eye - (0, 0.9), "camera")
        for end, name in (((3, 0), "+X"), ((0, 3), "−Z")):
            arrow(axes, (0, 0), end, INK, 1)
            label(axes, np.add(end, (0.8, 0.1)), name)
        axes.set_title(title, fontsize=11)
    label(row[1], (0, 10.2), "far plane", ORANGE)
    label(row[1], (-0.9, 0.8), "near plane", ORANGE, ha="right")
    return finished(row[0], "From above, a camera's wedge of sight around a cube, in two spaces")


def uniform_bytes() -> Picture:
    structs = {  # each member's name, offset and size
        "strength first: 32 bytes": [("strength", 0, 4), ("color", 16, 12)],
        "color first: 16 bytes": [("color", 0, 12), ("strength", 12, 4)],
    }
    row = panels(*[(-3, 16.5, 4.2, -0.2)] * 2, size=(8, 1.4))
    for axes, (title, members), rows in zip(row, structs.items(), (2, 1), strict=True):
        for index in range(rows):
            shape(axes, square() * (8, 1) + (8, 2 * index + 1), "none", FAINT, hatch="///")
            label(axes, (-0.6, 2 * index + 1), str(16 * index), ha="right")
        for name, offset, size in members:
            centre = (offset % 16 + size / 2, offset // 16 * 2 + 1)
            fill = PALE_ORANGE if name == "color" else PALE_BLUE
            shape(axes, square() * (size / 2, 1) + centre, fill, INK)
            label(axes, centre, name, fontsize=9)
        axes.set_title(title, fontsize=11)
    return finished(row[0], "Rows of 16 bytes. With strength first there are gaps before color")


def unprojection() -> Picture:
    left, right = panels((-1.5, 1.9, -0.35, 2), (-1.5, 1.5, -0.35, 2))
    shape(left, [(-1, 0), (1, 0), (1, 1.5), (-1, 1.5)], PALE_ORANGE, ORANGE)
    shape(right, [(-0.16, 0.2), (0.16, 0.2), (1.2, 1.5), (-1.2, 1.5)], PALE_ORANGE, ORANGE)
    for x in np.linspace(-0.8, 0.8, 5):
        arrow(left, (x, 0), (x, 1.5), BLUE, 1)
        arrow(right, (0, 0), (1.2 * x, 1.5), BLUE, 1)
    dot(right, (0, 0))
    label(left, (1.1, 0), "depth 0", ha="left")
    label(left, (1.1, 1.5), "depth 1", ha="left")
    label(left, (0, 1.8), "NDC: each pixel is a column")
    label(right, (0, 1.8), "the world: each pixel is a ray")
    label(right, (0, -0.2), "camera")
    return finished(left, "Parallel lines in NDC are a fan of rays in the world")


def cube_face() -> Picture:
    (axes,) = panels((-2, 3.6, -1.45, 1.45), size=(6, 3))
    corners = square()[:4]
    for indices, fill in (([0, 1, 2], PALE_BLUE), ([0, 2, 3], PALE_ORANGE)):
        shape(axes, corners[indices], fill, INK)
        label(axes, 1.4 * corners[indices].mean(axis=0), ", ".join(map(str, indices)))
    for index, corner in enumerate(corners):
        dot(axes, corner)
        label(axes, 1.2 * corner, str(index), fontsize=13)
    for end, name in (((2.8, -0.5), "right"), ((1.9, 0.4), "up")):
        arrow(axes, (1.9, -0.5), end)
        label(axes, np.add(end, (0.1, 0.22)), name)
    label(axes, (2.5, -1), "the normal points at you")
    return finished(axes, "A square with corners 0 to 3 anticlockwise, cut into two triangles")


def box_and_frustum() -> Picture:
    """From above, with the camera facing an edge of the box."""
    far = 10
    half_sizes = {"too large: the red part is cut off": 8.5, "too small: it hides things": 4}
    row = panels(*[(-13, 13, -7, 13)] * len(half_sizes))
    for axes, (title, half_size) in zip(row, half_sizes.items(), strict=True):
        frustum = np.array([(0, 0), (-0.9 * far, far), (0.9 * far, far)])
        shape(axes, frustum, PALE_ORANGE, ORANGE)
        reach = half_size * np.sqrt(2)
        line(axes, reach * heading([0, 90, 180, 270, 360]), BLUE, linewidth=2)
        if reach > far:
            shape(axes, [(far - reach, far), (0, reach), (reach - far, far)], RED)
        shape(axes, square(0.8) + np.array([2.6, 6.2]), GREEN)
        label(axes, (-0.4, 7), "object", GREEN)
        label(axes, (-6.5, far + 0.9), "far plane", ORANGE)
        dot(axes, (0, 0))
        label(axes, (0, -1.3), "camera")
        axes.set_title(title, fontsize=11)
    return finished(row[0], "A large box pokes through the far plane; a small one hides an object")


def reflection() -> Picture:
    (axes,) = panels((-2.2, 2.6, -1.2, 1.4), size=(6, 3))
    incoming = np.array([1.3, -1.0])
    outgoing = incoming * (1, -1)
    shape(axes, square() * (2.1, 0.06) - (0, 0.06), PALE_BLUE, BLUE)
    arrow(axes, -incoming, (0, 0), ORANGE)
    arrow(axes, (0, 0), (0, 1))
    arrow(axes, (0, 0), outgoing, GREEN)
    line(axes, [(0, 0), incoming], ORANGE, linestyle=":")
    arrow(axes, incoming, outgoing, FAINT, 1)
    dot(axes, -incoming)
    label(axes, (-1.3, 1.2), "eye")
    label(axes, (-0.85, 0.45), "$i$", ORANGE, fontsize=13)
    label(axes, (0, 1.15), "$n$", fontsize=13)
    label(axes, (1.45, 1.2), "$r$, to the sky", GREEN, fontsize=12)
    label(axes, (1.4, -0.55), r"$-2\,(i \cdot n)\,n$", ha="left", fontsize=12)
    return finished(axes, "A ray bounces off a surface: its part along the normal is reversed")


ALL: tuple[Callable[..., Picture], ...] = (
    goal,
    stages,
    covering_triangle,
    pixel_ray,
    cube_lookup,
    handedness,
    card,
    camera,
    uniform_bytes,
    unprojection,
    cube_face,
    box_and_frustum,
    reflection,
)
