"""Frames as numpy arrays, with no window."""

from functools import cache

import wgpu

from ..arrays import Pixels
from ..base.errors import SkyError
from ..base.spelling import spelled
from ..frames.drawer import Drawer
from ..gpu.readback import Readback
from ..gpu.textures import SRGB8, create_texture, max_texture_size
from ..scene.scene import Scene


class Offscreen:
    """With a float `texture_format`, frames are linear light instead of sRGB bytes."""

    def __init__(self, device: wgpu.GPUDevice, texture_format: str = SRGB8) -> None:
        self._format = texture_format
        self.device, self._drawer = device, Drawer(device)
        self._size = (0, 0)

    def render(
        self, scene: Scene, size: tuple[int, int], time_s: float, *, drawn_once: bool = False
    ) -> Pixels:
        """Return the frame as (height, width, 3) sRGB bytes. `choose_path` uses `drawn_once`."""
        if max(size) > (largest := max_texture_size(self.device)):
            raise SkyError(
                f"{spelled('size')} is {size[0]}x{size[1]}, but this adapter draws {largest} "
                "pixels a side at most; choose a smaller size"
            )
        if size != self._size:
            self._resize(size)
        encoder = self._drawer.encoded(self._target, scene, time_s, drawn_once)
        return self._readback.read(encoder=encoder)

    def _resize(self, size: tuple[int, int]) -> None:
        texture = create_texture(self.device, "offscreen frame", (*size, 1), self._format)
        self._target = texture.create_view(label=texture.label)
        self._readback = Readback(self.device, texture)
        self._size = size


@cache
def shared_offscreen(device: wgpu.GPUDevice, texture_format: str = SRGB8) -> Offscreen:
    """Keep one for each device, so that repeated renders compile nothing again."""
    return Offscreen(device, texture_format)
