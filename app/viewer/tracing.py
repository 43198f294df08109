"""The path-traced side of the window. It refines while the view is still."""

import wgpu

from ..arrays import Pixels
from ..effects.tracer import Tracer
from ..gpu.commands import Commands
from ..gpu.readback import Readback
from ..gpu.textures import SRGB8, create_texture
from ..stage import Stage
from .jobs import Job, Steps
from .screen import Shot

_SLICE_S = 0.1
_BATCH_S = 0.1  # batches of samples grow until one takes up to about this long


class Tracing:
    def __init__(self, stage: Stage) -> None:
        self._stage = stage
        self.divider = 0.5  # across the window: live to its left, traced to its right
        self.picture: wgpu.GPUTextureView | None = None
        self.samples_shown = 0
        self._shot: Shot | None = None
        self._job: Job | None = None

    @property
    def sign(self) -> str:
        return self._job.sign if self._job and not self.picture else ""

    @property
    def is_busy(self) -> bool:
        return self._job is not None

    def follow(self, shot: Shot | None) -> None:
        """Spend about 100 ms tracing `shot`. Start again if it changed, and stop if it is None."""
        shot = shot if shot and shot.scene.is_traced else None
        if shot != self._shot:
            self._shot, self.picture, self.samples_shown = shot, None, 0
            self._job = Job(self._trace(shot)) if shot else None
        if job := self._job:
            try:
                job.work(_SLICE_S)
            finally:
                self._job = None if job.is_done else job

    def pixels(self) -> Pixels:
        assert self.picture
        return Readback(self._stage.device, self.picture.texture).read()

    def _trace(self, shot: Shot) -> Steps:
        yield "Preparing to trace"
        device, wanted = self._stage.device, shot.scene.trace or 0
        tracer, count = Tracer(self._stage, shot.scene, shot.size, shot.time_s), 1
        # One is shown while the other is drawn.
        targets = [create_texture(device, "traced", (*shot.size, 1), SRGB8) for _ in range(2)]
        while tracer.samples_done < wanted:
            targets.reverse()
            commands, target = Commands(device, "trace", in_steps=True), targets[0].create_view()
            tracer.record_samples(commands, min(count, wanted - tracer.samples_done))
            tracer.record_picture(commands, target)
            yield from commands.steps()
            self.picture, self.samples_shown = target, tracer.samples_done
            count = min(2 * count, 32) if commands.waited_s < _BATCH_S / 2 else count
            yield None
