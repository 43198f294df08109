"""What keys, the panel and dropped files can do to a live view."""

import math
import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from ..arrays import Pixels
from ..base.errors import SetupError, ShaderError, SkyError
from ..base.output import next_free_path
from ..base.packages import missing
from ..base.spelling import flag_of
from ..export.files import write_image
from ..gpu.failures import explained_gpu_failures
from ..layouts.extent import Pose
from ..options.picture import PICTURE
from ..scene.camera import angles_from_direction, wrapped
from ..scene.presets import idle_reasons
from ..sky.sun import Sun
from .controls import MAX_PITCH_DEG
from .host import Host
from .live_picture import LivePicture
from .notices import Notices
from .opener import Opener
from .panel_state import PanelState
from .session import Session
from .sun_handle import sun_direction

HINT = "Drag to look around  ·  Drop a photo to open it  ·  Press ? for the keys"
CANNOT_TRACE = "Only a scene with one model can be traced"
NO_SUN = "No sun was found in this sky"
TRACED_SAMPLES = 256
_SUN_ASIDE = 2.0  # far enough to the side to see past the corners of the turning cube
_PANEL_HINT = "Press H to bring the panel back"


class Actions:
    """Only commands. Whoever needs to read one of these parts is given that part itself."""

    def __init__(
        self,
        host: Host,
        session: Session,
        opener: Opener,
        picture: LivePicture,
        notices: Notices,
        panel: PanelState,
    ) -> None:
        self._host, self._session, self._opener = host, session, opener
        self._picture, self._notices, self._panel = picture, notices, panel

    def attempt(self, action: Callable[[], object]) -> None:
        """Run a user's action, and show any expected error as a notice instead of raising it."""
        try:
            with explained_gpu_failures():
                action()
        except (SkyError, SetupError, ShaderError, OSError) as error:
            self._notices.say(str(error))
        except MemoryError:
            self._notices.say("out of memory; use a smaller sky")
        self._host.canvas.request_draw()

    def change(self, **options: object) -> None:
        self.attempt(lambda: self._session.change(**options))

    def open(self, paths: Sequence[str]) -> None:
        self._notices.withdraw(HINT)
        self.attempt(lambda: self._opener.open(paths))

    def cycle(self, name: str) -> None:
        """Give an option its next value."""
        choices: Any = getattr(PICTURE[name], "choices", (False, True))
        index = choices.index(getattr(self._session.scene, name))
        self.change(**{name: choices[(index + 1) % len(choices)]})

    def browse(self, step: int) -> None:
        self.attempt(lambda: self._opener.browse(step))

    def choose_sky(self, source: str) -> None:
        self.attempt(lambda: self._opener.choose_sky(source))

    def choose_model(self, model: str) -> None:
        self.attempt(lambda: self._opener.choose_model(model))

    def level(self, pose_deg: Pose) -> None:
        self.attempt(lambda: self._opener.level(pose_deg))

    def reread(self, **options: object) -> None:
        self.attempt(lambda: self._opener.reread(**options))

    def ask_for_file(self) -> None:
        if self._panel.exists:
            self._panel.wants_file = True
        else:
            self._notices.say("The file dialog needs imgui-bundle; drop the file on the window")

    def toggle_panel(self) -> None:
        if not self._panel.exists:
            self._notices.say(missing("imgui_bundle", "the panel"))
            return
        self._panel.is_shown = not self._panel.is_shown
        self._notices.withdraw(HINT)
        self._notices.withdraw(_PANEL_HINT)
        if not self._panel.is_shown:
            self._notices.show(_PANEL_HINT, for_s=2.5)

    def toggle_help(self, lines: Sequence[tuple[str, str]]) -> None:
        """Show or hide the keys. With no panel, print these lines, which list them."""
        self._notices.withdraw(HINT)
        if self._panel.exists:
            self._panel.shows_help = not self._panel.shows_help
        else:
            self._notices.say("\n".join(f"{keys:18}{meaning}" for keys, meaning in lines))

    def toggle_fullscreen(self) -> None:
        self._host.toggle_fullscreen()

    def toggle_pause(self) -> None:
        self._session.clock.toggle_pause()

    def toggle_flying(self) -> None:
        self._session.set_flying(self._session.camera_mode != "fly")

    def reset_camera(self) -> None:
        self._session.reset_camera()

    def toggle_tracing(self) -> None:
        scene = self._session.scene
        if scene.trace is None and "trace" in idle_reasons(scene):
            raise SkyError(CANNOT_TRACE)
        self._session.change(trace=None if scene.trace else TRACED_SAMPLES)

    def face_sun(self) -> None:
        scene = self._picture.scene
        if (direction := sun_direction(scene)) is not None:
            self._turn_to(*angles_from_direction(direction))
        else:
            self._opener.seek_sun(scene.sky, self._face)

    def _face(self, sun: Sun | None) -> None:
        if sun is None:
            self._notices.say(NO_SUN)
        else:
            self._turn_to(wrapped(sun.yaw_deg + self._session.scene.sky_rotation), sun.pitch_deg)

    def _turn_to(self, yaw: float, pitch: float) -> None:
        session, scene = self._session, self._session.scene
        pitch = min(max(pitch, -MAX_PITCH_DEG), MAX_PITCH_DEG)
        if session.camera_mode != "orbit":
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
        if self._panel.shows_help:
            self._panel.shows_help = False
        elif self._host.is_fullscreen:
            self._host.toggle_fullscreen()
        else:
            self._host.close()

    def save_screenshot(self) -> None:
        """Save the view at full resolution without the panel, or the traced picture so far."""

        def save(frame: Pixels, remark: str = "") -> None:
            path = next_free_path(Path("skybox.png"))
            write_image(frame, path)
            self._notices.say(f"Saved {path}{remark}")

        tracing = self._picture.tracing
        if tracing.picture:
            save(tracing.pixels(), f", traced with {tracing.samples_shown} samples")
        else:
            self._picture.capture(lambda frame: self.attempt(lambda: save(frame)))

    def copy_command(self) -> None:
        self.copy_text(self._session.command_line(), "The command for this view")
        clock = self._session.clock
        if clock.is_paused and clock.loop_s and clock.looped_time_s:
            advice = f"It starts where you paused. Leave out {flag_of('time')} for it all"
            self._notices.show(advice, for_s=6)

    def copy_text(self, line: str, what: str) -> None:
        try:
            line.encode(getattr(sys.stdout, "encoding", None) or "utf-8")  # pythonw has no stdout
            print(line, flush=True)
        except UnicodeEncodeError:  # write the file name's original bytes, which a shell can use
            os.write(1, os.fsencode(line + "\n"))
        where = "copied to the clipboard, and printed" if self._host.copy(line) else "printed"
        self._notices.show(f"{what} was {where}")
