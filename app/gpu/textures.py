"""Making textures and filling them."""

import numpy as np
import wgpu
from numpy.lib.stride_tricks import as_strided

from ..arrays import Pixels
from ..color import FLOAT16_MAX, with_depth

SRGB8 = "rgba8unorm-srgb"  # the GPU decodes it before filtering, so filtering is in linear light
HALF = "rgba16float"
FLOAT = "rgba32float"

_USAGE = wgpu.TextureUsage
_BAND_TEXELS = 1 << 18  # small enough to stay in the processor's cache while it is converted


def format_for(dtype: np.dtype) -> str:
    return SRGB8 if dtype == np.uint8 else HALF


def full_mip_count(*size: int) -> int:
    return max(size).bit_length()


def max_texture_size(device: wgpu.GPUDevice) -> int:
    return int(device.limits["max-texture-dimension-2d"])


def create_texture(
    device: wgpu.GPUDevice,
    label: str,
    size: tuple[int, int, int],
    texture_format: str,
    mip_count: int = 1,
) -> wgpu.GPUTexture:
    """Return a texture that can be filled, drawn into, sampled and copied."""
    # OpenGL cannot draw into 32-bit floats, but a compute shader can store them.
    written_by = _USAGE.STORAGE_BINDING if texture_format == FLOAT else _USAGE.RENDER_ATTACHMENT
    return device.create_texture(
        label=label,
        size=size,
        format=texture_format,
        mip_level_count=mip_count,
        usage=written_by | _USAGE.TEXTURE_BINDING | _USAGE.COPY_DST | _USAGE.COPY_SRC,
    )


def cube_view(texture: wgpu.GPUTexture, level: int | None = None) -> wgpu.GPUTextureView:
    """Return a cube view of one mip level, or of all levels if `level` is None."""
    return texture.create_view(
        label=texture.label,
        dimension="cube",
        base_mip_level=level or 0,
        mip_level_count=None if level is None else 1,
    )


def layer_view(texture: wgpu.GPUTexture, layer: int, level: int) -> wgpu.GPUTextureView:
    """Return a 2D view of one layer and mip level, to draw into.

    Do not sample a cube's face through it: OpenGL would return zeros.
    """
    return texture.create_view(
        label=f"{texture.label}, layer {layer}, level {level}",
        dimension="2d",
        base_array_layer=layer,
        array_layer_count=1,
        base_mip_level=level,
        mip_level_count=1,
    )


def linear_sampler(device: wgpu.GPUDevice, u: str = "clamp", v: str = "clamp") -> wgpu.GPUSampler:
    """Return a trilinear sampler. Each of `u` and `v` is "clamp" or "repeat"."""
    modes = {"clamp": "clamp-to-edge", "repeat": "repeat"}
    return device.create_sampler(
        label=f"trilinear, {u} u, {v} v",
        address_mode_u=modes[u],
        address_mode_v=modes[v],
        mag_filter="linear",
        min_filter="linear",
        mipmap_filter="linear",
    )


def nearest_sampler(device: wgpu.GPUDevice) -> wgpu.GPUSampler:
    """Return a sampler that reads single texels of the largest mip level."""
    return device.create_sampler(label="nearest", lod_max_clamp=0)


def upload(
    device: wgpu.GPUDevice,
    texture: wgpu.GPUTexture,
    pixels: Pixels,
    origin: tuple[int, int, int] = (0, 0, 0),
) -> None:
    """Write RGB pixels to the top mip level, at (x, y, layer)."""
    height, width = pixels.shape[:2]
    x, y, layer = origin
    band_rows = max(1, _BAND_TEXELS // width)
    for row in range(0, height, band_rows):
        band = _texels(pixels[row : row + band_rows], texture.format)
        device.queue.write_texture(
            {"texture": texture, "origin": (x, y + row, layer)},
            band,
            {"bytes_per_row": band.nbytes // len(band)},
            (width, len(band), 1),
        )
    device.queue.submit([])  # frees the staging memory that each band holds until a submit


def _texels(pixels: Pixels, texture_format: str) -> Pixels:
    """Convert RGB pixels to the texture's format, as WebGPU has no plain RGB formats.

    The fourth channel is only padding, and may hold anything.
    """
    height, width = pixels.shape[:2]
    if pixels.shape[2] == 4 and texture_format == SRGB8:
        return np.ascontiguousarray(pixels)
    if texture_format != SRGB8:
        texels = np.ones((height, width, 4), np.float16 if texture_format == HALF else np.float32)
        light = with_depth(pixels, np.float32) if pixels.dtype.kind != "f" else pixels
        may_overflow = texture_format == HALF and pixels.dtype == np.float32
        texels[..., : pixels.shape[2]] = np.minimum(light, FLOAT16_MAX) if may_overflow else light
        return texels
    texels8 = np.empty((height, width, 4), np.uint8)
    if pixels.strides[1:] in ((3, 1), (4, 1)):
        # Copying whole 32-bit words is several times as fast as copying three bytes. The fourth
        # byte may be the next pixel's red, which does no harm.
        words = as_strided(pixels, (height, width - 1, 4), pixels.strides).view(np.uint32)
        texels8.view(np.uint32)[:, :-1] = words
        texels8[:, -1, :3] = pixels[:, -1]
        return texels8
    for channel in range(3):
        texels8[..., channel] = pixels[..., channel]
    return texels8


class ReusedTexture:
    """Makes a texture, and gives the same one again while the size and format stay the same."""

    def __init__(self, device: wgpu.GPUDevice, label: str) -> None:
        self.device, self._label = device, label
        self._last: wgpu.GPUTexture | None = None

    def get(self, size: tuple[int, int, int], texture_format: str) -> wgpu.GPUTexture:
        if not self._last or (self._last.size, self._last.format) != (size, texture_format):
            self._last = create_texture(self.device, self._label, size, texture_format)
        return self._last
