"""The exercises of lessons 6 to 11: the right answer to each, and its classic wrong ones."""

from collections.abc import Callable
from functools import partial

import numpy as np

from . import reference as ref
from .core_exercises import FOR_PHOTOS, MIRRORED
from .exercise import Exercise, Misfit
from .flat import filled, letter
from .pixels import Array, as_bytes, as_light

_GREY = (0.1, 0.1, 0.1)
_TRANSLATION = "the translation is still in the matrix; a sky follows only the camera's rotation"


def rotation_z() -> Exercise:
    def show(function: Callable[[float], Array | None]) -> Array | None:
        matrix = function(np.radians(60))
        picture = letter(matrix)  # which refuses any shape but 4 × 4
        if matrix is not None and not np.allclose(np.asarray(matrix)[2:], np.eye(4)[2:]):
            raise Misfit("z and w must not change, so the last two rows are those of np.eye(4)")
        return picture

    return Exercise(
        lambda angle: ref.affine(ref.turn(2, angle)),
        [
            ("this turns clockwise; move the minus sign", lambda a: ref.affine(ref.turn(2, -a))),
            ("the angle is in radians already", lambda a: ref.affine(ref.turn(2, np.radians(a)))),
        ],
        show,
        advice="The first column is where +X goes, and the second is where +Y goes. Z and the "
        "last row and column stay as in np.eye(4)",
    )


def view_matrix() -> Exercise:
    def move(offset: Array) -> Array:
        return ref.affine(np.eye(3), offset)

    eye, rotation = np.array([1.0, 0.5, 0]), ref.affine(ref.turn(2, 0.7))
    return Exercise(
        lambda r, eye: r.T @ move(-eye),
        [
            ("this is world_from_view; it needs inverting", lambda r, eye: move(eye) @ r),
            ("the order is wrong; undo the move first", lambda r, eye: move(-eye) @ r.T),
            (
                "the eye lacks its minus; the world must move the other way",
                lambda r, e: r.T @ move(e),
            ),
            ("the rotation is not undone", lambda r, eye: r @ move(-eye)),
            ("a minus sign does not undo a rotation; .T does", lambda r, eye: -r @ move(-eye)),
            ("* multiplies number by number; join matrices with @", lambda r, e: r.T * move(-e)),
        ],
        show=lambda function: letter(function(rotation.copy(), eye.copy())),
        advice="Undo the move, with translation(-eye), and then the turn. Join them with @, with"
        " the first one on the right",
    )


def packing() -> Exercise:
    def swatch(*light: float) -> Array:
        return np.full((60, 400, 3), light, float)

    return Exercise(
        swatch(0.5, 0.1, 0.3),
        [
            ("the colour is too early; a vec3f starts at a multiple of 16", swatch(0.15, 0, 0)),
            ("glow is too late; an f32 fits in the gap after a vec3f", swatch(0.5, 0.1, 0)),
        ],
        advice="A vec3f starts at a multiple of 16 bytes, which is four floats, and an f32 at "
        "any multiple of 4",
    )


def sky_matrix() -> Exercise:
    rotation, rays = ref.turn(1, -0.9) @ ref.turn(0, 0.2), ref.rays()
    view, lens = ref.affine(rotation.T), ref.LENS

    def through(matrix: Array) -> Array:
        x, y = ref.screen()
        return ref.sky(np.dstack([x, y, np.ones((*x.shape, 2))]) @ matrix[:3].T)

    return Exercise(
        ref.sky(rays @ rotation.T),
        [
            (_TRANSLATION, ref.sky(10 * rays @ rotation.T + (4, 0, 5))),
            ("the rotation is inverted, so the sky turns the wrong way", ref.sky(rays @ rotation)),
            ("the camera's rotation is missing", ref.sky(rays)),
            (
                "the order is wrong; the perspective is undone first, and the camera's turn second",
                through(np.linalg.inv(view @ lens)),
            ),
            ("this goes from the world to the screen; it needs inverting", through(lens @ view)),
        ],
        tolerance=FOR_PHOTOS,
        advice="Set the top three numbers of the view matrix's last column to zero, put the "
        "perspective on its left, and invert the product",
    )


