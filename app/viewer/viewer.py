"""A live view on a canvas: when to draw, what each event does, and how to survive a mistake."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import wgpu

from ..bake.sky_textures import free_textures
from ..base.errors import ShaderError, SkyError
from ..base.file_names import showable
from ..gpu.failures import explained_gpu_failures
from ..loop import RenderLoop
from .actions import Actions
from .keys import run_key
from .session import Session

if TYPE_CHECKING:
    from .panel import Panel

Event = dict[str, Any]


class Viewer:
    def __init__(
        self,
        canvas: Any,
        device: wgpu.GPUDevice,
        session: Session,
        close: Callable[[], None],
        fail: Callable[[Exception], None],
    ) -> None:
        """The host says how to `close`, and what to do with an exception."""
        self.canvas, self._fail = canvas, fail
        self.actions = Actions(canvas, device, session, close)
        self.session, self.controls = session, self.actions.controls
        self.panel: Panel | None = None
        self.frames_drawn = 0

        self._frame_limit = session.options.frames
        self._last_good = (session.options, self.actions.renderer.stage.pipelines)
        # The panel comes at order −99 and keeps what it uses. Keys and releases must get past it.
        on_event = self.guarded(self._on_event)
        canvas.add_event_handler(on_event, "pointer_up", "key_down", "key_up", order=-100)
        canvas.add_event_handler(on_event, "pointer_down", "pointer_move", "pointer_leave", "wheel")
        self._loop = RenderLoop(canvas, device, self._draw)
        canvas.request_draw(self._frame)
        self._set_title()

    def guarded(self, function: Callable[..., None]) -> Callable[..., None]:
        """rendercanvas would log an exception and carry on. Hand it to the host."""

        def call(*arguments: Any) -> None:
            try:
                with explained_gpu_failures():
                    function(*arguments)
            except Exception as error:
                self._fail(error)

        return call

    def _frame(self) -> None:
        try:
            with explained_gpu_failures():
                self._loop.frame()
        except wgpu.DrawCancelled:
            raise
        except Exception as error:
            self._fail(error)
            raise wgpu.DrawCancelled from error  # presenting on a lost device would abort

    def _draw(self, target: wgpu.GPUTextureView, elapsed_s: float) -> bool:
        session = self.session
        if session.is_playing:
            session.time_s += min(elapsed_s, 1.0)  # a longer gap means a minimised window
        if self.actions.skies.is_busy:
            self.actions.attempt(self._work_on_sky)
        session.resize(target.size[:2], self.canvas.get_pixel_ratio())
        self.controls.advance(time.perf_counter())
        self._draw_scene(target)
        if self.panel:
            self.panel.draw(elapsed_s)

        self.frames_drawn += 1
        if self.frames_drawn == self._frame_limit:
            self.actions.close()
            return False
        return session.is_playing or self.controls.is_moving or bool(self._frame_limit)

    def _draw_scene(self, target: wgpu.GPUTextureView) -> None:
        """If new shaders or new options fail, go back to the last that worked."""
        session, stage = self.session, self.actions.renderer.stage
        try:
            self.actions.renderer.draw(target, session.scene, session.time_s)
        except (ShaderError, SkyError) as error:
            if not self.frames_drawn:
                raise
            self.actions.notices.say(str(error))
            if isinstance(error, ShaderError):
                self.actions.notices.text, self.actions.notices.shader_error = "", str(error)
            options, stage.pipelines = self._last_good
            session.restore(options)
            self.actions.renderer.draw(target, session.scene, session.time_s)
        self._last_good = (session.options, stage.pipelines)

    def _work_on_sky(self) -> None:
        if sky := self.actions.skies.work():
            free_textures(self.actions.renderer.device, self.session.scene.sky)
            self.session.change_sky(sky)
            self.actions.skies.remember(sky)
            self.actions.notices.text = ""
            self._set_title()

    def _set_title(self) -> None:
        # rendercanvas would replace $fps and its like in a file's name.
        name = showable(Path(self.session.scene.sky.name).name).replace("$", "$\u200b")
        self.canvas.set_title(f"{name} - wgpu-skybox")

    def _on_event(self, event: Event) -> None:
        kind, now_s = event["event_type"], time.perf_counter()
        now_s = min(event.get("time_stamp", now_s), now_s)
        before = self.session.scene
        if "x" in event:
            width, height = self.canvas.get_logical_size()  # 0×0 while minimised on Windows
            self.controls.pointer = (
                (event["x"] / width, event["y"] / height) if width * height else None
            )
        if kind == "pointer_down" and self.controls.pointer and event["button"] == 1:
            self.controls.press(self.controls.pointer, now_s)
        elif kind == "pointer_move" and self.controls.pointer:
            self.controls.move(self.controls.pointer, now_s)
        elif kind == "pointer_up":
            self.controls.release(now_s)
        elif kind == "pointer_leave":
            self.controls.pointer = None
        elif kind == "wheel":
            self.controls.zoom(event["dy"] / 100)
        elif kind == "key_up":
            self.controls.key_up(event["key"].lower(), now_s)
        elif kind == "key_down" and self._is_for_us(event):
            self.controls.key_down(event["key"].lower(), now_s)
            run_key(self.actions, event["key"].lower())
        if self.session.scene is not before or self.controls.is_moving:
            self.canvas.request_draw()

    def _is_for_us(self, key_event: Event) -> bool:
        is_shortcut = {"Control", "Meta", "Alt"} & {*key_event.get("modifiers", ())}
        return not (is_shortcut or (self.panel and self.panel.is_typing))
