"""From any cube map or panorama to any other, or to a camera's view, one tile at a time."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import astuple, dataclass, field
from functools import partial
from itertools import chain, pairwise
from typing import Any

import numpy as np
import wgpu
from numpy.typing import DTypeLike

from ..arrays import Floats, Pixels
from ..color import from_linear
from ..gpu.commands import Commands
from ..gpu.passes import Image, bind, compute_pipeline, fill_image, image_pipeline, load_shader
from ..gpu.readback import Readback
from ..gpu.textures import FLOAT, create_texture, format_for, linear_sampler
from ..gpu.uniform_block import UniformBlock, UniformBuffer
from ..sky.lenses.bands import Band, Equirect
from ..sky.lenses.discs import Discs
from ..sky.lenses.extent import canvas_from_world
from ..sky.model import Cube, Panorama
from .sources import CubeSource, PanoramaSource, demand
from .tiles import Shape, Tile, texels_around

RESAMPLING = UniformBlock(
    "Resampling",
    source_from_target="mat4x4f",
    first_circle="vec4f",
    last_circle="vec4f",
    tile_origin="vec2f",
    target_size="vec2f",
    source_size="vec2f",
    crop_origin="vec2f",
    crop_size="vec2f",
    layer_width="f32",
    fill="vec3f",
    exposure="f32",
    span_rad="f32",
)

TILE_SIZE = 512  # short steps, for a window
_MAX_SHRINK = 8  # in one step; more would take a thread too many taps


@dataclass(frozen=True, eq=False)
class Adjustments:
    """What changes on the way, besides the shape."""

    source_from_target: Floats = field(default_factory=lambda: np.eye(3))
    exposure_stops: float = 0.0
    tonemap: str = "none"


class Resampler:
    """Draws each tile of the result into `self.texture` in turn.

    8-bit and half-float results use a render pass, which is the faster; 16-bit and float results
    use the compute shader, which can write 32-bit floats on every back end.
    """

    def __init__(
        self,
        device: wgpu.GPUDevice,
        source: Cube | Panorama,
        shape: Shape,
        dtype: DTypeLike,
        adjustments: Adjustments | None = None,
        tile_size: int = TILE_SIZE,
    ) -> None:
        self._device, self._shape, self._dtype = device, shape, np.dtype(dtype)
        self._adjustments = adjustments or Adjustments()
        self._is_exact = self._dtype not in (np.uint8, np.float16)
        if texels_around(source) > _MAX_SHRINK * shape.texels_around:
            source = _shrunk(device, source, 4 * shape.texels_around)
        # A tile spans many source rows when shrinking, and the ring must hold them all.
        shrink = max(texels_around(source) // shape.texels_around, 1)
        tiles_across = math.ceil(shape.width / max(tile_size // shrink, 1))
        tile_size = math.ceil(shape.width / tiles_across)
        self.tiles = shape.tiles(tile_size)
        self._unshrunk: set[Tile] = set()
        self._open(source)

        tile_format = FLOAT if self._is_exact else format_for(self._dtype)
        self.texture = create_texture(device, "tile", (tile_size, tile_size, 1), tile_format)
        self._image = Image(self.texture)
        self._readback = Readback(device, self.texture)
        self._uniforms = UniformBuffer(device, RESAMPLING)
        self._programs = {name: self._program(name) for name in set(map(self._filter, self.tiles))}

    def run(self) -> Iterator[Tile | None]:
        """Yield each tile once it is drawn. None is a chance to do something else."""
        for tile in self._source.feed(self.tiles):
            if tile is not None:
                self._draw(tile)
            yield tile

    def images(self, on_tile: Callable[[], object] = lambda: 0) -> Iterator[tuple[int, Pixels]]:
        """Yield each image and its index once it is whole, so that few are held at a time."""
        tiles_left = Counter(tile.image for tile in self.tiles)
        channels = 4 if self._dtype == np.uint8 else 3  # as the GPU and Pillow both hold them
        images: dict[int, Pixels] = {}
        tiles = filter(None, self._source.feed(self.tiles))
        first = next(tiles)
        self._draw(first)
        self._readback.request((first.width, first.height))
        for tile, following in pairwise(chain([first], tiles, [None])):
            assert tile
            if tile.image not in images:
                size = (self._shape.height, self._shape.width, channels)
                images[tile.image] = np.empty(size, self._dtype)
            out = images[tile.image][tile.y :, tile.x :][: tile.height, : tile.width]
            self._collect(out, following)
            on_tile()
            tiles_left[tile.image] -= 1
            if not tiles_left[tile.image]:
                yield tile.image, images.pop(tile.image)[..., :3]

    def wait(self) -> None:
        """Return when the GPU has drawn the last tile."""
        self._readback.read(np.empty((1, 1, 3), np.float32))

    def _open(self, source: Cube | Panorama) -> None:
        is_deep = self._is_exact and source.dtype != np.uint8
        source_format = FLOAT if is_deep else format_for(source.dtype)
        self._source: CubeSource | PanoramaSource
        self._lens_values = _lens_values(source)
        self._turn = turn = (
            canvas_from_world(source.pose_deg) @ self._adjustments.source_from_target
        )
        if isinstance(source, Cube):
            self._source_variants = {"source": "cube"}
            self._source = CubeSource(self._device, source, source_format)
        else:
            lens = "sphere" if source.lens == Equirect() else source.lens.name
            self._source_variants = {"source": "panorama", "lens": lens}
            demands = {tile: demand(source, self._shape, tile, turn) for tile in self.tiles}
            self._unshrunk = {tile for tile, need in demands.items() if need.footprint <= 1.3}
            rows = {tile: need.rows for tile, need in demands.items()}
            self._source = PanoramaSource(self._device, source, source_format, rows)

    def _filter(self, tile: Tile) -> str:
        return "bilinear" if tile in self._unshrunk else "tent"

    def _program(self, filter_name: str) -> tuple[Any, list[wgpu.GPUBindGroup]]:
        """A pipeline, and its bind groups."""
        device = self._device
        variants = {
            **self._source_variants,
            "target": "panorama" if self._shape.kind == "panorama" else "plane",
            "taps": "exact" if self._is_exact else "hardware",
            "filter": filter_name,
            "tonemap": self._adjustments.tonemap,
        }
        inputs = [self._uniforms.buffer, self._source.texture.create_view(dimension="2d-array")]
        shader = load_shader(device, "bake/resample", **variants)
        if self._is_exact:
            pipeline, groups = compute_pipeline(device, shader), [inputs, [self._image.view]]
        else:
            pipeline = image_pipeline(device, shader, self.texture.format)
            groups = [[*inputs, linear_sampler(device, v="repeat")]]
        return pipeline, [
            bind(device, "resampling", pipeline.get_bind_group_layout(index), *resources)
            for index, resources in enumerate(groups)
        ]

    def _draw(self, tile: Tile) -> None:
        self._uniforms.write(
            source_from_target=np.pad(self._turn @ self._shape.axes(tile.image), (0, 1)),
            tile_origin=(tile.x, tile.y),
            target_size=(self._shape.width, self._shape.height),
            source_size=self._source.size,
            layer_width=self._source.layer_width,
            exposure=2**self._adjustments.exposure_stops,
            **self._lens_values,
        )
        pipeline, groups = self._programs[self._filter(tile)]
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
        """The GPU draws the following tile while this one is copied out."""
        texels = np.empty(out.shape, np.float32) if self._is_exact else out
        self._readback.collect(texels, partial(self._draw, following) if following else None)
        if following:
            self._readback.request((following.width, following.height))
        if self._is_exact:
            out[:] = from_linear(texels, out.dtype)


def _lens_values(source: Cube | Panorama) -> dict[str, Any]:
    """The uniforms of `shaders/bake/lens/`. Each lens reads those of its own kind."""
    lens = source.lens if isinstance(source, Panorama) else Equirect()
    band, discs = (lens, Discs()) if isinstance(lens, Band) else (Band(width=0), lens)
    return {
        "fill": source.fill_linear if isinstance(source, Panorama) else (0, 0, 0),
        "crop_origin": (band.left, band.top),
        "crop_size": (band.width, band.height),
        "first_circle": astuple(discs.circles[0]),
        "last_circle": astuple(discs.circles[-1]),
        "span_rad": math.radians(discs.span_deg),
    }


def _shrunk(device: wgpu.GPUDevice, source: Cube | Panorama, least_width: int) -> Panorama:
    """A smaller panorama of the same sky, at most `_MAX_SHRINK` times `least_width` wide."""
    while texels_around(source) > 2 * least_width:
        width = max(least_width, 2 * math.ceil(texels_around(source) / _MAX_SHRINK / 2))
        ((_, pixels),) = Resampler(device, source, Shape.panorama(width), source.dtype).images()
        source = Panorama.from_pixels(pixels)
    assert isinstance(source, Panorama)
    return source
