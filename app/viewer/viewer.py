"""A live view on a canvas: what each frame does, and how it recovers from errors."""

import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import wgpu

from ..base.errors import ShaderError, SkyError
from ..base.file_names import showable
from ..gpu.failures import explained_gpu_failures
from ..loop import RenderLoop
from .actions import HINT, Actions
from .events import Events
from .host import Host
from .session import Session

if TYPE_CHECKING:
    from .panel import Panel


class Viewer:
    def __init__(
        self, host: Host, device: wgpu.GPUDevice, session: Session, files: Sequence[Path] = ()
    ) -> None:
        self.canvas, self._host, self.session = host.canvas, host, session
        self.actions = Actions(host, device, session, files)
        self.panel: Panel | None = None
        self.frames_drawn = 0  # that showed a picture

        self._frame_limit = session.options.frames
        self._last_good = (session.options, self.actions.drawer.stage.pipelines)
        self._title = ""
        events = Events(self.actions, lambda: self.panel)
        # ImGui's handlers run at order −99 and swallow the events that they use. Keys and button
        # releases must always reach the viewer, so those handlers run earlier.
        on_event, add = self.guarded(events.handle), self.canvas.add_event_handler
        add(events.track, "pointer_down", "pointer_move", order=-100)
        add(on_event, "pointer_up", "key_down", "key_up", "char", order=-100)
        add(on_event, "pointer_down", "pointer_move", "pointer_leave", "wheel")
        add(lambda _: self.actions.stop_playing(), "close")
        self._loop = RenderLoop(self.canvas, device, self._draw)
        self.canvas.request_draw(self._frame)
        self._set_title()

    def guarded(self, function: Callable[..., None]) -> Callable[..., None]:
        """Wrap a callback so that its exceptions go to the host. rendercanvas only logs them."""

        def call(*arguments: Any) -> None:
            try:
                with explained_gpu_failures():
                    function(*arguments)
            except Exception as error:
                self._host.fail(error)

        return call

    def _frame(self) -> None:
        try:
            with explained_gpu_failures():
                self._loop.frame()
        except wgpu.DrawCancelled:
            raise
        except Exception as error:
            self._host.fail(error)
            raise wgpu.DrawCancelled from error  # presenting on a lost device would abort

    def _draw(self, target: wgpu.GPUTextureView, elapsed_s: float) -> bool:
        session, actions, screen = self.session, self.actions, self.actions.screen
        if session.is_playing and screen.shown and not session.is_seeking:
            session.time_s += min(elapsed_s, 1.0)  # a longer gap means a minimised window
        session.resize(target.size[:2], self.canvas.get_pixel_ratio())
        actions.controls.advance(time.perf_counter())
        if actions.opener.is_busy:
            actions.attempt(actions.opener.work)
        is_settled = self._work_on_picture()
        while not (screen.shown or self.panel):  # without a panel there is no progress to show
            is_settled = self._work_on_picture()

        screen.present(target, actions.tracing.picture, actions.tracing.divider)
        if screen.shown and not self.frames_drawn:
            actions.notices.show(HINT, for_s=6)
        if self.panel:
            self.panel.draw()
        self._set_title()

        self.frames_drawn += bool(screen.shown)
        if self.frames_drawn == self._frame_limit:
            self._host.close()
            return False
        is_moving = session.is_playing or actions.controls.is_moving
        return is_moving or not is_settled or bool(self._frame_limit)

    def _work_on_picture(self) -> bool:
        """Do a slice of work on the picture, and tell whether it is finished.

        If new shaders or options fail, go back to the last ones that worked.
        """
        session, actions, stage = self.session, self.actions, self.actions.drawer.stage
        scene = session.scene_to_show
        try:
            ready = actions.bakes.ready_scene(scene)
            if ready:
                actions.play(ready)
            if to_draw := ready and actions.with_frame(ready):
                actions.screen.work(actions.shot(to_draw))
            wanted = actions.shot(to_draw if to_draw and ready is scene else scene)
            is_still = actions.screen.is_still(wanted) and not session.is_playing
            actions.tracing.follow(wanted if is_still else None)
        except (ShaderError, SkyError) as error:
            if not actions.screen.shown:
                raise
            actions.notices.say(str(error))
            if isinstance(error, ShaderError):
                actions.notices.withdraw(str(error))
                actions.notices.shader_error = str(error)
            options, stage.pipelines = self._last_good
            session.restore(options)
            return False
        if (shown := actions.screen.shown) and shown.kind == wanted.kind:
            self._last_good = (session.options, stage.pipelines)
        if actions.player and actions.player.is_busy:
            return False
        if wanted.scene.is_traced:
            return is_still and not actions.tracing.is_busy
        return actions.screen.is_settled(wanted)

    def _set_title(self) -> None:
        place, sign = self.actions.playlist.place, "" if self.panel else self.actions.sign
        name = Path(self.session.scene.sky.name).name + (f" ({place})" if place else "")
        title = " - ".join(filter(None, (name, sign, "wgpu-skybox")))
        if title != self._title:
            self._title = title
            # rendercanvas would replace $fps and its like in a file's name.
            self.canvas.set_title(showable(title).replace("$", "$\u200b"))
