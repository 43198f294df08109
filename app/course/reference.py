"""The right pictures, traced in numpy, so that a check owes nothing to the reader's GPU code."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image

from .pixels import Array, as_bytes, as_light
from .skies import sky_folder

SIZE = (400, 250)
FLIP_Z = np.array([1, 1, -1])
_LIGHT = as_light(np.arange(256)[None])[0, :, 0].astype(np.float32)  # of each sRGB byte

# The lessons' perspective: a field of view of 60°, an aspect of 1.6, near 0.1 and far 10.
_ZOOM, _Z = 1 / np.tan(np.radians(30)), 10 / (0.1 - 10)
LENS = np.array([[_ZOOM / 1.6, 0, 0, 0], [0, _ZOOM, 0, 0], [0, 0, _Z, _Z * 0.1], [0, 0, -1, 0]])

# For each face of a cube map: its rightward, downward and outward axes.
FACE_AXES = np.array(
    [
        [(0, 0, -1), (0, -1, 0), (1, 0, 0)],
        [(0, 0, 1), (0, -1, 0), (-1, 0, 0)],
        [(1, 0, 0), (0, 0, 1), (0, 1, 0)],
        [(1, 0, 0), (0, 0, -1), (0, -1, 0)],
        [(1, 0, 0), (0, -1, 0), (0, 0, 1)],
        [(-1, 0, 0), (0, -1, 0), (0, 0, -1)],
    ]
)


def dot(a: Array, b: Array) -> Array:
    products: Array = np.einsum("...i,...i", a, b)[..., None]
    return products


def unit(vectors: ArrayLike) -> Array:
    array = np.asarray(vectors, float)
    scaled: Array = array / np.sqrt(dot(array, array)).clip(1e-12)
    return scaled


def turn(axis: int, angle_rad: float) -> Array:
    """3×3, anticlockwise about the axis numbered 0, 1 or 2."""
    c, s = np.cos(angle_rad), np.sin(angle_rad)
    return np.roll([[1, 0, 0], [0, c, -s], [0, s, c]], axis, (0, 1))


def affine(linear: ArrayLike, offset: ArrayLike = (0, 0, 0)) -> Array:
    matrix = np.eye(4)
    matrix[:3, :3], matrix[:3, 3] = linear, offset
    return matrix


def screen(size: tuple[int, int] = SIZE) -> tuple[Array, Array]:
    """Each pixel's centre in clip space."""
    x, y = np.meshgrid(*[(2 * np.arange(side) + 1) / side - 1 for side in size])
    return x, -y


def rays(fov_y_deg: float = 60, aspect: float = SIZE[0] / SIZE[1]) -> Array:
    """Looking along −Z. They reach z = −1, and so are not of length 1."""
    x, y = screen()
    half_height = np.tan(np.radians(fov_y_deg) / 2)
    return np.dstack([x * aspect * half_height, y * half_height, -np.ones_like(x)])


def panorama_rays(size: tuple[int, int] = (400, 200)) -> Array:
    x, y = screen(size)
    yaw, pitch = np.pi * x, np.pi / 2 * y
    return np.dstack([np.sin(yaw) * np.cos(pitch), np.sin(pitch), -np.cos(yaw) * np.cos(pitch)])