def square() -> Exercise:
    corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * np.sqrt(3) / 4 / (1.6, 1)
    lilac = (0.5, 0.5, 1)
    half = "one triangle is missing, or runs clockwise and was culled"
    return Exercise(
        filled([corners], lilac, _GREY),
        [
            ("nothing shows; clockwise triangles are culled", filled([], lilac, _GREY)),
            *[(half, filled([np.delete(corners, k, 0)], lilac, _GREY)) for k in range(4)],
        ],
        tolerance=0.01,
        advice="The vertices are numbered 0 to 3. Each triangle needs three different ones, "
        "anticlockwise, and the two must share a diagonal",
    )


def far_box() -> Exercise:
    eye, rays, met, normal = ref.tutorial_rays(12)
    cube, grey = as_bytes(0.5 + 0.5 * normal), as_bytes(np.array([[_GREY]]))
    in_box, _ = ref.meet_cube(eye, rays, np.eye(3))
    far_wall = eye + rays * ((np.sign(rays) - eye) / rays).min(axis=-1, keepdims=True)
    return Exercise(
        np.where(met, cube, ref.sky(rays)),
        [
            ("the box is at its true depth, and hides the cube", ref.sky(rays)),
            (_TRANSLATION, np.where(met, cube, np.where(in_box, ref.sky(far_wall), grey))),
        ],
        tolerance=FOR_PHOTOS,
        advice="The depth is z / w, and it must be exactly 1, while x / w and y / w stay as they"
        " were",
    )


def mirror_ball() -> Exercise:
    incoming = ref.unit(ref.rays())
    met, normal = ref.meet_ball(np.array([0, 0, 5]), incoming, radius=2)

    def ball(outgoing: Array) -> Array:
        return np.where(met, ref.sky(outgoing), as_bytes(np.array([[_GREY]])))

    right = ref.reflect(incoming, normal)
    return Exercise(
        ball(right),
        [
            ("the ray points towards the eye, so the ground is on top", ball(-right)),
            ("the part along the normal must be taken away twice", ball(incoming + right)),
            (
                "the sign is wrong; the part along the normal must be taken away, not added",
                ball(2 * incoming - right),
            ),
            (
                "* multiplies number by number; the dot product is dot(i, n)",
                ball(incoming - 2 * incoming * normal**2),
            ),
            (
                "each pixel has its own incoming ray, from the eye to surface.position",
                ball(ref.reflect(np.array([0, 0, -1]), normal)),
            ),
            ("this looks along the normal, and not along the reflected ray", ball(normal)),
        ],
        tolerance=FOR_PHOTOS,
        advice="The incoming ray runs from the eye to the surface. Take away its part along the "
        "normal twice",
    )


def frame() -> Exercise:
    eye, rays, met, normal = ref.tutorial_rays(12)
    reflected = ref.reflect(rays, normal)
    directions = np.where(met, reflected, rays)
    sky = partial(ref.sky, size=1536)  # a whole program reads the files as they are
    right = sky(directions)
    return Exercise(
        right,
        [
            (f"{MIRRORED}; the lookup lacks the flip of z", sky(directions * ref.FLIP_Z)),
            ("this is gritty, and will sparkle; the sky has no mips", sky(directions, mips=False)),
            (_TRANSLATION, sky(np.where(met, reflected, 10 * rays + eye))),
            (
                "there is no sky; it needs less-equal, and corners that run anticlockwise",
                right * met,
            ),
            ("there is no cube; check that the pass draws it", sky(rays)),
            ("the cube is smeared; its matrix needs .T", sky(ref.misdrawn_cube(12, by_rows=True))),
            (
                "the cube is inside out; mend its winding",
                sky(ref.misdrawn_cube(12, clockwise=True)),
            ),
            ("red and blue have changed places; the target is BGRA", right[..., ::-1]),
            ("this is too pale; the cube map's format lacks -srgb", right / 255),
            ("this is too dark; the target's format lacks -srgb", _undecoded(right)),
        ],
        tolerance=0.01,
        advice="Compare your camera's and your cube's numbers with the table, and check that the"
        " time is 12",
    )


def _undecoded(pixels: Array) -> Array:
    """Linear light, stored as if it were sRGB."""
    return np.asarray(np.rint(255 * as_light(pixels)), np.uint8)


ALL = (rotation_z, view_matrix, packing, sky_matrix, square, far_box, mirror_ball, frame)
