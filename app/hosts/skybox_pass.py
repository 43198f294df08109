"""The sky alone, for use inside someone else's render pass."""

import itertools

import numpy as np
import wgpu
from numpy.typing import ArrayLike

from .. import bind_groups, pipelines, uniforms
from ..arrays import Floats
from ..bake.sky_textures import sky_textures
from ..base.errors import SkyError
from ..options.picture import PictureOptions
from ..scene.presets import default_tonemap
from ..scene.scene import turn_for
from ..sky.load import SkySource, load_sky
from ..sky.metering import exposure_stops

# Uniforms are written when the queue is submitted, not when a draw is recorded. Each draw
# therefore takes the next of several buffers, so that views in one submit do not overwrite it.
_DRAWS_PER_SUBMIT = 64


class SkyboxPass:
    """Draws a sky at depth 1, wherever nothing nearer has been drawn.

    `sky` is anything that `load_sky` takes. The formats and `msaa` are those of the render pass;
    `depth_format` is None if it has no depth buffer. 8-bit targets receive sRGB, whether or not
    their format says so. Float targets receive linear light, not tone-mapped unless asked.
    """

    def __init__(
        self,
        device: wgpu.GPUDevice,
        sky: SkySource,
        color_format: str,
        depth_format: str | None = None,
        *,
        msaa: int = 1,
        exposure: float = 0.0,
        tonemap: str | None = None,
        sky_rotation: float = 0.0,
    ) -> None:
        options = PictureOptions.parse(
            msaa=msaa, exposure=exposure, tonemap=tonemap, sky_rotation=sky_rotation
        )
        sky = load_sky(sky)
        is_float = color_format.endswith("float")
        output = pipelines.Output(
            color_format,
            depth_format,
            options.msaa,
            options.tonemap if tonemap or is_float else default_tonemap(sky),
            encoding="linear" if is_float or color_format.endswith("-srgb") else "srgb",
        )
        self._pipeline = pipelines.Pipelines(device).get(pipelines.SKY, output)
        self._sky_group = bind_groups.sky_group(sky_textures(device, sky))
        self._exposure_stops = exposure_stops(sky, options.exposure)
        self._world_from_sky = turn_for(-options.sky_rotation)
        self._views = itertools.cycle(
            [
                bind_groups.UniformGroup(device, bind_groups.VIEW, uniforms.VIEW)
                for _ in range(_DRAWS_PER_SUBMIT)
            ]
        )

    def draw(
        self, render_pass: wgpu.GPURenderPassEncoder, view: ArrayLike, projection: ArrayLike
    ) -> None:
        """Record the sky, best after the opaque objects; up to 64 times for each submit.

        `view` (world to camera) and `projection` (a perspective, with the far plane at depth 1)
        are 4×4 and multiply column vectors: `projection @ view @ point`. The call replaces the
        pass's pipeline and its bind groups 0 and 1.
        """
        view_from_world, clip_from_view = _matrix("view", view), _matrix("projection", projection)
        if np.abs(view_from_world[3, :3]).max() > 1e-6:
            raise SkyError("view has its translation in the last row; pass its transpose")
        slot = next(self._views)
        view_from_sky = view_from_world @ self._world_from_sky
        try:
            uniforms.write_view(slot, view_from_sky, clip_from_view, self._exposure_stops)
        except np.linalg.LinAlgError:
            raise SkyError("view or projection cannot be inverted; check near and far") from None
        render_pass.set_pipeline(self._pipeline)
        render_pass.set_bind_group(0, slot.group)
        render_pass.set_bind_group(1, self._sky_group)
        render_pass.draw(3)


def _matrix(name: str, value: ArrayLike) -> Floats:
    matrix = np.asarray(value, dtype=float)
    if matrix.shape != (4, 4) or not np.isfinite(matrix).all():
        raise SkyError(f"{name} has shape {matrix.shape}; give a 4×4 matrix of finite numbers")
    return matrix
