"""The state of a live view, and what keys, the panel and dropped files can do to it."""

import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import wgpu

from ..base.errors import SetupError, ShaderError, SkyError
from ..base.output import next_free_path
from ..gpu.failures import explained_gpu_failures
from ..hosts.offscreen import Offscreen
from ..pipelines import Pipelines
from ..renderer import Renderer
from ..scene.mesh_files import SUFFIXES as MESH_SUFFIXES
from ..sky.write import write_image
from .controls import Controls
from .notices import Notices
from .session import Session
from .sky_changer import SkyChanger


class Actions:
    def __init__(
        self, canvas: Any, device: wgpu.GPUDevice, session: Session, close: Callable[[], None]
    ) -> None:
        self.canvas, self.session, self.close = canvas, session, close
        self.renderer = Renderer(device)
        self.controls = Controls(session)
        self.skies = SkyChanger(device, session.scene.sky)
        self.notices = Notices()
        self.is_panel_shown = True

    def attempt(self, action: Callable[[], object]) -> None:
        """Do what the user asked for, or say why not."""
        try:
            with explained_gpu_failures():
                action()
        except (SkyError, SetupError, ShaderError, OSError) as error:
            self.notices.say(str(error))
        except MemoryError:
            self.notices.say("out of memory; use a smaller sky")
        self.canvas.request_draw()

    def change(self, **options: object) -> None:
        self.attempt(lambda: self.session.change(**options))

    def open(self, path: str) -> None:
        """A model if it is a mesh, and otherwise a sky."""
        if Path(path).suffix.lower() in MESH_SUFFIXES:
            self.change(model=path)
        else:
            self.attempt(lambda: self.skies.start(path))

    def reload_shaders(self) -> None:
        self.renderer.stage.pipelines = Pipelines(self.renderer.device)
        self.notices.shader_error = ""

    def toggle_panel(self) -> None:
        self.is_panel_shown = not self.is_panel_shown

    def toggle_pause(self) -> None:
        self.session.is_paused = not self.session.is_paused

    def toggle_flying(self) -> None:
        self.session.set_flying(self.controls.mode != "fly")

    def save_screenshot(self) -> None:
        """Drawn afresh, so that the panel is not in it."""
        session, path = self.session, next_free_path(Path("skybox.png"))
        frame = Offscreen(self.renderer).render(session.scene, session.size, session.time_s)
        write_image(frame, path)
        self.notices.say(f"Saved {path}")

    def print_command(self) -> None:
        line = self.session.command_line()
        try:
            line.encode(sys.stdout.encoding or "utf-8")
            print(line, flush=True)
        except UnicodeEncodeError:  # give a shell the very bytes of the file's name
            os.write(1, os.fsencode(line + "\n"))
