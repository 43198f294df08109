"""A live view on a canvas: when to draw, what each event does, and how to survive a mistake."""

import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import wgpu

from ..bake.sky_textures import free_textures
from ..base.errors import SetupError, ShaderError, SkyError
from ..base.file_names import showable
from ..directions import FACE_LABELS, face_from_direction, panorama_from_direction
from ..gpu.failures import explained_gpu_failures
from ..loop import RenderLoop
from ..pipelines import Pipelines
from ..renderer import Renderer
from ..scene.camera import angles_from_direction
from ..scene.mesh_files import SUFFIXES as MESH_SUFFIXES
from ..scene.projections import ray_from_screen
from .controls import Controls
from .keys import run_key
from .session import Session
from .sky_changer import SkyChanger

if TYPE_CHECKING:
    from .panel import Panel

Event = dict[str, Any]
_NOTICE_S = 6.0


class Viewer:
    def __init__(
        self,
        canvas: Any,
        device: wgpu.GPUDevice,
        session: Session,
        close: Callable[[], None],
        fail: Callable[[Exception], None],
        frames: int | None = None,
    ) -> None:
        """The host says how to `close`, and what to do with an exception."""
        self.canvas, self._fail = canvas, fail
        self.close: Callable[[], None] = close
        self.session: Session = session
        self.renderer = Renderer(device)
        self.controls: Controls = Controls(session)
        self.skies: SkyChanger = SkyChanger(device, session.scene.sky)
        self.panel: Panel | None = None
        self.notice, self.shader_error = "", ""
        self.frame_s: float | None = None  # None while the view is still
        self.frames_drawn = 0

        self._frame_limit = frames
        self._pointer: tuple[float, float] | None = None
        self._notice_until_s = 0.0
        self._last_good = (session.given, self.renderer.stage.pipelines)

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

    def attempt(self, action: Callable[[], object]) -> None:
        """Do what the user asked for, or say why not."""
        try:
            with explained_gpu_failures():
                action()
        except (SkyError, SetupError, ShaderError, OSError) as error:
            self.say(str(error))
        except MemoryError:
            self.say("out of memory; use a smaller sky")
        self.canvas.request_draw()

    def change(self, **options: Any) -> None:
        self.attempt(lambda: self.session.change(**options))

    def open(self, path: str) -> None:
        """A dropped file: a model if it is a mesh, and otherwise a sky."""
        if Path(path).suffix.lower() in MESH_SUFFIXES:
            self.change(model=path)
        else:
            self.attempt(lambda: self.skies.start(path))

    def reload_shaders(self) -> None:
        def reload() -> None:
            self.renderer.stage.pipelines = Pipelines(self.renderer.device)
            self.shader_error = ""

        self.attempt(reload)

    def say(self, text: str) -> None:
        print(text, file=sys.stderr, flush=True)
        self.notice, self._notice_until_s = text, time.perf_counter() + _NOTICE_S

    def tick(self) -> None:
        """Call now and then, to take down an old notice."""
        if self.notice and time.perf_counter() > self._notice_until_s:
            self.notice = ""
            self.canvas.request_draw()

    def under_pointer(self) -> list[str]:
        ray = self._pointer and ray_from_screen(self.session.camera, *self._pointer)
        if ray is None:
            return []
        yaw, pitch = angles_from_direction(ray)
        in_sky = self.session.scene.turn[:3, :3] @ ray
        (face, (s, t)), (u, v) = face_from_direction(in_sky), panorama_from_direction(in_sky)
        return [
            f"yaw {yaw:.1f}°  pitch {pitch:.1f}°",
            f"face {FACE_LABELS[face]} at {s:.3f}, {t:.3f}",
            f"panorama at {u:.3f}, {v:.3f}",
        ]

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
        self.frame_s = elapsed_s or None
        if session.is_playing:
            session.time_s += min(elapsed_s, 1.0)  # a longer gap means a minimised window
        if self.skies.is_busy:
            self.attempt(self._work_on_sky)
        session.resize(target.size[:2], self.canvas.get_pixel_ratio())
        self.controls.advance(time.perf_counter())
        self._draw_scene(target)
        if self.panel:
            self.panel.draw()

        self.frames_drawn += 1
        if self.frames_drawn == self._frame_limit:
            self.close()
            return False
        return session.is_playing or self.controls.is_moving or bool(self._frame_limit)

    def _draw_scene(self, target: wgpu.GPUTextureView) -> None:
        """If new shaders or new options fail, go back to the last that worked."""
        session, stage = self.session, self.renderer.stage
        try:
            self.renderer.draw(target, session.scene, session.time_s)
        except (ShaderError, SkyError) as error:
            if not self.frames_drawn:
                raise
            self.say(str(error))
            if isinstance(error, ShaderError):
                self.notice, self.shader_error = "", str(error)
            given, stage.pipelines = self._last_good
            session.restore(given)
            self.renderer.draw(target, session.scene, session.time_s)
        self._last_good = (session.given, stage.pipelines)

    def _work_on_sky(self) -> None:
        if sky := self.skies.work():
            free_textures(self.renderer.device, self.session.scene.sky)
            self.session.change_sky(sky)
            self.skies.remember(sky)
            self.notice = ""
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
            self._pointer = (event["x"] / width, event["y"] / height) if width * height else None
        if kind == "pointer_down" and self._pointer and event["button"] == 1:
            self.controls.press(self._pointer, now_s)
        elif kind == "pointer_move" and self._pointer:
            self.controls.move(self._pointer, now_s)
        elif kind == "pointer_up":
            self.controls.release(now_s)
        elif kind == "pointer_leave":
            self._pointer = None
        elif kind == "wheel":
            self.controls.zoom(event["dy"] / 100)
        elif kind == "key_up":
            self.controls.key_up(event["key"].lower(), now_s)
        elif kind == "key_down" and self._is_for_us(event):
            self.controls.key_down(event["key"].lower(), now_s)
            run_key(self, event["key"].lower())
        if self.session.scene is not before or self.controls.is_moving:
            self.canvas.request_draw()

    def _is_for_us(self, key_event: Event) -> bool:
        is_shortcut = {"Control", "Meta", "Alt"} & {*key_event.get("modifiers", ())}
        return not (is_shortcut or (self.panel and self.panel.is_typing))
