"""The exercises of the core lessons: the right answer to each, and its classic wrong ones."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PIL import Image

from . import reference as ref
from .display import enlarged
from .exercise import Exercise
from .flat import filled, letter
from .pixels import Array, as_bytes, as_light

_NAVY = (0, 0, 0.5)
_GREY = (0.1, 0.1, 0.1)
_FOR_PHOTOS = 0.03

MIRRORED = "this is mirrored"
UPSIDE_DOWN = "this is upside down"
_TRANSLATION = "the translation is still in the matrix; a sky follows only the camera's rotation"


def triangle() -> Exercise:
    corners, orange = np.array([(-1, 1), (1, 1), (0, -1)]), np.array([1, 0.2, 0])
    in_pixels = [(0, 0), (400, 0), (200, 250)]
    return Exercise(
        filled([corners], orange, _NAVY),
        [
            (f"{UPSIDE_DOWN}; in clip space y points up", filled([-corners], orange, _NAVY)),
            ("the corners are in pixels, not clip space", filled([in_pixels], orange, _NAVY)),
            ("a shader's colours run to 1, not to 255", filled([corners], 255 * orange, _NAVY)),
        ],
    )


def repair() -> Exercise:
    return Exercise(filled([[(-1, -1), (1, -1), (-1, 1)]], (0, 0.6, 0.2), _NAVY))


def sun() -> Exercise:
    def disc(rays: Array, radius_rad: float = np.radians(10)) -> Array:
        inside = ref.dot(rays, ref.unit((0.4, 0.3, -1))) > np.cos(radius_rad)
        return np.where(inside, 1, (0, 0.06, 0.4))

    rays = ref.unit(ref.rays())
    return Exercise(
        disc(rays),
        [
            ("the aspect is missing, so the disc is wide", disc(ref.unit(ref.rays(aspect=1)))),
            ("the tangent needs half of the field of view", disc(ref.unit(ref.rays(120)))),
            ("the direction is not normalised before the dot product", disc(ref.rays())),
            ("cos takes radians, and was given degrees", disc(rays, 10)),
        ],
    )


def look_right() -> Exercise:
    def turned(angle_rad: float) -> Array:
        rays = ref.rays(90) @ ref.turn(1, angle_rad).T
        return ref.look_up(ref.faces("debug"), rays * ref.FLIP_Z)

    right = turned(-np.pi / 2)
    return Exercise(
        right,
        [
            (f"{MIRRORED}; flip z exactly once", right[:, ::-1]),
            (f"{UPSIDE_DOWN}; y should stay as it is", right[::-1]),
            ("this looks left", turned(np.pi / 2)),
        ],
        tolerance=0.01,
    )


def mend_faces() -> Exercise:
    px, nx, py, ny, pz, nz = ref.faces("debug")
    sides, poles, ends = [px[:, ::-1], nx[:, ::-1]], [py[::-1], ny[::-1]], [nz, pz]
    ends = [face[:, ::-1] for face in ends]
    return Exercise(
        sides + poles + ends,
        [
            (f"{MIRRORED} still", [px, nx, py, ny, pz, nz]),
            ("the two Z faces must change places too", sides + poles + ends[::-1]),
            (
                "on the ceiling and the floor z runs down the picture, so flip their rows",
                [*sides, py[:, ::-1], ny[:, ::-1], *ends],
            ),
        ],
        show=lambda faces: ref.look_up(np.array(faces), ref.panorama_rays()),
    )


def look_behind() -> Exercise:
    behind, sky = ref.rays(90) * (-1, 1, -1), partial(ref.sky, name="debug", mips=False)
    return Exercise(
        sky(behind),
        [
            (f"{MIRRORED}; turning round negates x too", sky(behind * (-1, 1, 1))),
            (f"{MIRRORED}; the lookup lacks the flip of z", sky(behind * ref.FLIP_Z)),
            ("this still looks ahead", sky(ref.rays(90))),
        ],
        tolerance=_FOR_PHOTOS,
    )


def fine_patterns() -> Array:
    card = np.array(Image.fromarray(ref.faces("default")[4]).reduce(4))
    card[64:, :64] = np.indices((64, 64, 1)).sum(axis=0) % 2 * 255
    card[64:, 64:] = np.indices((64, 64, 1))[1] % 2 * np.array([255, -255, 0]) + (0, 255, 0)
    return card


def halve() -> Exercise:
    def averaged(values: Array) -> Array:
        return np.asarray(values.reshape(64, 2, 64, 2, 3).mean(axis=(1, 3)))

    def show(function: Callable[[Array], Array | None]) -> Array | None:
        half = function(fine_patterns())
        return None if half is None else enlarged(np.asarray(half).astype(np.uint8), 4)

    return Exercise(
        lambda mip: as_bytes(averaged(as_light(mip))),
        [
            ("this averages sRGB bytes, not light, so fine patterns darken", averaged),
            ("this skips texels, and averages nothing", lambda mip: mip[::2, ::2]),
            ("the result is not turned back into sRGB", lambda mip: 255 * averaged(as_light(mip))),
        ],
        show,
    )


def rotation_z() -> Exercise:
    return Exercise(
        lambda angle: ref.affine(ref.turn(2, angle)),
        [
            ("this turns clockwise; move the minus sign", lambda a: ref.affine(ref.turn(2, -a))),
            ("the angle is in radians already", lambda a: ref.affine(ref.turn(2, np.radians(a)))),
        ],
        show=lambda function: letter(function(np.radians(60))),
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
            ("the rotation is not undone", lambda r, eye: r @ move(-eye)),
        ],
        show=lambda function: letter(function(rotation.copy(), eye.copy())),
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
    )


def sky_matrix() -> Exercise:
    rotation, rays = ref.turn(1, -0.9) @ ref.turn(0, 0.2), ref.rays()
    return Exercise(
        ref.sky(rays @ rotation.T),
        [
            (_TRANSLATION, ref.sky(10 * rays @ rotation.T + (4, 0, 5))),
            ("the rotation is inverted, so the sky turns the wrong way", ref.sky(rays @ rotation)),
            ("the camera's rotation is missing", ref.sky(rays)),
        ],
        tolerance=_FOR_PHOTOS,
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
        tolerance=_FOR_PHOTOS,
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
            ("this looks along the normal, and not along the reflected ray", ball(normal)),
        ],
        tolerance=_FOR_PHOTOS,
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
    )


def _undecoded(pixels: Array) -> Array:
    """Linear light, stored as if it were sRGB."""
    return np.asarray(np.rint(255 * as_light(pixels)), np.uint8)


ALL = (
    *(triangle, repair, sun, look_right, mend_faces, look_behind, halve, rotation_z, view_matrix),
    *(packing, sky_matrix, square, far_box, mirror_ball, frame),
)
