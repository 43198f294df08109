"""The mip levels of a cube map for a game engine: plain, or prefiltered for lighting."""

import numpy as np
import wgpu

from ..arrays import Pixels
from ..bake.mips import generate_mips, read_cube
from ..bake.prefilter import prefilter, small_faces
from ..bake.resample import Resampler
from ..bake.tiles import Shape
from ..base.errors import SkyError
from ..base.spelling import spelled
from ..color import from_linear, to_linear
from ..formats.pixels import resized
from ..gpu.textures import create_texture, format_for, full_mip_count, max_texture_size, upload
from ..scene.daylight import irradiance_faces
from ..sky.model import Cube

_FEWEST_LEVELS = 4
DIFFUSE_SIZE = 32  # the default face size for matte light, which has little detail


def texture_levels(
    device: wgpu.GPUDevice, cube: Cube, kind: str | None, roughest_size: int = 1
) -> list[tuple[Pixels, ...]]:
    """Return six faces for each mip level, largest first.

    `kind` is None, "specular" or "diffuse". A specular chain stops at faces of `roughest_size`, or
    goes on if that would give it fewer than `_FEWEST_LEVELS` levels.
    """
    if kind == "diffuse":
        cube = irradiance(device, cube, cube.size)
    texture = with_mips(device, cube)
    count = texture.mip_level_count
    if kind == "specular" and count > 1:
        count = max(full_mip_count(max(cube.size // roughest_size, 1)), min(count, _FEWEST_LEVELS))
        # Level 0 has roughness 0, so it is the unfiltered sky.
        roughnesses = [level / (count - 1) for level in range(1, count)]
        rough = prefilter(device, texture, cube.size // 2, roughnesses)
        smaller = [read_cube(device, rough, level) for level in range(count - 1)]
        smaller = [tuple(from_linear(to_linear(f), cube.dtype) for f in faces) for faces in smaller]
    else:
        smaller = [read_cube(device, texture, level) for level in range(1, count)]
    return [cube.faces, *smaller]


def resized_levels(cube: Cube, is_nearest: bool) -> list[tuple[Pixels, ...]]:
    """Return plain mip levels made on the CPU, which can weigh by alpha, or not blend at all."""
    levels = [cube.faces]
    for level in range(1, full_mip_count(cube.size)):
        size = cube.size >> level
        levels.append(tuple(resized(face, size, is_nearest=is_nearest) for face in levels[-1]))
    return levels


def irradiance(device: wgpu.GPUDevice, cube: Cube, size: int) -> Cube:
    """Return the light that leaves a white matte surface, with faces of `size` texels."""
    faces = small_faces(device, with_mips(device, cube), 32)
    faces = irradiance_faces(faces, size=faces.shape[1])
    small = Cube(tuple(faces.astype(np.float32)))
    images = dict(Resampler(device, small, Shape.cube(size), cube.dtype).images())
    return Cube(tuple(images[index] for index in range(6)))


def check_face_size(device: wgpu.GPUDevice, size: int) -> None:
    if size > max_texture_size(device):
        raise SkyError(
            f"faces of {size} pixels are more than this adapter holds; "
            f"give {spelled('face_size', max_texture_size(device))} or less"
        )


def with_mips(device: wgpu.GPUDevice, cube: Cube) -> wgpu.GPUTexture:
    check_face_size(device, cube.size)
    size = (cube.size, cube.size, 6)
    texture = create_texture(
        device, "cube", size, format_for(cube.dtype), full_mip_count(cube.size)
    )
    for index, face in enumerate(cube.faces):
        upload(device, texture, face, (0, 0, index))
    generate_mips(device, texture)
    return texture
