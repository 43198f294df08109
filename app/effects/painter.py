"""Turns a list of draws into a render pass, from any camera into any target."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import wgpu

from .. import bind_groups, uniforms
from ..arrays import Floats
from ..bake.sky_textures import SkyTextures, sky_textures
from ..gpu.commands import TAPS_PER_PIXEL, Area, Commands, overlap
from ..pipelines import Output, Recipe
from ..scene.camera import Camera
from ..scene.meshes import Mesh, sphere_for
from ..scene.scene import Scene
from ..stage import Stage

OVER = ("one", "one-minus-src-alpha")  # for colours premultiplied by alpha
ADD = ("one", "one")
CLEAR = (0, 0, 0, 0)
BLACK = (0, 0, 0, 1)


@dataclass(frozen=True)
class Frame:
    """The inputs that every effect shares. The camera already includes the sky's rotation."""

    commands: Commands
    scene: Scene
    time_s: float
    sky: SkyTextures
    camera: Camera
    size: tuple[int, int]

    @classmethod
    def of(
        cls,
        device: wgpu.GPUDevice,
        commands: Commands,
        scene: Scene,
        time_s: float,
        size: tuple[int, int],
    ) -> "Frame":
        camera = scene.camera_in_sky(time_s, size)
        sky = sky_textures(device, scene.sky).seen_with(scene.tonemap, scene.exposure)
        return cls(commands, scene, time_s, sky, camera, size)


@dataclass(frozen=True)
class Draw:
    recipe: Recipe
    groups: tuple[wgpu.GPUBindGroup, ...]  # from group 1 on; group 0 is the view
    mesh: Mesh | None = None  # None for a triangle that covers the screen
    area: Area | None = None
    taps_per_pixel: int = TAPS_PER_PIXEL  # an estimate of its cost: see gpu/commands.py
    ball_pose: Floats | None = None  # set for a sphere that `simplified` may coarsen

    def simplified(self, matrices: tuple[Floats, Floats], height_px: int) -> "Draw":
        """Return this draw, with a coarser sphere if it has a `ball_pose` and is small on screen.

        GPUs shade whole blocks of pixels for each triangle, so tiny triangles multiply the work.
        """
        if self.ball_pose is None:
            return self
        in_view = matrices[0] @ self.ball_pose
        radius = math.hypot(*in_view[:3, 0])
        depth = max(-in_view[2, 3] - radius, 1e-6)
        return replace(self, mesh=sphere_for(radius / depth * matrices[1][1, 1] * height_px / 2))

    def counted(self, kind: str) -> "Draw":
        """Return a copy for `--overdraw`, in which each fragment adds a flat colour."""
        variants = (*self.recipe.variants, ("display", f"{kind}_count"))
        return replace(self, recipe=replace(self.recipe, blend=ADD, variants=variants))


@dataclass(frozen=True)
class Look:
    """A pass's MSAA, tone mapping and exposure. The defaults keep linear light, for reflections."""

    samples: int = 1
    tonemap: str = "none"
    exposure_stops: float = 0.0


class Painter:
    def __init__(self, stage: Stage) -> None:
        self.stage = stage
        self._views: list[bind_groups.UniformGroup] = []
        self._views_used = 0

    def start_frame(self) -> None:
        self._views_used = 0

    def paint(
        self,
        frame: Frame,
        target: wgpu.GPUTextureView,
        matrices: tuple[Floats, Floats],
        look: Look,
        draws: Sequence[Draw],
        background: Sequence[float] = CLEAR,
        label: str = "frame",
    ) -> None:
        """Record `draws` into `target`.

        `matrices` are view_from_world and clip_from_view. Each `label` has its own depth buffer.
        """
        view = self._next_view()
        uniforms.write_view(view, *matrices, look.exposure_stops)
        size, target_format = target.size[:2], target.texture.format
        draws = [draw.simplified(matrices, size[1]) for draw in draws]
        color = self.stage.cleared_color(target, look.samples, label) | {"clear_value": background}
        output = Output(target_format, samples=look.samples, tonemap=look.tonemap)
        for render_pass, band in frame.commands.render_passes(
            label,
            size,
            color,
            self.stage.cleared_depth(size, look.samples, label),
            taps_per_pixel=max(sum(draw.taps_per_pixel for draw in draws), 1),
            triangles=sum(len(draw.mesh.triangles) for draw in draws if draw.mesh),
        ):
            render_pass.set_bind_group(0, view.group)
            for draw in draws:
                self._record(render_pass, draw, output, band)

    def _record(
        self, render_pass: wgpu.GPURenderPassEncoder, draw: Draw, output: Output, band: Area
    ) -> None:
        render_pass.set_pipeline(self.stage.pipelines.get(draw.recipe, output))
        for index, group in enumerate(draw.groups, start=1):
            render_pass.set_bind_group(index, group)
        if draw.area:
            render_pass.set_scissor_rect(*overlap(draw.area, band))
        if draw.mesh:
            self.stage.buffers(draw.mesh).draw(render_pass)
        else:
            render_pass.draw(3)
        if draw.area:  # OpenGL would resolve MSAA only inside the scissor rectangle
            render_pass.set_scissor_rect(*band)

    def _next_view(self) -> bind_groups.UniformGroup:
        """Return a group of view uniforms that this frame has not used yet.

        All of a frame's buffers are written before any pass runs, so passes cannot share one.
        """
        if self._views_used == len(self._views):
            device = self.stage.device
            self._views.append(bind_groups.UniformGroup(device, bind_groups.VIEW, uniforms.VIEW))
        self._views_used += 1
        return self._views[self._views_used - 1]
