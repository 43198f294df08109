"""Running a sky's function over a grid of cells on the GPU, in two passes.

The first takes one sample in each cell. The second takes sixteen in each cell that differs sharply
from a neighbour, so that edges are smooth and a small, bright light keeps its strength.
"""

import time
from collections.abc import Iterator
from weakref import WeakKeyDictionary

import numpy as np
import wgpu
from numpy.typing import ArrayLike

from ..arrays import Floats, Pixels
from ..gpu.commands import TAPS_PER_PIXEL, Area, Commands, taps_in
from ..gpu.device import get_device
from ..gpu.passes import Image, bind, fill_image
from ..gpu.readback import Readback
from ..gpu.resampling import RESAMPLING, lens_numbers
from ..gpu.textures import ReusedTexture, create_texture
from ..gpu.uniform_block import UniformBuffer
from ..layouts.equirect import EQUIRECT
from ..layouts.layout import Size, SkyLayout
from .formula import Formula
from .formula_shader import CELL_FORMAT, SAMPLING, SKY_INPUTS, sampling_pipeline

_LEAST_EDGE = 0.1  # in linear light: a smaller step between two cells is left as it is
_NO_EDGE = 1e30
_EDGE_SAMPLES = 16
_EDGE_SHARE = 1 / 8  # a guess at how many cells are on an edge, for the second pass's cost
_STRIP_ROWS = 64
_TIMED_SIZE = (64, 64)

_TAPS_PER_SAMPLE: WeakKeyDictionary[wgpu.GPURenderPipeline, int] = WeakKeyDictionary()


class Sampler:
    """Each `record` overwrites `texture`, and must be submitted before the next."""

    def __init__(self, device: wgpu.GPUDevice) -> None:
        self.device = device
        self._job = UniformBuffer(device, RESAMPLING)
        self._inputs = UniformBuffer(device, SKY_INPUTS)
        self._sampling = UniformBuffer(device, SAMPLING)
        self._first_look = ReusedTexture(device, "first samples")
        self._cells = ReusedTexture(device, "sampled sky")
        self._no_look = create_texture(device, "no samples yet", (1, 1, 1), CELL_FORMAT)

    def resize(self, size: Size) -> wgpu.GPUTexture:
        """Make room for this many cells, and return the texture that will hold them."""
        room = (max(size[0], 2), size[1], 1)  # the shader knows the first pass by a width of 1
        self._first = self._first_look.get(room, CELL_FORMAT)
        self.texture = self._cells.get(room, CELL_FORMAT)
        return self.texture

    def record(
        self,
        commands: Commands,
        formula: Formula,
        layout: SkyLayout,
        sky_from_layout: Floats,
        size: Size,
        area: Area,
        smooths_edges: bool = True,
    ) -> None:
        """Sample one area of an image that is `size` cells large, into the texture's corner."""
        pipeline = sampling_pipeline(self.device, formula, layout)
        taps = _taps_per_sample(self.device, formula)
        has_edges = smooths_edges and not formula.is_draft
        self._write(formula, layout, sky_from_layout, size, area)
        self._sampling.write(
            area_size=area[2:],
            least_edge=_LEAST_EDGE if has_edges else _NO_EDGE,
            edge_samples=_EDGE_SAMPLES,
        )
        corner = (0, 0, area[2], area[3])
        first_target = self._first if smooths_edges else self.texture
        self._fill(commands, pipeline, self._no_look, first_target, taps, corner)
        if smooths_edges:
            edge_taps = round(_EDGE_SHARE * _EDGE_SAMPLES * taps) if has_edges else TAPS_PER_PIXEL
            self._fill(commands, pipeline, self._first, self.texture, edge_taps, corner)

    def seconds_per_sample(self, formula: Formula) -> float:
        """Time the function on a small picture of the whole sky."""
        pipeline = sampling_pipeline(self.device, formula, EQUIRECT)
        self.resize(_TIMED_SIZE)
        whole = (0, 0, *_TIMED_SIZE)
        self._write(formula, EQUIRECT, np.eye(3), _TIMED_SIZE, whole)
        for _ in range(2):  # a driver may compile during the first run
            start_s, commands = time.perf_counter(), Commands(self.device, "time a sky")
            self._fill(commands, pipeline, self._no_look, self.texture, TAPS_PER_PIXEL, whole)
            commands.submit()
            self.device.queue.on_submitted_work_done_sync()
        return (time.perf_counter() - start_s) / (_TIMED_SIZE[0] * _TIMED_SIZE[1])

    def _write(
        self, formula: Formula, layout: SkyLayout, sky_from_layout: Floats, size: Size, area: Area
    ) -> None:
        target: dict[str, ArrayLike] = {
            "source_from_target": np.pad(sky_from_layout, (0, 1)),
            "target_lens": lens_numbers(layout.shader_numbers),
            "tile_origin": area[:2],
            "target_size": size,
        }
        self._job.write(**dict.fromkeys(RESAMPLING.wgsl_types, 0) | target)
        self._inputs.write(
            time=formula.time_s,
            to_sun=formula.to_sun,
            haze=formula.haze,
            clouds=formula.clouds,
            seed=formula.seed,
        )

    def _fill(
        self,
        commands: Commands,
        pipeline: wgpu.GPURenderPipeline,
        first_look: wgpu.GPUTexture,
        target: wgpu.GPUTexture,
        taps_per_cell: int,
        area: Area,
    ) -> None:
        buffers = (self._job.buffer, self._inputs.buffer, self._sampling.buffer)
        layout = pipeline.get_bind_group_layout(0)
        group = bind(self.device, "sampling", layout, *buffers, first_look.create_view())
        image = Image(target)
        fill_image(commands, pipeline, group, image, taps_per_pixel=taps_per_cell, area=area)


def check_formula(device: wgpu.GPUDevice, formula: Formula) -> None:
    """Raise SkyShaderError if the function does not compile."""
    sampling_pipeline(device, formula, EQUIRECT)


def panorama_strips(formula: Formula) -> Iterator[Pixels]:
    device = get_device(formula.adapter)
    width, height = size = (formula.detail, formula.detail // 2)
    sampler = Sampler(device)
    readback = Readback(device, sampler.resize((width, _STRIP_ROWS)))
    for top in range(0, height, _STRIP_ROWS):
        area = (0, top, width, min(_STRIP_ROWS, height - top))
        commands = Commands(device, "sample a sky")
        sampler.record(commands, formula, EQUIRECT, np.eye(3), size, area)
        commands.submit()
        yield readback.read()[: area[3]].view(np.float32)


def _taps_per_sample(device: wgpu.GPUDevice, formula: Formula) -> int:
    """Return the function's cost, for gpu/commands.py. Only running it can tell."""
    pipeline = sampling_pipeline(device, formula, EQUIRECT)
    if pipeline not in _TAPS_PER_SAMPLE:
        taps = taps_in(device, Sampler(device).seconds_per_sample(formula))
        _TAPS_PER_SAMPLE[pipeline] = max(taps, TAPS_PER_PIXEL)
    return _TAPS_PER_SAMPLE[pipeline]
