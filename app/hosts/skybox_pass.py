"""The sky alone, for use inside someone else's render pass."""

import itertools
import math
from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
import wgpu
from numpy.typing import ArrayLike

from .. import bind_groups, pipelines, uniforms
from ..arrays import Floats
from ..bake.sky_textures import sky_textures
from ..base.errors import SkyError, warn
from ..gpu.textures import cube_view, linear_sampler
from ..options.kinds import Auto, Choice, Flag, Number
from ..options.option_set import OptionSet
from ..options.picture import PICTURE
from ..reading.load import SkySource, load_sky
from ..scene import matrices
from ..scene.matrices import turn_for
from ..scene.presets import default_tonemap
from ..sky.dimness import warn_if_dim
from ..sky.metering import exposure_stops

# All uniform writes take effect before the submitted draws run. Each draw therefore takes the next
# of several buffers, so that views in one submit do not overwrite each other.
_DRAWS_PER_SUBMIT = 64

_REVERSED_SKY = replace(pipelines.SKY, shader="skies/reversed_depth", depth_compare="greater-equal")
_WORLD_FROM_Y_UP = {"y": np.eye(4), "z": matrices.rotation_x(math.pi / 2)}
_CUBE_FROM_SKY = matrices.scaling(1, 1, -1)  # as in shaders/common/directions.wgsl


@dataclass(frozen=True, eq=False, kw_only=True)
class _Options(OptionSet):
    msaa: Annotated[int, PICTURE["msaa"]] = 1
    exposure: Annotated[float | Auto, PICTURE["exposure"]] = 0.0
    tonemap: Annotated[str, PICTURE["tonemap"]] = "none"
    sky_rotation: Annotated[float, PICTURE["sky_rotation"]] = 0.0
    reversed_depth: Annotated[bool, Flag("camera", "the far plane is at depth 0")] = False
    up: Annotated[str, Choice("camera", "the world's up axis", ("y", "z"))] = "y"
    orthographic_fov: Annotated[float, Number("camera", "vertical", 0.1, 179)] = 60.0


