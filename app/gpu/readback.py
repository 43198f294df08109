"""Bringing pixels back from the GPU."""

from collections.abc import Callable

import numpy as np
import wgpu
from numpy.typing import DTypeLike

from ..arrays import Pixels
from .textures import FLOAT, HALF, SRGB8
from .uniform_block import round_up

_DTYPES: dict[str, DTypeLike] = {
    SRGB8: np.uint8,
    HALF: np.float16,
    FLOAT: np.float32,
    "rgba32uint": np.uint32,
}


class Readback:
    """Copies one 2D texture to an array, reusing the same buffer each time."""

    def __init__(self, device: wgpu.GPUDevice, texture: wgpu.GPUTexture) -> None:
        self._device = device
        self._texture = texture
        self._dtype = np.dtype(_DTYPES[texture.format])
        # WebGPU requires rows of a multiple of 256 bytes.
        self._row_bytes = round_up(texture.width * 4 * self._dtype.itemsize, 256)
        # A very large texture would exceed the limit on a buffer's size, so it is read in bands.
        self._band_rows = min(texture.height, (1 << 27) // self._row_bytes)
        self._buffer = device.create_buffer(
            label=f"readback of {texture.label}",
            size=self._row_bytes * self._band_rows,
            usage=wgpu.BufferUsage.COPY_DST | wgpu.BufferUsage.MAP_READ,
        )

    def read(
        self, out: Pixels | None = None, encoder: wgpu.GPUCommandEncoder | None = None
    ) -> Pixels:
        """Return the texture's RGB pixels, or fill `out` from the texture's top left corner.

        `out` may have three or four channels. If given, `encoder` holds the passes that draw the
        texture, and is submitted along with the copy.
        """
        if out is None:
            out = np.empty((self._texture.height, self._texture.width, 3), self._dtype)
        for row in range(0, len(out), self._band_rows):
            band = out[row : row + self._band_rows]
            self.request((band.shape[1], len(band)), row, encoder)
            self.collect(band)
            encoder = None
        return out

    def request(
        self, size: tuple[int, int], row: int = 0, encoder: wgpu.GPUCommandEncoder | None = None
    ) -> None:
        """Start a copy of one band, and return at once."""
        encoder = encoder or self._device.create_command_encoder(label="readback")
        encoder.copy_texture_to_buffer(
            {"texture": self._texture, "origin": (0, row, 0)},
            {"buffer": self._buffer, "bytes_per_row": self._row_bytes},
            (*size, 1),
        )
        self._device.queue.submit([encoder.finish()])

    def collect(self, out: Pixels, meanwhile: Callable[[], None] | None = None) -> None:
        """Wait for the copy that `request` started, and write its pixels to `out`.

        `meanwhile` is called once the texture is free, so that the GPU can start drawing it again.
        """
        height, width, channels = out.shape
        self._buffer.map_sync("READ_NOSYNC")  # like READ, but skips wgpu-py's extra, empty submit
        try:
            if meanwhile:
                meanwhile()
            mapped = np.frombuffer(self._buffer.read_mapped(copy=False), self._dtype)
            texels = mapped.reshape(self._band_rows, -1, 4)[:height, :width]
            if channels == 4:
                out[:] = texels
            else:
                for channel in range(channels):  # numpy is slow along an axis of length 3
                    out[..., channel] = texels[..., channel]
            del mapped, texels
        finally:
            self._buffer.unmap()
