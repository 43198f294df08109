"""The window's picture. It is drawn offscreen in steps, so a slow frame does not block input."""

import time
from collections import deque
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace

import wgpu

from ..arrays import Pixels
from ..bake.sky_textures import sky_textures
from ..frames.drawer import Drawer
from ..gpu.commands import Area, Commands, is_software
from ..gpu.passes import bind, cleared, image_pipeline, load_shader
from ..gpu.readback import Readback
from ..gpu.textures import SRGB8, linear_sampler
from ..options.kinds import Choice, Flag
from ..options.picture import PICTURE
from ..pipelines import Pipelines
from ..scene.scene import Scene
from ..scene.sharpness import needs_closeup
from .jobs import Job, Steps
from .playback.drafts import HALFWAY_DETAIL
from .resolution import DRAFT_FRAME_S, FRAME_S, SCALES, WITH_MSAA, Resolution
from .smoothing import is_smoothed, supersampling, with_msaa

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
    def is_draft(self) -> bool:
        """Whether its sky is a shader that is sampled anew for each frame."""
        formula = self.scene.sky.formula
        return formula is not None and formula.detail < HALFWAY_DETAIL

    @property
    def kind(self) -> Hashable:
        """Shots of one kind use the same shaders, and cost about the same for each pixel."""
        scene = self.scene
        switches = (getattr(scene, name) for name in _SWITCHES)
        amounts = map(bool, (scene.sky_blur, scene.ground, scene.room, scene.trace))
        variants = scene.model_material.variants.values()
        return (self.pipelines, *switches, *amounts, *variants, is_smoothed(scene), self.is_draft)


@dataclass(frozen=True)
class _Request:
    shot: Shot
    scale: float = 1.0
    adds_msaa: bool = False
    is_hurried: bool = False  # see `Scene`
    save: Callable[[Pixels], None] | None = None  # for a screenshot


