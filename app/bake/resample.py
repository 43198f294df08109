"""Resampling a sky from any layout to any other, or to a camera's view, one tile at a time."""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import chain, pairwise
from typing import Any

import numpy as np
import wgpu
from numpy.typing import DTypeLike

from ..arrays import Alpha, Floats, Pixels
from ..color import alpha_with_depth, from_linear
from ..gpu.commands import Commands
from ..gpu.passes import Image, bind, compute_pipeline, fill_image, image_pipeline, load_shader
from ..gpu.readback import Readback
from ..gpu.resampling import RESAMPLING, lens_numbers
from ..gpu.textures import (
    FLOAT,
    HALF,
    SRGB8,
    ReusedTexture,
    create_texture,
    format_for,
    linear_sampler,
)
from ..gpu.uniform_block import UniformBuffer, structs
from ..layouts.extent import canvas_from_world
from ..layouts.layout import SkyLayout
from ..sky.model import Cube, Panorama, texels_around
from ..sky.sampling import Sampler
from .formula_source import MOST_CELLS_ACROSS, FormulaSource, largest_tile
from .sources import CubeSource, Demand, PanoramaSource, all_rows, demand
from .tiles import Shape, Tile

TILE_SIZE = 512  # small enough for a window to stay responsive between tiles
_MAX_SHRINK = 8  # in one pass; more would need too many texture reads for each pixel
# The tent of shaders/bake/filter/tent.wgsl is plain bilinear up to this footprint, in texels.
_BILINEAR_FOOTPRINT = 1.3

_Source = CubeSource | PanoramaSource | FormulaSource
_Program = tuple[Any, list[wgpu.GPUBindGroup]]  # a pipeline, and its bind groups


@dataclass(frozen=True, eq=False)
class Adjustments:
    """The rotation, exposure and tone mapping to apply while resampling."""

    source_from_target: Floats = field(default_factory=lambda: np.eye(3))
    exposure_stops: float = 0.0
    tonemap: str = "none"
    is_nearest: bool = False  # whether texels are copied, and never blended
    alpha: Alpha = "straight"  # of the result, if the source has alpha


