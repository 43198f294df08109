"""A shader sky sampled for one view, where its cube map would look soft."""

import math

import numpy as np
import wgpu

from ..arrays import Floats
from ..bind_groups import Layout, create_group, uniform
from ..gpu.uniform_block import UniformBlock, UniformBuffer
from ..layouts.extent import canvas_from_world
from ..layouts.perspective import Perspective
from ..scene.sharpness import closeup_plane
from ..sky.sampling import Sampler
from .painter import Frame

CLOSEUP = UniformBlock("Closeup", picture_from_sky="mat4x4f", size="vec2f")
_CELLS = {"visibility": wgpu.ShaderStage.FRAGMENT, "texture": {"sample_type": "uint"}}
CLOSEUP_LAYOUT = Layout("closeup", [uniform(CLOSEUP), _CELLS])

_MOST_CELLS = 3840 * 2160  # each takes 32 bytes


class Closeup:
    def __init__(self, device: wgpu.GPUDevice) -> None:
        self._device, self._sampler = device, Sampler(device)
        self._uniforms = UniformBuffer(device, CLOSEUP)
        self._holds: object = None  # the formula and the view that were sampled last

    def forget(self) -> None:
        self._holds = None

    def prepare(self, frame: Frame) -> wgpu.GPUBindGroup:
        """Record the passes that sample this view, if it is new, and return its bind group."""
        sky = frame.scene.sky
        assert sky.formula
        half_width, half_height = closeup_plane(frame.scene, frame.size)
        size = _size_in_cells(frame)
        layout = Perspective(centre_texel_rad=2 * half_height / size[1])
        world_from_view = frame.camera.world_from_view[:3, :3]
        world_from_picture: Floats = world_from_view @ layout.axes(0) * (half_width, half_height, 1)
        turn = canvas_from_world(sky.pose_deg) @ world_from_picture

        wanted = (sky.formula, size, turn.tobytes())
        if wanted != self._holds:
            view = self._sampler.resize(size).create_view()
            self._group = create_group(self._device, CLOSEUP_LAYOUT, self._uniforms.buffer, view)
            self._sampler.record(frame.commands, sky.formula, layout, turn, size, (0, 0, *size))
            self._holds = wanted
        picture_from_sky = np.pad(np.linalg.inv(world_from_picture), (0, 1))
        self._uniforms.write(picture_from_sky=picture_from_sky, size=size)
        return self._group


def _size_in_cells(frame: Frame) -> tuple[int, int]:
    """Return a cell for each pixel, but for a draft no more cells than its cube map has."""
    formula, (width, height) = frame.scene.sky.formula, frame.size
    assert formula
    most = 6 * (formula.detail // 4) ** 2 if formula.is_draft else _MOST_CELLS
    scale = min(math.sqrt(most / (width * height)), 1)
    return math.ceil(width * scale), math.ceil(height * scale)
