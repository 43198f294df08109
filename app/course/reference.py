"""The right pictures, traced in numpy, so that a check owes nothing to the reader's GPU code."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image

from .display import Array
from .skies import sky_folder

SIZE = (400, 250)
FLIP_Z = np.array([1, 1, -1])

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
def faces(name: str) -> Array:
    """At 512 × 512, as the lessons use them."""
    paths = {path.stem: path for path in sky_folder(name).iterdir()}
    images = [Image.open(paths[stem]) for stem in ("px", "nx", "py", "ny", "pz", "nz")]
    return np.array([image.convert("RGB").reduce(image.width // 512) for image in images])


def look_up(cube: Array, cube_directions: Array) -> Array:
    """The nearest texels, with no flip."""
    face = (cube_directions @ FACE_AXES[:, 2].T.astype(float)).argmax(axis=-1)
    on_face = np.einsum("...ij,...j", FACE_AXES.astype(float)[face], cube_directions)
    uv = (on_face[..., :2] / on_face[..., 2:].clip(1e-12) + 1) / 2
    texel = (np.nan_to_num(uv) * cube.shape[1]).astype(int).clip(0, cube.shape[1] - 1)
    colors: Array = cube[face, texel[..., 1], texel[..., 0], :3]
    return colors


def sky(world_directions: Array, name: str = "default") -> Array:
    return look_up(faces(name), world_directions * FLIP_Z)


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
