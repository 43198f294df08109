"""A sky's GPU textures. Each is made when first needed, and lasts as long as the `Sky`."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import replace
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np
import wgpu

from ..arrays import Floats
from ..base.errors import warn
from ..gpu.commands import Commands
from ..gpu.textures import max_texture_size
from ..gpu.uniform_block import round_up
from ..layouts.equirect import EQUIRECT
from ..scene.daylight import Daylight, analyse
from ..sky.half_floats import warning_past_float16
from ..sky.model import Cube, Panorama, Sky, texels_around
from ..sky.shader_sky import cube_detail, in_less_detail
from ..sky.sun import Sun, find_sun
from .baker import Baker
from .mips import read_cube
from .prefilter import VIEWING_ROUGHNESS, VIEWING_SIZE, record_prefilter, small_faces
from .tiles import Shape

VIEWING_BUDGET_BYTES = 512 * 2**20  # for one texture and its mips
_SUN_SEARCH_SIZE = 512  # of the faces in which a shader's sun is looked for

_UPLOADED: WeakKeyDictionary[Sky, dict[wgpu.GPUDevice, "SkyTextures"]] = WeakKeyDictionary()


def sky_textures(device: wgpu.GPUDevice, sky: Sky) -> "SkyTextures":
    on_devices = _UPLOADED.setdefault(sky, {})
    if device not in on_devices:
        light = SkyTextures(device, sky) if sky.base else None
        on_devices[device] = SkyTextures(device, sky.as_authored(), light)
    return on_devices[device]


def free_textures(device: wgpu.GPUDevice, sky: Sky) -> None:
    """Free a sky's textures while the `Sky` still exists. Drawing it again remakes them."""
    _UPLOADED.get(sky, {}).pop(device, None)


class FrameTextures:
    """One set of textures for all the frames of a moving sky. Only the newest can be drawn."""

    def __init__(self, device: wgpu.GPUDevice, most_around: int | None = None) -> None:
        """`most_around` limits the detail of the cube map, in texels around the horizon."""
        self._device, self.most_around = device, most_around
        self.bakers: dict[Hashable, Baker] = {}

    def add(self, frame: Sky, lit_by: "SkyTextures | None" = None) -> "SkyTextures":
        """Give a frame these textures. With `lit_by`, it reuses an earlier frame's lighting."""
        textures = SkyTextures(self._device, frame, shared=self, lit_by=lit_by)
        _UPLOADED[frame] = {self._device: textures}
        return textures


