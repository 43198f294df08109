"""A view resampled straight from a photo or a video's frame, with no cube map in between."""

import numpy as np
import wgpu

from ..bake.resample import TILE_SIZE, Adjustments, Resampler
from ..bake.tiles import Shape
from ..gpu.textures import SRGB8
from ..layouts.perspective import Perspective
from ..scene.projections import half_height
from ..scene.scene import Scene


class DirectView:
    def __init__(self, device: wgpu.GPUDevice) -> None:
        self._device = device
        self._kept: Resampler | None = None  # for a moving sky's next frame

    def draw(self, target: wgpu.GPUTexture, scene: Scene, time_s: float) -> None:
        """The picture is copied into `target`, which must allow that."""
        size = target.size[:2]
        is_as_authored = scene.tonemap == "none" and not scene.exposure
        source = (scene.sky.as_authored() if is_as_authored else scene.sky).pixels
        camera = scene.camera_in_sky(time_s, size)
        half = half_height(camera)
        sky_from_view = camera.world_from_view[:3, :3] * (half * camera.aspect, half, 1)
        adjustments = Adjustments(sky_from_view, scene.exposure, scene.tonemap)
        shape = Shape(Perspective(centre_texel_rad=2 * half / size[1]), *size)
        dtype = np.dtype(np.uint8 if target.format == SRGB8 else np.float16)

        resampler = self._kept
        if resampler and (resampler.shape, resampler.dtype) == (shape, dtype):
            resampler.prepare(source, adjustments)
        else:
            resampler = Resampler(self._device, source, shape, dtype, adjustments, 2 * TILE_SIZE)
        self._kept = resampler if scene.sky.moves else None
        for _ in resampler.draw_into(target):
            pass
