"""Frames as numpy arrays, with no window."""

from functools import cache

import wgpu

from ..arrays import Pixels
from ..base.errors import SkyError
from ..base.spelling import spelled
from ..gpu.readback import Readback
from ..gpu.textures import SRGB8, create_texture, max_texture_size
from ..renderer import Renderer
from ..scene.scene import Scene


class Offscreen:
    def __init__(self, renderer: Renderer) -> None:
        self._renderer = renderer
        self._size = (0, 0)

    def render(self, scene: Scene, size: tuple[int, int], time_s: float) -> Pixels:
        """The frame as (height, width, 3) sRGB bytes."""
        if size != self._size:
            self._resize(size)
        return self._readback.read(encoder=self._renderer.record(self._target, scene, time_s))

    def _resize(self, size: tuple[int, int]) -> None:
        device = self._renderer.device
        if max(size) > max_texture_size(device):
            raise SkyError(
                f"{spelled('size')} is {size[0]}x{size[1]}, but this adapter draws "
                f"{max_texture_size(device)} "
                "pixels a side at most; choose a smaller size"
            )
        texture = create_texture(device, "offscreen frame", (*size, 1), SRGB8)
        self._target = texture.create_view(label=texture.label)
        self._readback = Readback(device, texture)
        self._size = size


@cache
def shared_offscreen(device: wgpu.GPUDevice) -> Offscreen:
    """One for each device, so that repeated renders compile nothing again."""
    return Offscreen(Renderer(device))
