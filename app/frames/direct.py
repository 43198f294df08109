"""A view of a large photo, resampled straight from it. It is filtered once, and needs no cube."""

import numpy as np
import wgpu

from ..arrays import Pixels
from ..bake.resample import Adjustments, Resampler
from ..bake.tiles import Shape
from ..gpu.textures import SRGB8
from ..layouts.layout import Size
from ..layouts.perspective import Perspective
from ..scene.projections import half_height
from ..scene.scene import Scene


def direct_view(
    device: wgpu.GPUDevice, scene: Scene, size: Size, time_s: float, texture_format: str
) -> Pixels:
    is_as_authored = scene.tonemap == "none" and not scene.exposure
    source = (scene.sky.as_authored() if is_as_authored else scene.sky).pixels
    camera = scene.camera_in_sky(time_s, size)
    half = half_height(camera)
    sky_from_view = camera.world_from_view[:3, :3] * (half * camera.aspect, half, 1)
    adjustments = Adjustments(sky_from_view, scene.exposure, scene.tonemap)
    shape = Shape(Perspective(centre_texel_rad=2 * half / size[1]), *size)
    dtype = np.uint8 if texture_format == SRGB8 else np.float16
    ((_, pixels),) = Resampler(device, source, shape, dtype, adjustments).images()
    return pixels
