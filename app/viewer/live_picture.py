"""The viewer's picture, kept up with the session a slice of work at a time."""

import time
from collections import deque
from collections.abc import Callable
from dataclasses import replace

import wgpu

from ..arrays import Pixels
from ..base.errors import ShaderError, SkyError
from ..frames.drawer import Drawer
from ..gpu.passes import shader_files
from ..pipelines import Pipelines
from ..scene.scene import Scene
from .bakes import Bakes, bake_sky
from .jobs import Job, Steps, signed
from .notices import Notices
from .playback.drafts import Drafts
from .playback.player import Player
from .screen import Screen, Shot
from .session import Session
from .tracing import Tracing

_SLICE_S = 0.05


class LivePicture:
    """A scene is baked, given its sky's current frame, drawn, and perhaps traced, in that order."""

    def __init__(self, device: wgpu.GPUDevice, session: Session, notices: Notices) -> None:
        self._session, self._notices = session, notices
        drawer = Drawer(device)
        self._stage = drawer.stage
        self._bakes = Bakes(device)
        self._player = Player(device, session.clock)
        self._drafts = Drafts(device)
        self._captures: deque[Job] = deque()
        self.screen = Screen(drawer)
        self.tracing = Tracing(drawer.stage)
        self._last_good = (session.options, self._stage.pipelines)

    @property
    def sign(self) -> str:
        capture_sign = self._captures[0].sign if self._captures else ""
        signs = (self._bakes.sign, self.screen.sign, self._drafts.sign, self.tracing.sign)
        return capture_sign or next(filter(None, signs), "")

    @property
    def scene(self) -> Scene:
        """The session's scene, with its sky as it is now."""
        scene = self._session.scene
        if scene.sky.formula:
            return replace(scene, sky=self._drafts.in_full(scene.sky, self._session.clock.time_s))
        return self._player.showing(scene) or scene

    def work(self) -> bool:
        """Do a slice of work, and tell whether the picture is finished."""
        session, screen = self._session, self.screen
        scene = self._drafts.to_bake(session.scene_to_show)
        try:
            baked = self._bakes.ready_scene(scene)  # an earlier scene, until this one is ready
            current = self._draw(baked) if baked else None
            self._work_on_captures()
            wanted = self._shot(current if current and baked is scene else scene)
            is_still = screen.is_still(wanted) and not session.clock.is_playing(session.scene)
            self.tracing.follow(wanted if is_still and not self._drafts.is_busy else None)
        except (ShaderError, SkyError) as error:
            if not screen.shown:
                raise
            self._go_back(error)
            return False

        if screen.shown and screen.shown.kind == wanted.kind:
            self._last_good = (session.options, self._stage.pipelines)
        if self._player.is_busy or self._drafts.is_busy or self._captures:
            return False
        if wanted.scene.is_traced:
            return is_still and not self.tracing.is_busy
        return screen.is_settled(wanted)

    def present(self, target: wgpu.GPUTextureView) -> None:
        self.screen.present(target, self.tracing.picture, self.tracing.divider)

    def capture(self, then: Callable[[Pixels], None]) -> None:
        """Draw the live view at full resolution soon, and call `then` with its pixels."""
        shot = self._shot(self.scene)
        if shot.scene.sky.formula:  # the window may have only a draft of it
            self._captures.append(Job(self._bake_and_capture(shot, then)))
        else:
            self.screen.capture(shot, then)

    def reload_shaders(self) -> None:
        shader_files.cache_clear()
        self._stage.pipelines = Pipelines(self._stage.device)
        self._notices.shader_error = ""

    def close(self) -> None:
        self._player.stop()

    def _with_current_frame(self, scene: Scene) -> Scene | None:
        self._player.follow(scene.sky)
        if scene.sky.formula:
            wanted, clock, size = self._session.scene, self._session.clock, self._session.size
            if wanted.sky.formula and not self.screen.is_drawing:
                is_playing = clock.is_running(wanted)
                self._drafts.advance(wanted.sky, scene, clock.time_s, is_playing, size)
            return self._drafts.showing(scene)
        self._drafts.stop()
        if not self.screen.is_drawing:  # a half-drawn picture still needs the last frame's textures
            self._player.advance(scene)
        return self._player.showing(scene)

    def _draw(self, baked: Scene) -> Scene | None:
        """Work on a picture of this scene, and return it with the sky that is drawn."""
        start_s, screen = time.perf_counter(), self.screen
        if current := self._with_current_frame(baked):
            screen.work(self._shot(current))
            is_shown = screen.shown is not None and screen.shown.scene.sky is current.sky
            self._drafts.measured(time.perf_counter() - start_s, is_shown)
        return current

    def _bake_and_capture(self, shot: Shot, then: Callable[[Pixels], None]) -> Steps:
        yield from signed("Saving a screenshot", bake_sky(self._stage.device, shot.scene))
        self.screen.capture(shot, then)

    def _work_on_captures(self) -> None:
        if self._captures:
            job = self._captures.popleft()
            job.work(_SLICE_S)
            if not job.is_done:
                self._captures.appendleft(job)

    def _shot(self, scene: Scene) -> Shot:
        # If only the sky moves, leave the time out, so that nothing is redrawn between its frames.
        only_sky_moves = self._session.scene.sky.moves and not scene.is_animated
        time_s = 0.0 if only_sky_moves else self._session.clock.time_s
        return Shot(scene, time_s, self._session.size, self._stage.pipelines)

    def _go_back(self, error: ShaderError | SkyError) -> None:
        """Say what failed, and return to the last options and shaders that worked."""
        if isinstance(error, ShaderError):
            self._notices.say_shader_error(str(error))
        else:
            self._notices.say(str(error))
        options, self._stage.pipelines = self._last_good
        self._session.restore(options)
