"""The state of a live view, and what keys, the panel and dropped files can do to it."""

import math
import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import wgpu

from ..arrays import Pixels
from ..base.errors import SetupError, ShaderError, SkyError
from ..base.output import next_free_path
from ..export.files import write_image
from ..frames.drawer import Drawer
from ..gpu.failures import explained_gpu_failures
from ..gpu.passes import shader_files
from ..pipelines import Pipelines
from ..scene.camera import wrapped
from ..scene.presets import idle_reasons
from ..scene.scene import Scene
from ..sky.sun import Sun
from .bakes import Bakes
from .controls import MAX_PITCH_DEG, Controls
from .host import Host
from .notices import Notices
from .opener import Opener
from .playlist import Playlist
from .screen import Screen, Shot
from .session import Session
from .tracing import Tracing

if TYPE_CHECKING:
    from .player import Player

HINT = "Drag to look around  ·  Drop a photo to open it  ·  Press ? for the keys"
CANNOT_TRACE = "Only a scene with one model can be traced"
NO_SUN = "No sun was found in this sky"
TRACED_SAMPLES = 256
_SUN_ASIDE = 2.0  # clears the corners of the turning cube
_PANEL_HINT = "Press H to bring the panel back"


class Actions:
    def __init__(
        self, host: Host, device: wgpu.GPUDevice, session: Session, files: Sequence[Path]
    ) -> None:
        self.host, self.session = host, session
        self.drawer = Drawer(device)
        self.screen, self.bakes = Screen(self.drawer), Bakes(device)
        self.tracing = Tracing(self.drawer.stage)
        self.player: Player | None = None
        self.controls = Controls(session)
        self.notices = Notices()
        self.playlist = Playlist(session.scene.sky, files)
        self.opener = Opener(device, session, self.playlist, self.notices)
        self.is_panel_shown = True
        self.is_help_shown = False
        self.wants_file = False  # the panel opens the dialog

    @property
    def sign(self) -> str:
        """The status text for any slow work in progress, or ""."""
        return self.opener.sign or self.bakes.sign or self.screen.sign or self.tracing.sign

    def shot(self, scene: Scene) -> Shot:
        # Between a video's frames, a scene that stands still need not be drawn again.
        time_s = self.session.time_s if scene.is_animated or not scene.sky.video else 0.0
        return Shot(scene, time_s, self.session.size, self.drawer.stage.pipelines)

    def play(self, scene: Scene) -> None:
        """Start, advance or stop the player, to suit the sky of this scene."""
        session = self.session
        if self.player and self.player.video is not scene.sky.video:
            self.stop_playing()
        if scene.sky.video and not self.player:
            from .player import Player  # which needs PyAV

            self.player = Player(self.drawer.device, scene.sky, session.time_s)
        # A new frame would overwrite the textures of one that is half drawn.
        if self.player and not self.screen.is_drawing:
            is_playing = session.is_playing and not session.is_seeking
            self.player.advance(scene, session.time_s, is_playing)

    def stop_playing(self) -> None:
        if self.player:
            self.player.close()
        self.player = None

    def with_frame(self, scene: Scene) -> Scene | None:
        """Put a video's current frame into its scene. Return None if there is none yet."""
        if not scene.sky.video:
            return scene
        is_ours = self.player and self.player.video is scene.sky.video
        return self.player.showing(scene) if self.player and is_ours else None

    def attempt(self, action: Callable[[], object]) -> None:
        """Run a user's action, and show any expected error as a notice instead of raising it."""
        try:
            with explained_gpu_failures():
                action()
        except (SkyError, SetupError, ShaderError, OSError) as error:
            self.notices.say(str(error))
        except MemoryError:
            self.notices.say("out of memory; use a smaller sky")
        self.host.canvas.request_draw()

    def change(self, **options: object) -> None:
        self.attempt(lambda: self.session.change(**options))

    def open(self, paths: Sequence[str]) -> None:
        self.notices.withdraw(HINT)
        self.attempt(lambda: self.opener.open(paths))

    def ask_for_file(self) -> None:
        self.wants_file = True

    def reload_shaders(self) -> None:
        shader_files.cache_clear()
        self.drawer.stage.pipelines = Pipelines(self.drawer.device)
        self.notices.shader_error = ""

    def toggle_panel(self) -> None:
        self.is_panel_shown = not self.is_panel_shown
        self.notices.withdraw(HINT)
        self.notices.withdraw(_PANEL_HINT)
        if not self.is_panel_shown:
            self.notices.show(_PANEL_HINT, for_s=2.5)

    def toggle_help(self) -> None:
        self.is_help_shown = not self.is_help_shown
        self.notices.withdraw(HINT)

    def toggle_pause(self) -> None:
        self.session.is_paused = not self.session.is_paused

    def toggle_flying(self) -> None:
        self.session.set_flying(self.controls.mode != "fly")

    def toggle_tracing(self) -> None:
        scene = self.session.scene
        if scene.trace is None and "trace" in idle_reasons(scene):
            raise SkyError(CANNOT_TRACE)
        self.session.change(trace=None if scene.trace else TRACED_SAMPLES)

    def face_sun(self) -> None:
        scene = self.with_frame(self.session.scene) or self.session.scene
        self.opener.seek_sun(scene.sky, self._turn_to)

    def _turn_to(self, sun: Sun | None) -> None:
        if sun is None:
            self.notices.say(NO_SUN)
            return
        session, scene = self.session, self.session.scene
        yaw = wrapped(sun.yaw_deg + scene.sky_rotation)
        pitch = min(max(sun.pitch_deg, -MAX_PITCH_DEG), MAX_PITCH_DEG)
        if self.controls.mode != "orbit":
            session.change(yaw=yaw, pitch=pitch)
            return
        # An orbit looks at the model, which would hide the sun, and may pass under the ground to
        # look up. So stand level with the model, a step aside, and fly from there.
        behind, aside = scene.distance, _SUN_ASIDE
        cos, sin = math.cos(math.radians(yaw)), math.sin(math.radians(yaw))
        position = (aside * cos - behind * sin, 0.0, aside * sin + behind * cos)
        session.change(yaw=yaw, pitch=pitch, position=position)

    def escape(self) -> None:
        """Close the help, or else leave full screen, or else quit.

        If the panel has a popup open, it takes the key first and this is not called.
        """
        if self.is_help_shown:
            self.is_help_shown = False
        elif self.host.is_fullscreen:
            self.host.toggle_fullscreen()
        else:
            self.host.close()

    def save_screenshot(self) -> None:
        """Save the view at full resolution without the panel, or the traced picture so far."""

        def save(frame: Pixels, remark: str = "") -> None:
            path = next_free_path(Path("skybox.png"))
            write_image(frame, path)
            self.notices.say(f"Saved {path}{remark}")

        if self.tracing.picture:
            save(self.tracing.pixels(), f", traced with {self.tracing.samples_shown} samples")
        else:
            shot = self.shot(self.with_frame(self.session.scene) or self.session.scene)
            self.screen.capture(shot, lambda frame: self.attempt(lambda: save(frame)))

    def copy_command(self) -> None:
        line = self.session.command_line()
        try:
            line.encode(getattr(sys.stdout, "encoding", None) or "utf-8")  # pythonw has none
            print(line, flush=True)
        except UnicodeEncodeError:  # write the file name's original bytes, which a shell can use
            os.write(1, os.fsencode(line + "\n"))
        where = "copied to the clipboard, and printed" if self.host.copy(line) else "printed"
        self.notices.show(f"The command for this view was {where}")