@cache
def faces(name: str, size: int = 512) -> Array:
    """The lessons shrink them to 512 × 512."""
    paths = {path.stem: path for path in sky_folder(name).iterdir()}
    images = [Image.open(paths[stem]) for stem in ("px", "nx", "py", "ny", "pz", "nz")]
    return np.array([image.convert("RGB").reduce(image.width // size) for image in images])


@cache
def _mips(name: str, size: int) -> list[Array]:
    """Each level's six faces, as sRGB bytes."""
    chains = []
    for face in faces(name, size):
        chain, channels = [face], [Image.fromarray(_LIGHT[face[..., k]]) for k in range(3)]
        while channels[0].width > 1:
            half = channels[0].width // 2
            channels = [each.resize((half, half), Image.Resampling.BOX) for each in channels]
            chain.append(as_bytes(np.dstack([np.asarray(each) for each in channels])))
        chains.append(chain)
    return [np.array(level) for level in zip(*chains, strict=True)]


def _face(cube_directions: Array) -> Array:
    return np.asarray((cube_directions @ FACE_AXES[:, 2].T.astype(float)).argmax(axis=-1))


def _uv(face: Array, cube_directions: Array) -> Array:
    on_face = np.einsum("...ij,...j", FACE_AXES.astype(float)[face], cube_directions)
    return np.asarray(np.nan_to_num(on_face[..., :2] / on_face[..., 2:].clip(1e-12) + 1) / 2)


def look_up(cube: Array, cube_directions: Array) -> Array:
    """The nearest texels, with no flip."""
    face = _face(cube_directions)
    texel = (_uv(face, cube_directions) * cube.shape[1]).astype(int).clip(0, cube.shape[1] - 1)
    colors: Array = cube[face, texel[..., 1], texel[..., 0], :3]
    return colors


def sky(
    world_directions: Array, name: str = "default", size: int = 512, mips: bool = True
) -> Array:
    """A picture of directions, looked up as by a sampler whose three filters are linear."""
    directions, levels = world_directions * FLIP_Z, _mips(name, size)
    face = _face(directions)
    uv = _uv(face, directions)
    texels_per_pixel = size * _uv_per_pixel(face, directions) if mips else np.ones(face.shape)
    level = np.log2(texels_per_pixel.clip(1, 2 ** (len(levels) - 1)))
    light = np.zeros(directions.shape)
    for index, cube in enumerate(levels):
        share = 1 - np.abs(level - index)
        used = share > 0
        light[used] += share[used, None] * _bilinear(cube, face[used], uv[used])
    return as_bytes(light)


def _uv_per_pixel(face: Array, cube_directions: Array) -> Array:
    """Along each axis the nearer neighbour counts, as the other may be on another surface."""
    uv = _uv(face, cube_directions)
    neighbours = [[np.roll(cube_directions, side, axis) for side in (-1, 1)] for axis in (0, 1)]
    steps = np.linalg.norm(_uv(face, np.array(neighbours)) - uv, axis=-1)
    return np.asarray(steps.min(axis=1).max(axis=0))


def _bilinear(cube: Array, face: Array, uv: Array) -> Array:
    last = cube.shape[1] - 1
    place = (uv * cube.shape[1] - 0.5).clip(0, last)
    first, (across, down) = place.astype(int), (place % 1).T[..., None]
    (left, top), (right, bottom) = first.T, (first + 1).clip(0, last).T
    upper, lower = (
        _LIGHT[cube[face, row, left]] * (1 - across) + _LIGHT[cube[face, row, right]] * across
        for row in (top, bottom)
    )
    return np.asarray(upper * (1 - down) + lower * down)


def meet_ball(eye: Array, unit_rays: Array, radius: float = 1) -> tuple[Array, Array]:
    """Which rays meet a ball at the origin, and its normal where they do."""
    along = dot(unit_rays, eye)
    square = along**2 - eye @ eye + radius**2
    return square > 0, unit(eye - (along + np.sqrt(square.clip(0))) * unit_rays)


def meet_cube(eye: Array, directions: Array, rotation: Array) -> tuple[Array, Array]:
    """The same for a turned cube that spans ±1."""
    start, local = eye @ rotation, directions @ rotation + 1e-12
    enter, leave = (-np.sign(local) - start) / local, (np.sign(local) - start) / local
    last = enter.max(axis=-1, keepdims=True)
    normal = unit(-np.sign(local) * (enter == last)) @ rotation.T
    return last < leave.min(axis=-1, keepdims=True), normal


def reflect(incoming: Array, normal: Array) -> Array:
    outgoing: Array = incoming - 2 * dot(incoming, normal) * normal
    return outgoing


def refract(incoming: Array, normal: Array, ratio: float) -> Array:
    """As in WGSL, which gives zero where no ray gets through."""
    along_surface = ratio * (incoming - dot(incoming, normal) * normal)
    left_over = 1 - dot(along_surface, along_surface)
    return np.where(left_over < 0, 0, along_surface - np.sqrt(left_over.clip(0)) * normal)


def tutorial_rays(time_s: float) -> tuple[Array, Array, Array, Array]:
    """The tutorial's eye, each pixel's ray, which rays meet the cube, and its normal there."""
    eye = 5 * np.array([np.cos(0.1 * time_s), 0, np.sin(0.1 * time_s)])
    back, up = eye / 5, np.array([0, 1, 0])
    directions = rays() @ np.array([np.cross(up, back), up, back])
    met, normal = meet_cube(eye, directions, turn(0, -0.1 * time_s) @ turn(1, -0.2 * time_s))
    return eye, directions, met, normal


def misdrawn_cube(time_s: float, by_rows: bool = False, clockwise: bool = False) -> Array:
    """The direction that each pixel of the tutorial looks up, with a bug in drawing the cube."""
    eye, directions, _, _ = tutorial_rays(time_s)
    camera = LENS @ np.linalg.inv(affine(turn(1, np.pi / 2 - 0.1 * time_s), eye))
    x, y = screen()
    for right, down, normal in FACE_AXES @ (turn(0, -0.1 * time_s) @ turn(1, -0.2 * time_s)).T:
        world_from_face = np.array([(*right, 0), (*-down, 0), (*normal, 1)]).T
        clip_from_face = (camera.T if by_rows else camera) @ world_from_face
        screen_from_face = clip_from_face[[0, 1, 3]]
        if (np.linalg.det(screen_from_face) > 0) != clockwise:
            place = np.dstack([x, y, np.ones_like(x)]) @ np.linalg.inv(screen_from_face).T
            inside = np.abs(place[..., :2]).max(axis=-1) < place[..., 2]
            met = inside & (np.abs(place @ clip_from_face[2] - 0.5) < 0.5)
            points = place[met] / place[met, 2:] @ world_from_face[:3].T
            directions[met] = reflect(points - eye, normal)
    return directions