class SkyTextures:
    """One sky as a cube map, a panorama and a prefiltered cube map.

    An Ultra HDR photo has two of these: one for its 8-bit version, and `light` for its HDR version.
    """

    def __init__(
        self,
        device: wgpu.GPUDevice,
        sky: Sky,
        light: "SkyTextures | None" = None,
        *,
        is_nearest: bool = False,
        shared: FrameTextures | None = None,
        lit_by: "SkyTextures | None" = None,
    ) -> None:
        self.device, self._light, self._is_nearest = device, light, is_nearest
        self._shared, self._lit_by = shared, lit_by or light
        self._backgrounds: dict[tuple[bool, bool], SkyTextures] = {}
        # A copy: the original is our key in `_UPLOADED`, and would never be freed if we held it.
        self._sky = replace(sky)
        self._name, self._pixels = sky.name, warning_past_float16(sky.name, sky.pixels)
        if sky.formula:
            self._pixels = in_less_detail(sky.pixels, cube_detail(sky))
        self._dtype = np.dtype(np.uint8 if sky.pixels.dtype == np.uint8 else np.float16)
        # Mips take a quarter of the budget, and a texel has four channels.
        self._budget_texels = VIEWING_BUDGET_BYTES * 3 // 4 // (4 * self._dtype.itemsize)
        self._cube: wgpu.GPUTexture | None = None
        self._panorama: wgpu.GPUTexture | None = None
        self._prefiltered: wgpu.GPUTexture | None = None
        self._small_faces: Floats | None = None
        self._sun_cube: Cube | None = None

    @property
    def full_range(self) -> "SkyTextures":
        return self._light or self

    @property
    def lighting(self) -> "SkyTextures":
        """The textures from which `daylight` and `prefiltered` are made."""
        return self._lit_by or self

    def seen_with(self, tonemap: str, exposure_stops: float) -> "SkyTextures":
        """Choose an Ultra HDR photo's HDR version if exposure or tone mapping is set."""
        return self.full_range if exposure_stops or tonemap != "none" else self

    def borrow_cube(self, lender: "SkyTextures") -> None:
        """Use an earlier frame's cube map, and so make none for this one."""
        self._cube = lender.cube

    def as_background(self, sky: Sky, is_nearest: bool, shows_alpha: bool) -> "SkyTextures":
        """Return the textures for a background with nearest filtering, or with alpha."""
        pixels = sky.with_alpha().pixels if shows_alpha else self._pixels
        is_level_cube = isinstance(pixels, Cube) and pixels.is_level
        is_copied = is_level_cube or (isinstance(pixels, Panorama) and pixels.is_whole_and_level)
        if not pixels.alpha and (pixels.formula or is_copied or not is_nearest):
            return self
        key = (is_nearest, bool(pixels.alpha))
        if key not in self._backgrounds:
            self._backgrounds[key] = SkyTextures(
                self.device, replace(sky, pixels=pixels), is_nearest=is_nearest, shared=self._shared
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
    def has_prefiltered(self) -> bool:
        return self._prefiltered is not None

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
        return self.lighting._prefiltered

    # The `make_` methods are generators that yield often, so that a window can draw in between.

    def make_cube(self, in_steps: bool = True) -> Iterator[None]:
        if self._cube is not None:
            return
        pixels = self._pixels
        largest = min(math.isqrt(self._budget_texels // 6), max_texture_size(self.device))
        size = _face_size_for_viewing(pixels)
        if self._shared and self._shared.most_around and isinstance(pixels, Panorama):
            size = round_up(min(texels_around(pixels), self._shared.most_around) // 4 or 1, 8)
        baker = self._baker(Shape.cube(self._within_budget(size, largest, "faces")))
        yield from baker.fill(pixels, in_steps)
        self._cube = baker.texture

    def make_panorama(self, in_steps: bool = True) -> Iterator[None]:
        if self._panorama is not None:
            return
        pixels = self._pixels
        largest = min(2 * math.isqrt(self._budget_texels // 2), max_texture_size(self.device))
        width = self._within_budget(texels_around(pixels), largest, "a panorama")
        shape = Shape.panorama(width)
        if isinstance(pixels, Panorama) and pixels.is_whole_and_level and width >= pixels.width:
            shape = Shape(EQUIRECT, pixels.width, pixels.height)
        baker = self._baker(shape)
        yield from baker.fill(pixels, in_steps)
        self._panorama = baker.texture

    def make_prefiltered(self, in_steps: bool = True) -> Iterator[None]:
        if self._prefiltered is not None:
            return
        if self._lit_by:
            yield from self._lit_by.make_prefiltered(in_steps)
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

    @property
    def daylight(self) -> Daylight:
        return self.lighting._own_daylight

    def find_sun(self) -> Sun | None:
        """Search the sky once. This uses no GPU, so a window can do it early, in a thread.

        A shader sky is searched in its cube map, so it has no sun until `read_light` is called.
        """
        lighting = self.lighting
        return None if lighting._sky.formula and not lighting._sun_cube else lighting._own_sun

    def read_light(self) -> Floats:
        """Return the small copy of the cube map from which `daylight` is worked out."""
        if self._small_faces is None:
            self._small_faces = small_faces(self.device, self.cube)
            if self._sky.formula:
                level = max(self.cube.width // _SUN_SEARCH_SIZE, 1).bit_length() - 1
                self._sun_cube = Cube(read_cube(self.device, self.cube, level))
        return self._small_faces

    @cached_property
    def _own_sun(self) -> Sun | None:
        return find_sun(replace(self._sky, pixels=self._sun_cube or self._sky.pixels))

    @cached_property
    def _own_daylight(self) -> Daylight:
        return analyse(self.read_light(), self._own_sun, self._sky.hdr)

    def _baker(self, shape: Shape) -> Baker:
        kept = self._shared.bakers if self._shared else {}
        if (kind := (shape, self._dtype, self._is_nearest)) not in kept:
            kept[kind] = Baker(self.device, *kind)
        return kept[kind]

    def _within_budget(self, wanted: int, largest: int, what: str) -> int:
        if wanted > largest:
            warn(
                f"{self._name}: shown as {what} {largest} pixels wide instead of {wanted}, to fit "
                f"in {VIEWING_BUDGET_BYTES // 2**20} MB of GPU memory; convert keeps full detail"
            )
        return min(wanted, largest)


def _run(steps: Iterator[None]) -> None:
    for _ in steps:
        pass


def _face_size_for_viewing(pixels: Cube | Panorama) -> int:
    if isinstance(pixels, Cube):
        return pixels.size
    if pixels.formula:
        return pixels.formula.detail // 4
    # Faces a quarter of the panorama's width keep its detail on average. Keeping it at a face's
    # centre, where texels span the widest angle, takes width / π: use that up to 2048 pixels.
    around = texels_around(pixels)
    return round_up(max(around // 4, min(math.ceil(around / math.pi), 2048)), 8)
