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
            (
                "there is no green; in WGSL 1 / 5 divides whole numbers and gives 0, so write 0.2",
                filled([corners], (1, 0, 0), _NAVY),
            ),
            ("a shader's colours run to 1, not to 255", filled([corners], 255 * orange, _NAVY)),
        ],
        advice="Clip space runs from −1 to 1, with y upwards, and colours from 0 to 1",
    )


def repair() -> Exercise:
    return Exercise(
        filled([[(-1, -1), (1, -1), (-1, 1)]], (0, 0.6, 0.2), _NAVY),
        advice="Mend only what the errors name, and leave the numbers as they are",
    )


def sun() -> Exercise:
    arrow = np.array([0.4, 0.3, -1])

    def painted(is_sun: Array) -> Array:
        return np.where(is_sun, 1, (0, 0.06, 0.4))

    def disc(rays: Array, radius_rad: float = np.radians(10)) -> Array:
        return painted(ref.dot(rays, ref.unit(arrow)) > np.cos(radius_rad))

    rays, edge = ref.unit(ref.rays()), np.cos(np.radians(10))
    return Exercise(
        disc(rays),
        [
            ("the aspect is missing, so the disc is wide", disc(ref.unit(ref.rays(aspect=1)))),
            ("the tangent needs half of the field of view", disc(ref.unit(ref.rays(120)))),
            ("the direction is not normalised before the dot product", disc(ref.rays())),
            ("cos takes radians, and was given degrees", disc(rays, 10)),
            ("the sun's direction is not normalised", painted(ref.dot(rays, arrow) > edge)),
            (
                "the test is reversed; a smaller angle has a larger cosine",
                painted(ref.dot(rays, ref.unit(arrow)) < edge),
            ),
        ],
        advice="Make the pixel's ray as ray does, give both it and the sun's direction a length "
        "of 1, and compare their dot product with a cosine",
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
        advice="Build each ray from three parts: 1 ahead, 1.6 x to your right, and y upwards. "
        "Ask which of the world's axes each of those now is",
    )


def mend_faces() -> Exercise:
    px, nx, py, ny, pz, nz = ref.faces("debug")
    sides, poles, ends = [px[:, ::-1], nx[:, ::-1]], [py[::-1], ny[::-1]], [nz, pz]
    ends = [face[:, ::-1] for face in ends]
    return Exercise(
        sides + poles + ends,
        [
            (f"{MIRRORED} still", [px, nx, py, ny, pz, nz]),
            (
                "this mirrors in x, which also turns the sky half round; mirror in z",
                [face[:, ::-1] for face in (nx, px, py, ny, pz, nz)],
            ),
            ("the two Z faces must change places too", sides + poles + ends[::-1]),
            (
                "on the ceiling and the floor z runs down the picture, so flip their rows",
                [*sides, py[:, ::-1], ny[:, ::-1], *ends],
            ),
        ],
        show=lambda faces: ref.look_up(np.array(faces), ref.panorama_rays()),
        advice="Mirror the whole cube in z. For each face, the table in look_up shows whether z "
        "runs across it, down it or through it",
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
        advice="With a field of view of 90°, the ray ahead is (1.6 x, y, −1). Turn that half "
        "round, and then flip z for the lookup",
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
        advice="Go from bytes to 0..1, to linear light, average each 2 × 2 block, and go all the"
        " way back",
    )


def rotation_z() -> Exercise:
    return Exercise(
        lambda angle: ref.affine(ref.turn(2, angle)),
        [
            ("this turns clockwise; move the minus sign", lambda a: ref.affine(ref.turn(2, -a))),
            ("the angle is in radians already", lambda a: ref.affine(ref.turn(2, np.radians(a)))),
        ],
        show=lambda function: letter(function(np.radians(60))),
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
                "the order is wrong; the view comes first, so it stands on the right",
                through(np.linalg.inv(view @ lens)),
            ),
            ("this goes from the world to the screen; it needs inverting", through(lens @ view)),
        ],
        tolerance=_FOR_PHOTOS,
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
        advice="Each triangle needs three different corners, anticlockwise, and the two must "
        "share a diagonal",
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
            ("this looks along the normal, and not along the reflected ray", ball(normal)),
        ],
        tolerance=_FOR_PHOTOS,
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


ALL = (
    triangle,
    repair,
    sun,
    look_right,
    mend_faces,
    look_behind,
    halve,
    rotation_z,
    view_matrix,
    packing,
    sky_matrix,
    square,
    far_box,
    mirror_ball,
    frame,
)
