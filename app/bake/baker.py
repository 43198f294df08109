"""Filling a cube map or a panorama texture, and its mips, from a sky's pixels."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import wgpu

from ..gpu.commands import Commands
from ..gpu.textures import create_texture, format_for, full_mip_count, upload
from ..layouts.extent import LEVEL_POSE
from ..sky.model import Cube, Panorama
from .mips import MipChain
from .resample import Adjustments, Resampler
from .tiles import Shape


class Baker:
    """Each `fill` overwrites the same texture, so a video's frames need make nothing new."""

    def __init__(
        self, device: wgpu.GPUDevice, shape: Shape, dtype: np.dtype[Any], is_nearest: bool
    ) -> None:
        self._device, self._shape, self._dtype = device, shape, dtype
        self._adjustments = Adjustments(is_nearest=is_nearest, alpha="premultiplied")
        size = (shape.width, shape.height, shape.image_count)
        mip_count = full_mip_count(shape.width, shape.height)
        label = f"sky {shape.layout.name}"
        self.texture = create_texture(device, label, size, format_for(dtype), mip_count)
        self._mips = MipChain(device, self.texture)
        self._resampler: Resampler | None = None

    def fill(self, pixels: Cube | Panorama, in_steps: bool) -> Iterator[None]:
        """Yield often, so that a window can draw in between."""
        shape = self._shape
        fits = (pixels.layout, pixels.width, pixels.height) == (
            shape.layout,
            shape.width,
            shape.height,
        )
        if fits and pixels.pose_deg == LEVEL_POSE and not (pixels.alpha or pixels.formula):
            yield from self._upload(pixels)
        else:
            if self._resampler:
                self._resampler.prepare(pixels, self._adjustments)
            else:
                self._resampler = Resampler(
                    self._device, pixels, shape, self._dtype, self._adjustments
                )
            yield from self._resampler.draw_into(self.texture)
        commands = Commands(self._device, "mips", in_steps)
        self._mips.encode(commands)
        yield from commands.steps()

    def _upload(self, pixels: Cube | Panorama) -> Iterator[None]:
        row = 0
        for index, part in enumerate(pixels.parts()):
            origin = (0, 0, index) if isinstance(pixels, Cube) else (0, row, 0)
            upload(self._device, self.texture, part, origin)
            row += len(part)
            yield