class SkyboxPass:
    """Draws a sky at the far plane, wherever nothing nearer has been drawn.

    `sky` is anything that `load_sky` takes. The formats and `msaa` are those of the render pass;
    `depth_format` is None if it has no depth buffer. 8-bit targets receive sRGB, whether or not
    their format says so. Float targets receive linear light, not tone-mapped unless asked.

    The far plane is at depth 1, or with `reversed_depth` at 0. The world is right-handed, and `up`
    is "y" or "z"; the middle of a panorama then lies along −Z or +Y. Parallel rays would all see
    one point of the sky, so an orthographic camera sees `orthographic_fov` degrees of it from top
    to bottom.

    `cube_view` and `sampler` give the same sky to other shaders: see `cube_from_world`.
    """

    def __init__(
        self,
        device: wgpu.GPUDevice,
        sky: SkySource,
        color_format: str,
        depth_format: str | None = None,
        *,
        msaa: int = 1,
        exposure: float | Auto = 0.0,
        tonemap: str | None = None,
        sky_rotation: float = 0.0,
        reversed_depth: bool = False,
        up: str = "y",
        orthographic_fov: float = 60.0,
    ) -> None:
        self._options = options = _Options.parse(
            msaa=msaa,
            exposure=exposure,
            tonemap=tonemap,
            sky_rotation=sky_rotation,
            reversed_depth=reversed_depth,
            up=up,
            orthographic_fov=orthographic_fov,
        )
        self._sky = sky = load_sky(sky)
        self._has_depth = depth_format is not None
        is_float = color_format.endswith("float")
        output = pipelines.Output(
            color_format,
            depth_format,
            options.msaa,
            options.tonemap if tonemap or is_float else default_tonemap(sky),
            encoding="linear" if is_float or color_format.endswith("-srgb") else "srgb",
        )
        warn_if_dim(sky, options.exposure, output.tonemap)
        recipe = _REVERSED_SKY if options.reversed_depth else pipelines.SKY
        self._pipeline = pipelines.Pipelines(device).get(recipe, output)
        textures = sky_textures(device, sky).seen_with(output.tonemap, self.exposure)
        textures = textures.full_range if is_float else textures
        self.cube_view: wgpu.GPUTextureView = cube_view(textures.cube)
        self.sampler: wgpu.GPUSampler = linear_sampler(device)
        self._sky_group = bind_groups.create_group(
            device, bind_groups.SKY, self.cube_view, self.sampler
        )
        self._views = itertools.cycle(
            [
                bind_groups.UniformGroup(device, bind_groups.VIEW, uniforms.VIEW)
                for _ in range(_DRAWS_PER_SUBMIT)
            ]
        )

    @property
    def exposure(self) -> float:
        """The exposure in stops, for later draws. If set to "auto", it is the metered value."""
        return exposure_stops(self._sky, self._options.exposure)

    @exposure.setter
    def exposure(self, stops: float | Auto) -> None:
        self._options = self._options.changed(exposure=stops)

    @property
    def sky_rotation(self) -> float:
        """The sky's rotation in degrees to the right about the up axis, for later draws."""
        return self._options.sky_rotation

    @sky_rotation.setter
    def sky_rotation(self, degrees: float) -> None:
        self._options = self._options.changed(sky_rotation=degrees)

    @property
    def cube_from_world(self) -> Floats:
        """The 4×4 matrix from a world direction to its lookup in `cube_view`.

        It holds the up axis, the present rotation, and the flip to a cube map's left-handed axes.
        A sample is linear light, before exposure and tone mapping:

            textureSample(cube_view, sampler, (cube_from_world * vec4f(direction, 0)).xyz)
        """
        return _CUBE_FROM_SKY @ self._world_from_sky().T

    def draw(
        self, render_pass: wgpu.GPURenderPassEncoder, view: ArrayLike, projection: ArrayLike
    ) -> None:
        """Record the sky, best after the opaque objects; up to 64 times for each submit.

        `view` (world to camera) and `projection` are 4×4 and multiply column vectors:
        `projection @ view @ point`. The call replaces the pass's pipeline and its bind groups 0
        and 1.
        """
        view_from_world, clip_from_view = _matrix("view", view), _matrix("projection", projection)
        if np.abs(view_from_world[3, :3]).max() > 1e-6:
            raise SkyError("view has its translation in the last row; pass its transpose")
        if self._has_depth:
            _check_depth_order(clip_from_view, self._options.reversed_depth)
        slot = next(self._views)
        view_from_sky = view_from_world @ self._world_from_sky()
        lens = _lens(clip_from_view, self._options.orthographic_fov)
        try:
            uniforms.write_view(slot, view_from_sky, lens, self.exposure)
        except np.linalg.LinAlgError:
            raise SkyError("view or projection cannot be inverted; check for a zero") from None
        render_pass.set_pipeline(self._pipeline)
        render_pass.set_bind_group(0, slot.group)
        render_pass.set_bind_group(1, self._sky_group)
        render_pass.draw(3)

    def _world_from_sky(self) -> Floats:
        return _WORLD_FROM_Y_UP[self._options.up] @ turn_for(-self.sky_rotation)


def _matrix(name: str, value: ArrayLike) -> Floats:
    matrix = np.asarray(value, dtype=float)
    if matrix.shape != (4, 4) or not np.isfinite(matrix).all():
        raise SkyError(f"{name} has shape {matrix.shape}; give a 4×4 matrix of finite numbers")
    return matrix


def _is_orthographic(clip_from_view: Floats) -> bool:
    return not clip_from_view[3, :3].any()


def _lens(clip_from_view: Floats, orthographic_fov_deg: float) -> Floats:
    """Return a perspective matrix that keeps each pixel's direction but drops the depth range."""
    lens = matrices.without_translation(clip_from_view)
    if _is_orthographic(clip_from_view):
        focal = 1 / math.tan(math.radians(orthographic_fov_deg) / 2)
        lens[:2] *= focal / (np.linalg.norm(lens[1]) or 1)
        lens[3, 2] = -1
    lens[2], lens[3, 3] = (0, 0, 0, 1), 0  # depth now goes to w alone, which a direction ignores
    return lens


def _check_depth_order(clip_from_view: Floats, reversed_depth: bool) -> None:
    """Warn if the projection does not match `reversed_depth`.

    A mismatch hides the whole sky, or paints it over everything.
    """
    # Depth is a constant plus `nearness` × z (orthographic) or `nearness` / distance (perspective).
    # So a positive value means that depth grows towards the camera.
    nearness = clip_from_view[2, 2 if _is_orthographic(clip_from_view) else 3]
    if nearness > 0 and not reversed_depth:
        warn("the projection has its far plane at depth 0; give SkyboxPass reversed_depth=True")
    elif nearness < 0 and reversed_depth:
        warn("the projection has its far plane at depth 1; leave out reversed_depth")
