"""A live view on a canvas: its parts, and what each frame does."""

import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import wgpu

from ..base.file_names import showable
from ..gpu.failures import explained_gpu_failures
from ..loop import RenderLoop
from .actions import HINT, Actions
from .controls import Controls
from .events import Events
from .host import Host
from .keyboard import Keyboard
from .live_picture import LivePicture
from .notices import Notices
from .opener import Opener
from .panel_state import PanelState
from .playlist import Playlist
from .session import Session
from .shader_watch import ShaderWatch, our_shaders

if TYPE_CHECKING:
    from .panel import Panel


class Viewer:
    """Makes the parts, and gives each the others that it needs."""

    def __init__(
        self, host: Host, device: wgpu.GPUDevice, session: Session, files: Sequence[Path] = ()
    ) -> None:
        self.canvas, self._host, self.session = host.canvas, host, session
        self._device = device
        self.notices = Notices()
        self.controls = Controls(session)
        self.playlist = Playlist(session.scene.sky, files)
        self.opener = Opener(device, session, self.playlist, self.notices)
        self.picture = LivePicture(device, session, self.notices)
        self.panel: Panel | None = None
        self._panel_state = PanelState()
        self.actions = Actions(
            host, session, self.opener, self.picture, self.notices, self._panel_state
        )
        self.frames_drawn = 0  # not counting those before the first picture was ready
        self._frame_limit = session.options.frames
        self._title = ""
        self._our_shaders, self._sky_shader = ShaderWatch(), ShaderWatch()

        events = Events(
            self.canvas,
            session,
            self.controls,
            Keyboard(host, self.controls, self.actions),
            self.picture.tracing,
            panel_takes_key=lambda key: self.panel is not None and self.panel.takes_key(key),
        )
        # ImGui's handlers run at order −99 and swallow the events that they use. Keys and button
        # releases must always reach the viewer, so those handlers run earlier.
        on_event, add = self.guarded(events.handle), self.canvas.add_event_handler
        add(events.track, "pointer_down", "pointer_move", order=-100)
        add(on_event, "pointer_up", "key_down", "key_up", "char", order=-100)
        add(on_event, "pointer_down", "pointer_move", "pointer_leave", "wheel")
        add(lambda _: self.picture.close(), "close")
        self._loop = RenderLoop(self.canvas, device, self._draw)
        self.canvas.request_draw(self._frame)
        self._set_title()

    def add_panel(self) -> None:
        """Raises ImportError without imgui-bundle. The viewer works without its panel too."""
        from .panel import Panel

        self.panel = Panel(
            self.canvas,
            self._device,
            actions=self.actions,
            state=self._panel_state,
            session=self.session,
            controls=self.controls,
            opener=self.opener,
            playlist=self.playlist,
            notices=self.notices,
            picture=self.picture,
        )
        self._panel_state.exists = True

    @property
    def sign(self) -> str:
        """The status text for any slow work in progress, or ""."""
        return self.opener.sign or self.picture.sign

    def notice_saved_shaders(self) -> None:
        """Reload the shaders that were saved since the last call."""
        if self._our_shaders.has_changed(our_shaders()):
            self.actions.attempt(self.picture.reload_shaders)
        if self._sky_shader.has_changed(filter(None, [self.opener.shader_path])):
            self.actions.attempt(self.opener.reload_shader)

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
            raise wgpu.DrawCancelled from error  # presenting on a lost device aborts

    def _draw(self, target: wgpu.GPUTextureView, elapsed_s: float) -> bool:
        """Draw one frame of the window, and tell whether another is needed."""
        session, screen = self.session, self.picture.screen
        if screen.shown:  # time starts with the first picture
            session.clock.tick(session.scene, elapsed_s)
        session.resize(target.size[:2], self.canvas.get_pixel_ratio())
        self.controls.advance(time.perf_counter())
        if self.opener.is_busy:
            self.actions.attempt(self.opener.work)
        is_settled = self.picture.work()
        while not (screen.shown or self.panel):  # without a panel there is no progress to show
            is_settled = self.picture.work()

        self.picture.present(target)
        if screen.shown and not self.frames_drawn:
            self.notices.show(HINT, for_s=6)
        if self.panel:
            self.panel.draw(self.sign)
        self._set_title()

        if screen.shown:
            self.frames_drawn += 1
        if self.frames_drawn == self._frame_limit:
            self._host.close()
            return False
        is_moving = session.clock.is_playing(session.scene) or self.controls.is_moving
        return is_moving or not is_settled or bool(self._frame_limit)

    def _set_title(self) -> None:
        place, sign = self.playlist.place, "" if self.panel else self.sign
        name = Path(self.session.scene.sky.name).name + (f" ({place})" if place else "")
        title = " - ".join(filter(None, (name, sign, "wgpu-skybox")))
        if title != self._title:
            self._title = title
            # A zero-width space stops rendercanvas from filling in a $fps in the file's name.
            self.canvas.set_title(showable(title).replace("$", "$\u200b"))