class Screen:
    def __init__(self, drawer: Drawer) -> None:
        self._drawer, self._device = drawer, drawer.device
        self._shader = load_shader(self._device, "overlays/held")
        self._sampler = linear_sampler(self._device)
        self._is_software = is_software(self._device.adapter)
        self.shown: Shot | None = None
        self._finer: list[_Request] = []  # better pictures of it, to draw in turn once it is still
        self.frame_s = 0.0  # the GPU time of the last picture
        self.scale = 1.0  # its width and height, as a fraction of the window's
        self._picture: wgpu.GPUTextureView | None = None
        self._changed_at_s = 0.0
        self._labels = ["picture A", "picture B"]  # one is shown while the other is drawn
        self._resolutions: dict[Hashable, Resolution] = {}
        self._job: Job | None = None
        self._is_refining = False  # the job draws the shown picture again, but better
        self._screenshots: deque[_Request] = deque()
        self.sign = ""

    @property
    def is_drawing(self) -> bool:
        """Whether a picture that will be shown or saved is still to be finished."""
        return bool(self._screenshots) or (self._job is not None and not self._is_refining)

    def is_settled(self, shot: Shot) -> bool:
        return shot == self.shown and not (self._finer or self._job or self._screenshots)

    def is_still(self, shot: Shot) -> bool:
        """Tell whether `shot` is shown at its best, and has not changed for a moment."""
        return self.is_settled(shot) and time.perf_counter() > self._changed_at_s + _STILL_AFTER_S

    def work(self, shot: Shot) -> None:
        """Spend about 100 ms drawing `shot`: scaled down if it is slow, then in full once still."""
        until_s = time.perf_counter() + _SLICE_S
        if self._is_refining and shot != self.shown:
            self._drop_job()
        try:
            if not self._job and (request := self._next_request(shot)):
                commands = Commands(self._device, "frame", in_steps=True)
                target = self._target(request.shot, request.scale)
                live_scene = replace(request.shot.scene, trace=None, is_hurried=request.is_hurried)
                if request.adds_msaa:
                    live_scene = with_msaa(live_scene)
                self._drawer.record(commands, target, live_scene, request.shot.time_s)
                self._job = Job(self._submit(commands, target, request))
            if self._job:
                self._job.work(until_s - time.perf_counter())
        except BaseException:
            self._end_job()
            raise
        if self._job and self._job.is_done:
            self._end_job()

    def capture(self, shot: Shot, then: Callable[[Pixels], None]) -> None:
        """Queue a full-resolution draw of `shot`, and call `then` with its pixels."""
        if self._is_refining:
            self._drop_job()
        self._screenshots.append(_Request(shot, save=then))

    def present(
        self, target: wgpu.GPUTextureView, other: wgpu.GPUTextureView | None, divider: float
    ) -> None:
        """Draw the last finished picture into `target`.

        If `other` is given, it is shown to the right of `divider`, after a thin black line.
        """
        width, height, _ = target.size
        x = round(divider * width) if other else width
        line_width = 1 if 0 < x < width else 0
        parts: list[tuple[wgpu.GPUTextureView, Area]] = []
        if self._picture:
            parts.append((self._picture, (0, 0, x - line_width, height)))
        if other:
            parts.append((other, (x, 0, width - x, height)))
        self._stretch(target, parts)

    def _next_request(self, shot: Shot) -> _Request | None:
        """Return what to start drawing now, if anything.

        A new sign gets one frame to itself first, as a driver blocks while it compiles shaders.
        """
        shown_sign, self.sign = self.sign, ""
        if self._screenshots:
            self.sign = "Saving a screenshot"
        elif shot.kind not in self._resolutions:
            self.sign = "Preparing the scene"
        if self.sign and self.sign != shown_sign:
            return None

        if self._screenshots:
            return self._screenshots.popleft()
        if shot != self.shown:
            return self._quick_request(shot)
        if self._finer and time.perf_counter() > self._changed_at_s + _STILL_AFTER_S:
            self._is_refining = True
            return self._finer[0]
        return None

    def _quick_request(self, shot: Shot) -> _Request:
        """Choose the best picture that keeps up. Only a software adapter goes without MSAA."""
        known = self._resolutions.get(shot.kind)
        scale = known.scale if known else 1.0
        can_afford_msaa = scale == WITH_MSAA or not self._is_software
        adds_msaa = can_afford_msaa and is_smoothed(shot.scene)
        return _Request(shot, min(scale, 1.0), adds_msaa, self._is_hurried(shot))

    def _is_hurried(self, shot: Shot) -> bool:
        """Tell whether to spare a software adapter from sampling a shader sky for this very view.

        The sky must have a cube map that is fine enough to stand in.
        """
        sky = shot.scene.sky
        if not (self._is_software and sky.formula and needs_closeup(shot.scene, shot.size)):
            return False
        return sky.formula.detail >= HALFWAY_DETAIL and sky_textures(self._device, sky).has_cube

    def _target(self, shot: Shot, scale: float) -> wgpu.GPUTextureView:
        width, height = (max(round(side * scale), 1) for side in shot.size)
        label = self._labels[0] if scale <= 1 else f"picture at {scale:g} times the size"
        return self._drawer.stage.attachment(label, (width, height), SRGB8, usage=_USAGE)

    def _submit(self, commands: Commands, target: wgpu.GPUTextureView, request: _Request) -> Steps:
        """Send the recorded passes to the GPU in portions, and then show their picture."""
        yield from commands.steps()

        shot, scale = request.shot, request.scale
        # A shader sky's close-up is no guide to the cost of a moving picture.
        if scale <= 1 and not (self._is_refining and shot.scene.sky.formula):
            self._measure(request, commands.waited_s)
        while scale > 1:  # at exactly half the size, a bilinear sample averages four pixels
            scale /= 2
            larger, target = target, self._target(shot, scale)
            width, height, _ = target.size
            self._stretch(target, [(larger, (0, 0, width, height))])
        if shot != self.shown:
            self._changed_at_s = time.perf_counter()
        self.shown, self._picture, self.scale = shot, target, scale
        self._finer = _finer_than(request)
        self._labels.reverse()
        if request.save:
            request.save(Readback(self._device, target.texture).read())

    def _measure(self, request: _Request, seconds: float) -> None:
        shot = request.shot
        has_a_choice = self._is_software and is_smoothed(shot.scene) and not shot.is_draft
        scales = (WITH_MSAA, *SCALES) if has_a_choice else SCALES
        # Drafts keep their own time, so shrink the picture only if they cannot.
        frame_s = DRAFT_FRAME_S if self._is_software and shot.is_draft else FRAME_S
        resolution = self._resolutions.setdefault(shot.kind, Resolution(scales, frame_s))
        scale = WITH_MSAA if has_a_choice and request.adds_msaa else request.scale
        resolution.measured(scale, seconds)
        self.frame_s = seconds

    def _end_job(self) -> None:
        self._job, self._is_refining, self.sign = None, False, ""

    def _drop_job(self) -> None:
        self._end_job()
        self._drawer.forget()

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


def _finer_than(drawn: _Request) -> list[_Request]:
    """Return the better pictures of the same shot, in the order in which to draw them."""
    shot = drawn.shot
    finer = [_Request(shot, scale) for scale in supersampling(shot.scene, shot.size)]
    if finer and drawn.scale >= 1:
        return [each for each in finer if each.scale > drawn.scale]
    full = _Request(shot, adds_msaa=is_smoothed(shot.scene))
    return [] if replace(drawn, save=None) == full else [full, *finer]
