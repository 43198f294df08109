"""A sky's GPU textures. Each is made when first needed, and lasts as long as the `Sky`."""

import math
from collections.abc import Iterator
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np
import wgpu

from ..base.errors import warn
from ..gpu.commands import Commands
from ..gpu.textures import create_texture, format_for, full_mip_count, max_texture_size, upload
from ..gpu.uniform_block import round_up
from ..layouts.equirect import EQUIRECT
from ..scene.daylight import Daylight, analyse
from ..sky.half_floats import warning_past_float16
from ..sky.model import Cube, Panorama, Sky, texels_around
from .mips import MipChain
from .prefilter import VIEWING_ROUGHNESS, VIEWING_SIZE, record_prefilter, small_faces
from .resample import Adjustments, Resampler
from .tiles import Shape

VIEWING_BUDGET_BYTES = 512 * 2**20  # for one texture and its mips

_UPLOADED: WeakKeyDictionary[Sky, dict[wgpu.GPUDevice, "SkyTextures"]] = WeakKeyDictionary()


def sky_textures(device: wgpu.GPUDevice, sky: Sky) -> "SkyTextures":
    on_devices = _UPLOADED.setdefault(sky, {})
    if device not in on_devices:
        light = SkyTextures(device, sky.name, sky.pixels) if sky.base else None
        on_devices[device] = SkyTextures(device, sky.name, sky.as_authored().pixels, light)
    return on_devices[device]


def free_textures(device: wgpu.GPUDevice, sky: Sky) -> None:
    """Free a sky's textures while the `Sky` still exists. Drawing it again remakes them."""
    _UPLOADED.get(sky, {}).pop(device, None)


