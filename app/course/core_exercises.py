"""The exercises of lessons 1 to 5: the right answer to each, and its classic wrong ones."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PIL import Image

from . import reference as ref
from .display import enlarged
from .exercise import Exercise, Misfit
from .flat import filled
from .pixels import Array, as_bytes, as_light

_NAVY = (0, 0, 0.5)
FOR_PHOTOS = 0.03

MIRRORED = "this is mirrored"
UPSIDE_DOWN = "this is upside down"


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
            ("the ray lacks its factor, tan(fov / 2)", disc(ref.unit(ref.rays(90)))),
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
    def turned(angle_rad: float, aspect: float = 1.6) -> Array:
        x, y = np.meshgrid(np.linspace(-1, 1, 400), np.linspace(1, -1, 250))  # as in the lesson
        rays = np.dstack([aspect * x, y, -np.ones_like(x)]) @ ref.turn(1, angle_rad).T
        # Rounded, so that a ray along an edge of the cube picks the same face as the reader's.
        return ref.look_up(ref.faces("debug"), rays.round(9) * ref.FLIP_Z)

    right = turned(-np.pi / 2)
    return Exercise(
        right,
        [
            (f"{MIRRORED}; flip z exactly once", right[:, ::-1]),
            (f"{UPSIDE_DOWN}; y should stay as it is", right[::-1]),
            ("this looks left", turned(np.pi / 2)),
            ("this still looks ahead, along −Z", turned(0)),
            ("this is stretched sideways; x still needs the aspect, 1.6", turned(-np.pi / 2, 1)),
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
            (
                "the faces are in the right places, but each must be mirrored too",
                [px, nx, py, ny, nz, pz],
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
        tolerance=FOR_PHOTOS,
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

    def undivided(mip: Array) -> Array:
        """Both sRGB curves applied to 0..255. The result is only a few levels too bright."""
        return np.asarray(averaged((mip + 0.055) ** 2.4) ** (1 / 2.4) - 0.055)

    def show(function: Callable[[Array], Array | None]) -> Array | None:
        half = function(fine_patterns())
        if half is None:
            return None
        if 0 < np.max(half) <= 1:
            raise Misfit("your numbers run from 0 to 1; multiply by 255 to get bytes")
        if np.max(half) >= 256:
            raise Misfit("your numbers run past 255; divide by 255 first, and multiply by it last")
        return enlarged(np.asarray(half).astype(np.uint8), 4)

    divide = "the sRGB curves work on 0..1; divide by 255 first, and multiply by it last"
    return Exercise(
        lambda mip: as_bytes(averaged(as_light(mip))),
        [
            ("this averages sRGB bytes, not light, so fine patterns darken", averaged),
            ("this skips texels, and averages nothing", lambda mip: mip[::2, ::2]),
            ("the result is not turned back into sRGB", lambda mip: 255 * averaged(as_light(mip))),
            (
                "the two curves have changed places; linear_from_srgb comes first",
                lambda mip: 255 * as_light(averaged(as_bytes(mip / 255)).astype(np.uint8)),
            ),
            (divide, lambda mip: np.rint(undivided(mip))),
            (divide, lambda mip: np.rint(255 * undivided(mip)) % 256),  # wrapped to fit in bytes
        ],
        show,
        advice="Go from bytes to 0..1, to linear light, average each 2 × 2 block, and go all the"
        " way back",
    )


ALL = (triangle, repair, sun, look_right, mend_faces, look_behind, halve)
