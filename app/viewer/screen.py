"""The window's picture. It is drawn offscreen in steps, so a slow frame does not block input."""

import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace

import wgpu

from ..arrays import Pixels
from ..frames.drawer import Drawer
from ..gpu.commands import Area, Commands
from ..gpu.passes import bind, cleared, image_pipeline, load_shader
from ..gpu.readback import Readback
from ..gpu.textures import SRGB8, linear_sampler
from ..options.kinds import Choice, Flag
from ..options.picture import PICTURE
from ..pipelines import Pipelines
from ..scene.scene import Scene
from .jobs import Job, Steps
from .resolution import Resolution

_SLICE_S = 0.1
_STILL_AFTER_S = 0.15
_USAGE = "RENDER_ATTACHMENT|TEXTURE_BINDING|COPY_SRC|COPY_DST"
_SWITCHES = [name for name, option in PICTURE.items() if isinstance(option, Choice | Flag)]


@dataclass(frozen=True)
class Shot:
    """All that a picture depends on."""

    scene: Scene
    time_s: float
    size: tuple[int, int]
    pipelines: Pipelines

    @property
    def kind(self) -> Hashable:
        """Shots of one kind use the same shaders, and cost about the same for each pixel."""
        scene = self.scene
        switches = (getattr(scene, name) for name in _SWITCHES)
        amounts = map(bool, (scene.sky_blur, scene.ground, scene.room, scene.trace))
        return (self.pipelines, *switches, *amounts, *scene.model_material.variants.values())


class Screen:
    def __init__(self, drawer: Drawer) -> None:
        self._drawer, self._device = drawer, drawer.device
        self._shader = load_shader(self._device, "overlays/held")
        self._sampler = linear_sampler(self._device)
        self.shown: Shot | None = None
        self.frame_s = 0.0  # the GPU time of the last picture
        self.scale = 1.0  # its width and height, as a fraction of the window's
        self._picture: wgpu.GPUTextureView | None = None
        self._changed_at_s = 0.0
        self._labels = ["picture A", "picture B"]  # one is shown while the other is drawn
        self._resolutions: dict[Hashable, Resolution] = {}
        self._job: Job | None = None
        self._is_refining = False

    @property
    def sign(self) -> str:
        return self._job.sign if self._job else ""

    @property
    def is_drawing(self) -> bool:
        """Whether a picture that will be shown is partly drawn."""
        return self._job is not None and not self._is_refining

    def is_settled(self, shot: Shot) -> bool:
        return shot == self.shown and self.scale == 1 and not self._job

    def is_still(self, shot: Shot) -> bool:
        """Tell whether `shot` is shown at full resolution and has not changed for a moment."""
        return self.is_settled(shot) and time.perf_counter() > self._changed_at_s + _STILL_AFTER_S

    def work(self, shot: Shot) -> None:
        """Spend about 100 ms drawing `shot`: scaled down if it is slow, then in full once still."""
        if self._is_refining and shot != self.shown:
            self._drop_job()
        self._job = job = self._job or self._next_job(shot)
        if job:
            try:
                job.work(_SLICE_S)
            finally:
                if job.is_done:
                    self._job, self._is_refining = None, False

    def capture(self, shot: Shot, then: Callable[[Pixels], None]) -> None:
        """Queue a full-resolution draw of `shot`, and call `then` with its pixels."""

        def steps() -> Steps:
            yield "Saving a screenshot"
            yield from self._draw(shot, scale=1.0)
            assert self._picture
            then(Readback(self._device, self._picture.texture).read())

        if self._is_refining:
            self._drop_job()
        self._job = self._job.then(steps()) if self._job else Job(steps())

    def present(
        self, target: wgpu.GPUTextureView, other: wgpu.GPUTextureView | None, divider: float
    ) -> None:
        """Draw the last finished picture into `target`.

        If `other` is given, it is shown to the right of `divider`, after a thin black line.
        """
        width, height, _ = target.size
        x = round(divider * width) if other else width
        parts = [(self._picture, (0, 0, x - (0 < x < width), height))] if self._picture else []
        self._stretch(target, [*parts, (other, (x, 0, width - x, height))] if other else parts)

    def _next_job(self, shot: Shot) -> Job | None:
        if shot != self.shown:
            known = self._resolutions.get(shot.kind)
            return Job(self._draw(shot, known.scale if known else 1.0))
        if self.scale < 1 and time.perf_counter() > self._changed_at_s + _STILL_AFTER_S:
            self._is_refining = True
            return Job(self._draw(shot, scale=1.0))
        return None

    def _drop_job(self) -> None:
        self._job, self._is_refining = None, False
        self._drawer.forget()

    def _draw(self, shot: Shot, scale: float) -> Steps:
        if shot.kind not in self._resolutions:
            yield "Preparing the scene"  # a driver blocks while it compiles
        width, height = (max(round(side * scale), 1) for side in shot.size)
        target = self._drawer.stage.attachment(
            self._labels[0], (width, height), SRGB8, usage=_USAGE
        )
        commands = Commands(self._device, "frame", in_steps=True)
        self._drawer.record(commands, target, replace(shot.scene, trace=None), shot.time_s)
        yield from commands.steps()

        resolution = self._resolutions.setdefault(shot.kind, Resolution())
        resolution.measured(scale, commands.waited_s)
        if shot != self.shown:
            self._changed_at_s = time.perf_counter()
        self.shown, self._picture = shot, target
        self.scale, self.frame_s = scale, commands.waited_s
        self._labels.reverse()

    def _stretch(
        self, target: wgpu.GPUTextureView, parts: list[tuple[wgpu.GPUTextureView, Area]]
    ) -> None:
        pipeline = image_pipeline(self._device, self._shader, target.texture.format)
        encoder = self._device.create_command_encoder(label="present")
        render_pass = encoder.begin_render_pass(color_attachments=[cleared(target)])
        render_pass.set_pipeline(pipeline)
        for picture, area in parts:
            layout = pipeline.get_bind_group_layout(0)
            render_pass.set_bind_group(
                0, bind(self._device, "held", layout, picture, self._sampler)
            )
            render_pass.set_scissor_rect(*area)
            render_pass.draw(3)
        render_pass.end()
        self._device.queue.submit([encoder.finish()])