class SkyTextures:
    """One sky as a cube map, a panorama and a prefiltered cube map.

    An Ultra HDR photo has two of these: one for its 8-bit version, and `light` for its HDR version.
    """

    def __init__(
        self,
        device: wgpu.GPUDevice,
        name: str,
        pixels: Cube | Panorama,
        light: "SkyTextures | None" = None,
        *,
        is_nearest: bool = False,
    ) -> None:
        self.device, self._light = device, light
        self._adjustments = Adjustments(is_nearest=is_nearest, alpha="premultiplied")
        self._backgrounds: dict[tuple[bool, bool], SkyTextures] = {}
        self._name, self._pixels = name, warning_past_float16(name, pixels)
        self._dtype = np.dtype(np.uint8 if pixels.dtype == np.uint8 else np.float16)
        self._budget_texels = VIEWING_BUDGET_BYTES * 3 // 4 // (4 * self._dtype.itemsize)
        self._cube: wgpu.GPUTexture | None = None
        self._panorama: wgpu.GPUTexture | None = None
        self._prefiltered: wgpu.GPUTexture | None = None

    @property
    def full_range(self) -> "SkyTextures":
        return self._light or self

    def seen_with(self, tonemap: str, exposure_stops: float) -> "SkyTextures":
        """Choose an Ultra HDR photo's HDR version if exposure or tone mapping is set."""
        return self.full_range if exposure_stops or tonemap != "none" else self

    def as_background(self, sky: Sky, is_nearest: bool, shows_alpha: bool) -> "SkyTextures":
        """Return the textures for a background with hard texels, or with alpha."""
        pixels = sky.with_alpha().pixels if shows_alpha else self._pixels
        is_level_cube = isinstance(pixels, Cube) and pixels.is_level
        is_copied = is_level_cube or (isinstance(pixels, Panorama) and pixels.is_whole_and_level)
        if not pixels.alpha and (is_copied or not is_nearest):
            return self
        key = (is_nearest, bool(pixels.alpha))
        if key not in self._backgrounds:
            self._backgrounds[key] = SkyTextures(
                self.device, self._name, pixels, is_nearest=is_nearest
            )
        return self._backgrounds[key]

    @property
    def has_alpha(self) -> bool:
        """Whether the cube map's fourth channel is alpha. Its colours are then premultiplied."""
        return self._pixels.alpha is not None

    @property
    def has_cube(self) -> bool:
        return self._cube is not None

    @property
    def cube(self) -> wgpu.GPUTexture:
        """A cube map with a full mip chain."""
        _run(self.make_cube(in_steps=False))
        return self._cube

    @property
    def panorama(self) -> wgpu.GPUTexture:
        """A whole, level panorama with a full mip chain."""
        _run(self.make_panorama(in_steps=False))
        return self._panorama

    @property
    def prefiltered(self) -> wgpu.GPUTexture:
        _run(self.make_prefiltered(in_steps=False))
        return self._prefiltered

    # The `make_` methods are generators that yield often, so that a window can draw in between.

    def make_cube(self, in_steps: bool = True) -> Iterator[None]:
        if self._cube is not None:
            return
        pixels = self._pixels
        largest = min(math.isqrt(self._budget_texels // 6), max_texture_size(self.device))
        size = self._within_budget(_face_size_for_viewing(pixels), largest, "faces")
        texture = self._create(Shape.cube(size))
        if (
            isinstance(pixels, Cube)
            and pixels.is_level
            and pixels.size == size
            and not pixels.alpha
        ):
            for index, face in enumerate(pixels.faces):
                upload(self.device, texture, face, (0, 0, index))
                yield
        else:
            yield from self._resample_into(texture, Shape.cube(size))
        yield from self._mips(texture, in_steps)
        self._cube = texture

    def make_panorama(self, in_steps: bool = True) -> Iterator[None]:
        if self._panorama is not None:
            return
        pixels = self._pixels
        largest = min(2 * math.isqrt(self._budget_texels // 2), max_texture_size(self.device))
        width = self._within_budget(texels_around(pixels), largest, "a panorama")
        if isinstance(pixels, Panorama) and pixels.is_whole_and_level and width >= pixels.width:
            texture = self._create(Shape(EQUIRECT, pixels.width, pixels.height))
            row = 0
            for strip in pixels.strips():
                upload(self.device, texture, strip, (0, row, 0))
                row += len(strip)
                yield
        else:
            texture = self._create(Shape.panorama(width))
            yield from self._resample_into(texture, Shape.panorama(width))
        yield from self._mips(texture, in_steps)
        self._panorama = texture

    def make_prefiltered(self, in_steps: bool = True) -> Iterator[None]:
        if self._prefiltered is not None:
            return
        if self._light:
            yield from self._light.make_prefiltered(in_steps)
            self._prefiltered = self._light.prefiltered
            return
        yield from self.make_cube(in_steps)
        yield
        daylight, commands = self.daylight, Commands(self.device, "prefilter", in_steps)
        yield
        texture = record_prefilter(
            self.device, commands, self.cube, VIEWING_SIZE, VIEWING_ROUGHNESS, daylight
        )
        yield from commands.steps()
        self._prefiltered = texture

    @cached_property
    def daylight(self) -> Daylight:
        if self._light:
            return self._light.daylight
        return analyse(small_faces(self.device, self.cube), self._pixels.dtype.kind != "f")

    def _mips(self, texture: wgpu.GPUTexture, in_steps: bool) -> Iterator[None]:
        commands = Commands(self.device, "mips", in_steps)
        MipChain(self.device, texture).encode(commands)
        return commands.steps()

    def _within_budget(self, wanted: int, largest: int, what: str) -> int:
        if wanted > largest:
            warn(
                f"{self._name}: shown as {what} {largest} pixels wide instead of {wanted}, to fit "
                f"in {VIEWING_BUDGET_BYTES // 2**20} MB of GPU memory; convert keeps full detail"
            )
        return min(wanted, largest)

    def _create(self, shape: Shape) -> wgpu.GPUTexture:
        size = (shape.width, shape.height, shape.image_count)
        mip_count = full_mip_count(shape.width, shape.height)
        label = f"sky {shape.layout.name}"
        return create_texture(self.device, label, size, format_for(self._dtype), mip_count)

    def _resample_into(self, texture: wgpu.GPUTexture, shape: Shape) -> Iterator[None]:
        resampler = Resampler(self.device, self._pixels, shape, self._dtype, self._adjustments)
        for tile in resampler.run():
            if tile is not None:
                encoder = self.device.create_command_encoder(label="place a tile")
                encoder.copy_texture_to_texture(
                    {"texture": resampler.texture},
                    {"texture": texture, "origin": (tile.x, tile.y, tile.image)},
                    (tile.width, tile.height, 1),
                )
                self.device.queue.submit([encoder.finish()])
                resampler.wait()  # otherwise uploads would queue up faster than the GPU uses them
            yield


def _run(steps: Iterator[None]) -> None:
    for _ in steps:
        pass


def _face_size_for_viewing(pixels: Cube | Panorama) -> int:
    if isinstance(pixels, Cube):
        return pixels.size
    # Faces a quarter of the panorama's width keep its detail on average. Keeping it at a face's
    # centre, where texels span the widest angle, takes width / π: use that up to 2048 pixels.
    around = texels_around(pixels)
    return round_up(max(around // 4, min(math.ceil(around / math.pi), 2048)), 8)