class Resampler:
    """Draws each tile of the result into `self.texture` in turn.

    8-bit and half-float results use a render pass, which is faster; 16-bit and float results
    use the compute shader, which can write 32-bit floats on every back end.

    `prepare` gives it another source or view. A panorama normally streams through the GPU; with
    `keeps_source` all of it stays there, so that a further view uploads nothing. `is_exact`
    asks for the compute shader whatever the dtype.
    """

    def __init__(
        self,
        device: wgpu.GPUDevice,
        source: Cube | Panorama,
        shape: Shape,
        dtype: DTypeLike,
        adjustments: Adjustments | None = None,
        tile_size: int = TILE_SIZE,
        *,
        keeps_source: bool = False,
        is_exact: bool = False,
    ) -> None:
        self.shape, self.dtype = shape, np.dtype(dtype)
        self._device, self._largest_tile, self._keeps_source = device, tile_size, keeps_source
        self._is_exact = is_exact or self.dtype not in (np.uint8, np.float16)
        self._uniforms = UniformBuffer(device, RESAMPLING)
        self._source_texture = ReusedTexture(device, "sky to resample")
        self._given: Cube | Panorama | None = None
        self._tile_size = 0
        self._programs: dict[Hashable, _Program] = {}
        self._programs_read: wgpu.GPUTexture | None = None  # the texture in their bind groups
        self.prepare(source, adjustments)

    def prepare(
        self,
        source: Cube | Panorama,
        adjustments: Adjustments | None = None,
        shape: Shape | None = None,
    ) -> None:
        """Switch to another source, view or shape, reusing the textures that still fit."""
        self._adjustments = adjustments or Adjustments()
        is_new = source is not self._given or shape not in (None, self.shape)
        if is_new:
            self.shape = shape or self.shape
            self._given, self._pixels = source, self._small_enough(source)
            self._cut_into_tiles()
        self._turn = canvas_from_world(self._pixels.pose_deg) @ self._adjustments.source_from_target
        demands = self._demands()
        self._unshrunk = {
            tile for tile, need in demands.items() if need.footprint <= _BILINEAR_FOOTPRINT
        }
        if is_new or not self._source.is_all_there:
            self._source: _Source = self._open(demands)
        if self._programs_read is not self._source.texture:
            self._programs, self._programs_read = {}, self._source.texture
        for filter_name in set(map(self._filter, self.tiles)):
            self._program(filter_name)  # compile now, rather than between tiles

    def forget_source(self) -> None:
        """Let go of the source's pixels. `prepare` must come next, and will upload them afresh.

        So the caller's array can be freed, or changed in place and given again.
        """
        self._given = None
        del self._pixels, self._source

    @property
    def byte_count(self) -> int:
        """The GPU memory that it holds: the source, a tile, and the buffer that reads it back."""
        assert self._programs_read
        return _byte_count(self._programs_read) + 2 * _byte_count(self.texture)

    def draw_into(self, texture: wgpu.GPUTexture) -> Iterator[None]:
        """Draw each image into its layer of `texture`. Yield where the caller may do other work."""
        for tile in self._source.feed(self.tiles):
            if tile is not None:
                self._draw(tile)
                encoder = self._device.create_command_encoder(label="place a tile")
                encoder.copy_texture_to_texture(
                    {"texture": self.texture},
                    {"texture": texture, "origin": (tile.x, tile.y, tile.image)},
                    (tile.width, tile.height, 1),
                )
                self._device.queue.submit([encoder.finish()])
                # Otherwise uploads would queue up faster than the GPU uses them.
                self._device.queue.on_submitted_work_done_sync()
            yield

    def images(self, on_tile: Callable[[], object] = lambda: 0) -> Iterator[tuple[int, Pixels]]:
        """Yield (index, image) as each image is finished, so that few are in memory at a time."""
        tiles_left = Counter(tile.image for tile in self.tiles)
        images: dict[int, Pixels] = {}

        def place_of(tile: Tile) -> Pixels:
            if tile.image not in images:
                images[tile.image] = self._empty(self.shape.width, self.shape.height)
            return images[tile.image][tile.y :, tile.x :][: tile.height, : tile.width]

        for tile in self._read_back(place_of):
            on_tile()
            tiles_left[tile.image] -= 1
            if not tiles_left[tile.image]:
                yield tile.image, images.pop(tile.image)[..., : self._channels]

    def tile_pixels(self) -> Iterator[tuple[Tile, Pixels]]:
        """Yield each tile with its pixels, which are valid until the next is asked for."""
        pixels = self._empty(self._tile_size, self._tile_size)
        for tile in self._read_back(lambda tile: pixels[: tile.height, : tile.width]):
            yield tile, pixels[: tile.height, : tile.width, : self._channels]

    @cached_property
    def _sampler(self) -> Sampler:
        return Sampler(self._device)

    @property
    def _channels(self) -> int:
        return 4 if self._pixels.alpha else 3

    def _empty(self, width: int, height: int) -> Pixels:
        """Return a new image. An 8-bit one always has four channels, as the GPU and Pillow do."""
        return np.empty(
            (height, width, 4 if self.dtype == np.uint8 else self._channels), self.dtype
        )

    def _read_back(self, place_of: Callable[[Tile], Pixels]) -> Iterator[Tile]:
        """Draw each tile, copy it into the array that `place_of` gives, and yield it."""
        tiles = filter(None, self._source.feed(self.tiles))
        first = next(tiles)
        self._draw(first)
        self._readback.request((first.width, first.height))
        for tile, following in pairwise(chain([first], tiles, [None])):
            assert tile
            self._collect(place_of(tile), following)
            yield tile

    def _small_enough(self, source: Cube | Panorama) -> Cube | Panorama:
        """Shrink a source that is far finer than the result to a smaller panorama, in steps."""
        most_shrink = MOST_CELLS_ACROSS if source.formula else _MAX_SHRINK
        is_near_enough = texels_around(source) <= most_shrink * self.shape.texels_around
        if is_near_enough or self._adjustments.is_nearest:
            return source
        least_width = 4 * self.shape.texels_around
        while texels_around(source) > 2 * least_width:
            width = max(least_width, 2 * math.ceil(texels_around(source) / _MAX_SHRINK / 2))
            same_alpha = Adjustments(alpha=source.alpha or "straight")
            step = Resampler(self._device, source, Shape.panorama(width), source.dtype, same_alpha)
            ((_, pixels),) = step.images()
            source = replace(Panorama.from_pixels(pixels), alpha=source.alpha)
        return source

    def _cut_into_tiles(self) -> None:
        # A tile spans many source rows when shrinking, and the GPU must hold them all at once.
        shrink = max(texels_around(self._pixels) // self.shape.texels_around, 1)
        largest = max(self._largest_tile // shrink, 1)
        if formula := self._pixels.formula:
            largest = largest_tile(formula, self.shape, self._adjustments.is_nearest)
        tiles_across = math.ceil(self.shape.width / largest)
        size = math.ceil(self.shape.width / tiles_across)
        self.tiles = self.shape.tiles(size)
        if size != self._tile_size:
            self._tile_size, self._programs = size, {}
            tile_format = FLOAT if self._is_exact else format_for(self.dtype)
            self.texture = create_texture(self._device, "tile", (size, size, 1), tile_format)
            self._image, self._readback = Image(self.texture), Readback(self._device, self.texture)

    def _demands(self) -> dict[Tile, Demand]:
        if isinstance(self._pixels, Cube) or self._pixels.formula:
            return {}
        return {tile: demand(self._pixels, self.shape, tile, self._turn) for tile in self.tiles}

    def _open(self, demands: dict[Tile, Demand]) -> _Source:
        pixels, is_nearest = self._pixels, self._adjustments.is_nearest
        if pixels.formula:
            return FormulaSource(self._sampler, pixels.formula, self.shape, self._turn, is_nearest)
        is_deep = self._is_exact and pixels.dtype != np.uint8
        texture_format = FLOAT if is_deep else format_for(pixels.dtype)
        if isinstance(pixels, Cube):
            return CubeSource(self._source_texture, pixels, texture_format)
        rows = {tile: need.rows for tile, need in demands.items()}
        if self._keeps_source:
            rows = dict.fromkeys(rows, all_rows(pixels))
        return PanoramaSource(self._source_texture, pixels, texture_format, rows)

    def _filter(self, tile: Tile) -> str:
        is_one_tap = tile in self._unshrunk or self._adjustments.is_nearest
        return "bilinear" if is_one_tap else "tent"

    def _program(self, filter_name: str) -> _Program:
        if self._adjustments.is_nearest or self._pixels.formula:
            taps = "nearest"
        else:
            taps = "exact" if self._is_exact or self._pixels.alpha else "hardware"
        variants = {
            "source": self._source.shader,
            "taps": taps,
            "filter": filter_name,
            "tonemap": self._adjustments.tonemap,
        }
        layouts = layouts_wgsl(self._pixels.layout, self.shape.layout)
        key = (*variants.values(), *layouts.values())
        if key not in self._programs:
            self._programs[key] = self._new_program(variants, layouts)
        return self._programs[key]

    def _new_program(self, variants: dict[str, str], layouts: dict[str, str]) -> _Program:
        device = self._device
        name, dimension = "bake/resample", "2d-array"
        if self._pixels.formula:
            name, dimension = "bake/average_cells", "2d"
        inputs = [self._uniforms.buffer, self._source.texture.create_view(dimension=dimension)]
        shader = load_shader(device, name, structs(RESAMPLING) | layouts, **variants)
        if self._is_exact:
            pipeline, groups = compute_pipeline(device, shader), [inputs, [self._image.view]]
        else:
            pipeline = image_pipeline(device, shader, self.texture.format)
            if variants["taps"] == "hardware":
                inputs.append(linear_sampler(device, v="repeat"))
            groups = [inputs]
        return pipeline, [
            bind(device, "resampling", pipeline.get_bind_group_layout(index), *resources)
            for index, resources in enumerate(groups)
        ]

    def _draw(self, tile: Tile) -> None:
        given, wanted = self._pixels.alpha, self._adjustments.alpha
        is_copied = self._adjustments.is_nearest and given == wanted
        self._uniforms.write(
            has_alpha=given is not None,
            multiplies_by_alpha=given == "straight" and not is_copied,
            divides_by_alpha=given is not None and wanted == "straight" and not is_copied,
            source_from_target=np.pad(self._turn @ self.shape.layout.axes(tile.image), (0, 1)),
            tile_origin=(tile.x, tile.y),
            target_size=(self.shape.width, self.shape.height),
            source_lens=lens_numbers(self._pixels.layout.shader_numbers),
            target_lens=lens_numbers(self.shape.layout.shader_numbers),
            uv_per_texel=np.reciprocal(self._source.texture.size[:2], dtype=float),
            exposure=2**self._adjustments.exposure_stops,
            **self._source.uniforms,
        )
        pipeline, groups = self._program(self._filter(tile))
        commands = Commands(self._device, "resample a tile")
        if self._is_exact:
            compute = commands.encoder().begin_compute_pass(label="resample a tile")
            compute.set_pipeline(pipeline)
            for index, group in enumerate(groups):
                compute.set_bind_group(index, group)
            compute.dispatch_workgroups(math.ceil(tile.width / 8), math.ceil(tile.height / 8))
            compute.end()
        else:
            area = (0, 0, tile.width, tile.height)
            fill_image(commands, pipeline, groups[0], self._image, area=area)
        commands.submit()

    def _collect(self, out: Pixels, following: Tile | None) -> None:
        """Copy the drawn tile into `out`, while the GPU draws the following one."""
        texels = np.empty(out.shape, np.float32) if self._is_exact else out
        self._readback.collect(texels, partial(self._draw, following) if following else None)
        if following:
            self._readback.request((following.width, following.height))
        if not self._is_exact:
            return
        if (
            self._adjustments.is_nearest
            and self._pixels.dtype == out.dtype
            and out.dtype.kind == "f"
        ):
            out[:] = texels  # an exact copy, which keeps negative and infinite values
            return
        out[..., :3] = from_linear(texels[..., :3], out.dtype)
        out[..., 3:] = alpha_with_depth(texels[..., 3:], out.dtype)


def layouts_wgsl(source: SkyLayout, target: SkyLayout) -> dict[str, str]:
    """Return the WGSL through which shaders/bake/resample.wgsl calls these two layouts."""
    code = f"""\
// uses: layouts/{source.shader}, layouts/{target.shader}
const VIEWS = {source.view_count}u;
const TARGET_HAS_BREAKS = {str(target.has_breaks).lower()};
fn moved_tap(centre: vec2f, tap: vec2f) -> vec2f {{ return {source.tap_function}(centre, tap); }}
fn source_spot(ray: Ray, view: u32) -> Spot {{ return {source.spot_function}(ray, view); }}
fn target_direction(uv: vec2f) -> vec3f {{ return {target.shader}_direction(uv); }}
"""
    return {"Layouts": code}


def _byte_count(texture: wgpu.GPUTexture) -> int:
    return math.prod(texture.size) * {SRGB8: 4, HALF: 8}.get(texture.format, 16)
