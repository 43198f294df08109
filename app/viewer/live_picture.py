"""The viewer's picture, kept up with the session a slice of work at a time."""

from collections.abc import Callable

import wgpu

from ..arrays import Pixels
from ..base.errors import ShaderError, SkyError
from ..frames.drawer import Drawer
from ..gpu.passes import shader_files
from ..pipelines import Pipelines
from ..scene.scene import Scene
from .bakes import Bakes
from .notices import Notices
from .playback.player import Player
from .screen import Screen, Shot
from .session import Session
from .tracing import Tracing


class LivePicture:
    """A scene is baked, given its sky's current frame, drawn, and perhaps traced, in that order."""

    def __init__(self, device: wgpu.GPUDevice, session: Session, notices: Notices) -> None:
        self._session, self._notices = session, notices
        drawer = Drawer(device)
        self._stage = drawer.stage
        self._bakes = Bakes(device)
        self._player = Player(device, session.clock)
        self.screen = Screen(drawer)
        self.tracing = Tracing(drawer.stage)
        self._last_good = (session.options, self._stage.pipelines)

    @property
    def sign(self) -> str:
        return self._bakes.sign or self.screen.sign or self.tracing.sign

    @property
    def scene(self) -> Scene:
        """The session's scene, with its sky as it is now."""
        return self._player.showing(self._session.scene) or self._session.scene

    def work(self) -> bool:
        """Do a slice of work, and tell whether the picture is finished."""
        session, screen = self._session, self.screen
        scene = session.scene_to_show
        try:
            baked = self._bakes.ready_scene(scene)  # an earlier scene, until this one is ready
            current = self._with_current_frame(baked) if baked else None
            if current:
                screen.work(self._shot(current))
            wanted = self._shot(current if current and baked is scene else scene)
            is_still = screen.is_still(wanted) and not session.clock.is_playing(session.scene)
            self.tracing.follow(wanted if is_still else None)
        except (ShaderError, SkyError) as error:
            if not screen.shown:
                raise
            self._go_back(error)
            return False

        if screen.shown and screen.shown.kind == wanted.kind:
            self._last_good = (session.options, self._stage.pipelines)
        if self._player.is_busy:
            return False
        if wanted.scene.is_traced:
            return is_still and not self.tracing.is_busy
        return screen.is_settled(wanted)

    def present(self, target: wgpu.GPUTextureView) -> None:
        self.screen.present(target, self.tracing.picture, self.tracing.divider)

    def capture(self, then: Callable[[Pixels], None]) -> None:
        """Draw the live view at full resolution soon, and call `then` with its pixels."""
        self.screen.capture(self._shot(self.scene), then)

    def reload_shaders(self) -> None:
        shader_files.cache_clear()
        self._stage.pipelines = Pipelines(self._stage.device)
        self._notices.shader_error = ""

    def close(self) -> None:
        self._player.stop()

    def _with_current_frame(self, scene: Scene) -> Scene | None:
        self._player.follow(scene.sky)
        if not self.screen.is_drawing:  # a half-drawn picture still needs the last frame's textures
            self._player.advance(scene)
        return self._player.showing(scene)

    def _shot(self, scene: Scene) -> Shot:
        # If only the sky moves, leave the time out, so that nothing is redrawn between its frames.
        only_sky_moves = scene.sky.moves and not scene.is_animated
        time_s = 0.0 if only_sky_moves else self._session.clock.time_s
        return Shot(scene, time_s, self._session.size, self._stage.pipelines)

    def _go_back(self, error: ShaderError | SkyError) -> None:
        """Say what failed, and return to the last options and shaders that worked."""
        self._notices.say(str(error))
        if isinstance(error, ShaderError):  # which stays on show, where a notice would fade
            self._notices.withdraw(str(error))
            self._notices.shader_error = str(error)
        options, self._stage.pipelines = self._last_good
        self._session.restore(options)
