"""A single picture of a sky. A large photo is resampled straight to it, with no cube map."""

import math

import numpy as np
import wgpu

from ..arrays import Pixels
from ..bake.resample import Adjustments, Resampler
from ..bake.tiles import Shape, texels_around
from ..gpu.textures import max_texture_size
from ..scene.projections import half_height
from ..scene.scene import Scene
from ..sky.model import Panorama

_LARGE_TEXELS_AROUND = 4096
_WIDEST_TANGENT = 2.5  # from the view's centre to its corner: 68°


def one_view(device: wgpu.GPUDevice, scene: Scene, size: tuple[int, int], time_s: float) -> Pixels:
    """For a sky that will not be drawn again."""
    is_as_authored = scene.tonemap == "none" and not scene.exposure
    source = (scene.sky.as_authored() if is_as_authored else scene.sky).pixels
    camera = scene.camera_at(time_s, size[0] / size[1]).moved(scene.turn)
    half = half_height(camera)
    is_only_sky = scene.is_plain and scene.is_empty and not scene.no_sky
    is_large = isinstance(source, Panorama) and texels_around(source) > _LARGE_TEXELS_AROUND
    # Mips do better on a partial picture's border, and on the stretched corners of a wide view.
    is_usual = scene.sky.extent is None and half * math.hypot(1, camera.aspect) <= _WIDEST_TANGENT
    if not (is_only_sky and is_large and is_usual and max(size) <= max_texture_size(device)):
        from .offscreen import shared_offscreen

        return shared_offscreen(device).render(scene, size, time_s)

    sky_from_view = camera.world_from_view[:3, :3] * (half * camera.aspect, half, 1)
    adjustments = Adjustments(sky_from_view, scene.exposure, scene.tonemap)
    shape = Shape("view", *size, centre_texel_rad=2 * half / size[1])
    ((_, pixels),) = Resampler(device, source, shape, np.uint8, adjustments).images()
    return pixels
