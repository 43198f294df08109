"""The sky alone, for use inside someone else's render pass."""

import math
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Annotated

import numpy as np
import wgpu
from numpy.typing import ArrayLike

from .. import bind_groups, pipelines, uniforms
from ..arrays import Floats
from ..bake.sky_textures import SkyTextures, sky_textures
from ..base.caching import kept_with_argument
from ..base.errors import SkyError, warn
from ..gpu.textures import cube_view, linear_sampler
from ..gpu.uniform_block import UniformBuffer
from ..options.kinds import Auto, Choice, Flag, Number
from ..options.option_set import OptionSet
from ..options.picture import PICTURE
from ..reading.load import SkySource, load_sky
from ..scene import matrices
from ..scene.matrices import turn_for
from ..scene.presets import default_tonemap
from ..sky.dimness import warn_if_dim
from ..sky.metering import exposure_stops
from .lent_light import PASS_SETTINGS, Lighting, lend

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

    `lighting` lights your own objects with the same sky. For a plain lookup, there are
    `cube_view` and `sampler`: see `cube_from_world`.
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
        self._device, self._output = device, output
        self._settings = UniformBuffer(device, PASS_SETTINGS)
        self._write_settings()
        self.sampler: wgpu.GPUSampler = linear_sampler(device)
        bind_groups.sky_group(self._textures)  # upload the sky now, and not in the first frame

    @property
    def cube_view(self) -> wgpu.GPUTextureView:
        """The cube map that `draw` shows, with every mip level."""
        return _view_of(self._textures)

    @property
    def exposure(self) -> float:
        """The exposure in stops, for later draws. If set to "auto", it is the metered value."""
        return exposure_stops(self._sky, self._options.exposure)

    @exposure.setter
    def exposure(self, stops: float | Auto) -> None:
        self._options = self._options.changed(exposure=stops)
        self._write_settings()

    @property
    def sky_rotation(self) -> float:
        """The sky's rotation in degrees to the right about the up axis, for later draws."""
        return self._options.sky_rotation

    @sky_rotation.setter
    def sky_rotation(self, degrees: float) -> None:
        self._options = self._options.changed(sky_rotation=degrees)
        self._write_settings()

    @property
    def cube_from_world(self) -> Floats:
        """The 4×4 matrix from a world direction to its lookup in `cube_view`.

        It holds the up axis, the present rotation, and the flip to a cube map's left-handed axes.
        A sample is linear light, before exposure and tone mapping:

            textureSample(cube_view, sampler, (cube_from_world * vec4f(direction, 0)).xyz)
        """
        return _CUBE_FROM_SKY @ self._world_from_sky().T

    def lighting(self, group: int) -> Lighting:
        """Return the sky's light for your own shader, as bind group number `group`.

        Add `.wgsl` to your shader's code, put `.layout` in your pipeline's layout, and set
        `.bind_group` before you draw. Your fragment shader can then call these:

            fn sky_diffuse(normal: vec3f) -> vec3f
            fn sky_specular(normal: vec3f, to_eye: vec3f, roughness: f32, f0: vec3f) -> vec3f
            fn sky_display(light: vec3f) -> vec4f

        They work in your world's space, and follow later changes to `sky_rotation` and `exposure`.
        The first call blurs the sky for rough surfaces, so make it before your loop.
        """
        count = self._device.limits["max-bind-groups"]
        if isinstance(group, bool) or not isinstance(group, Integral) or not 0 <= group < count:
            raise SkyError(f"group is {group!r}; give a bind group's number, 0 to {count - 1}")
        textures = sky_textures(self._device, self._sky).full_range
        return lend(textures, self._settings.buffer, self._output, int(group))

    def draw(
        self, render_pass: wgpu.GPURenderPassEncoder, view: ArrayLike, projection: ArrayLike
    ) -> None:
        """Record the sky, best after the opaque objects.

        `view` (world to camera) and `projection` are 4×4 and multiply column vectors:
        `projection @ view @ point`. The call replaces the pass's pipeline and its bind groups 0
        and 1.
        """
        view_from_world, clip_from_view = _matrix("view", view), _matrix("projection", projection)
        if np.abs(view_from_world[3, :3]).max() > 1e-6:
            raise SkyError("view has its translation in the last row; pass its transpose")
        if self._has_depth:
            _check_depth_order(clip_from_view, self._options.reversed_depth)
        # Every write takes effect before any draw of its submit, so each draw has its own buffer.
        slot = bind_groups.UniformGroup(self._device, bind_groups.VIEW, uniforms.VIEW)
        view_from_sky = view_from_world @ self._world_from_sky()
        lens = _lens(clip_from_view, self._options.orthographic_fov)
        try:
            uniforms.write_view(slot, view_from_sky, lens, self.exposure)
        except np.linalg.LinAlgError:
            raise SkyError("view or projection cannot be inverted; check for a zero") from None
        render_pass.set_pipeline(self._pipeline)
        render_pass.set_bind_group(0, slot.group)
        render_pass.set_bind_group(1, bind_groups.sky_group(self._textures))
        render_pass.draw(3)

    @property
    def _textures(self) -> SkyTextures:
        """An Ultra HDR photo has two versions, and a change of exposure may call for the other."""
        textures = sky_textures(self._device, self._sky)
        if self._output.color_format.endswith("float"):
            return textures.full_range
        return textures.seen_with(self._output.tonemap, self.exposure)

    def _write_settings(self) -> None:
        self._settings.write(sky_from_world=self._world_from_sky().T, exposure=2**self.exposure)

    def _world_from_sky(self) -> Floats:
        return _WORLD_FROM_Y_UP[self._options.up] @ turn_for(-self.sky_rotation)


@kept_with_argument
def _view_of(textures: SkyTextures) -> wgpu.GPUTextureView:
    return cube_view(textures.cube)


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
