"""What the viewer is showing: a sky, the options chosen so far, and the time."""

from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from ..assets import BUILT_IN_SKIES
from ..base.errors import SkyError
from ..base.shells import shell_line
from ..base.version import program_name
from ..options.commands import ADAPTER, DEFAULT_SIZE, READING, pick
from ..options.kinds import Flag
from ..options.picture import MAX_DISTANCE, OPTIONS, flag_of, parse_options
from ..scene.camera import Camera, angles_from_direction, wrapped
from ..scene.presets import make_scene
from ..sky.model import Sky

_ANGLES = ("yaw", "pitch", "roll")
_CAMERA = [name for name, option in OPTIONS.items() if option.group == "camera"]
_MODEL = [name for name, option in OPTIONS.items() if option.group == "model"]


class Session:
    """All of its state is options, so a command line can always reproduce it."""

    def __init__(self, sky: Sky, given: Mapping[str, Any]) -> None:
        self.size: tuple[int, int] = given.get("size", DEFAULT_SIZE)
        self.time_s: float = given.get("time", 0.0)
        self.is_paused = False
        self._pixel_ratio = 1.0
        self._reading = pick(given, READING)
        self._adapter = pick(given, ADAPTER)
        self._set(sky, pick(given, OPTIONS))

    @property
    def camera(self) -> Camera:
        return self.scene.camera_at(self.time_s, self.size[0] / self.size[1])

    @property
    def yaw_deg(self) -> float:
        return wrapped(self.scene.yaw_at(self.time_s))

    @property
    def is_playing(self) -> bool:
        return self.scene.is_animated and not self.is_paused

    def resize(self, size: tuple[int, int], pixel_ratio: float) -> None:
        """`size` is in the screen's own pixels; `--size` is in logical ones."""
        self._pixel_ratio = pixel_ratio
        if size != self.size:
            self.size = size
            self._set(self.scene.sky, self.given)

    def change(self, **options: Any) -> None:
        """None returns an option to its default. After a SkyError nothing has changed."""
        given = dict(self.given)
        if "scene" in options:
            given = _without(given, [*_CAMERA, *_MODEL, "msaa", "no_sky"])
        if "projection" in options:
            given = _without(given, ["fov", "pitch"])
        if any(options.get(name) is not None for name in (*_ANGLES, "position")):
            # Any of these stops the orbit, so hold the camera where it has got to.
            given |= {"yaw": self.yaw_deg, "pitch": self.scene.pitch}
            if self.scene.roll:
                given["roll"] = self.scene.roll
        self._set(self.scene.sky, parse_options(given | options))

    def set_flying(self, is_flying: bool) -> None:
        eye = self.camera.eye
        if is_flying and self.scene.is_empty:
            raise SkyError("the sky is infinitely far away; choose a model to fly around")
        if is_flying:
            self.change(position=eye)
        elif not eye.any():
            self.change(position=None)
        else:  # stay here, and turn to face the origin
            yaw, pitch = angles_from_direction(-eye)
            distance = min(float(eye @ eye) ** 0.5, MAX_DISTANCE)
            self.change(position=None, yaw=yaw, pitch=pitch, distance=distance)

    def reset_camera(self) -> None:
        self._set(self.scene.sky, _without(self.given, set(_CAMERA) - {"projection"}))

    def change_sky(self, sky: Sky) -> None:
        is_photo = self.scene.scene == "panorama"  # each photo has its own first view
        self._reading = {}
        self._set(sky, _without(self.given, _ANGLES) if is_photo else self.given)

    def restore(self, given: dict[str, Any]) -> None:
        self._set(self.scene.sky, given)

    def command_line(self) -> str:
        words = [] if (sky := sky_argument(self.scene.sky)) is None else [f"--sky={sky}"]
        declared = OPTIONS | READING | ADAPTER
        for name, value in (self.given | self._reading | self._adapter).items():
            if isinstance(declared[name], Flag):
                words += [flag_of(name)] if value else []
            else:
                words.append(f"{flag_of(name)}={declared[name].format(value)}")
        width, height = (max(round(side / self._pixel_ratio), 1) for side in self.size)
        words += [f"--time={self.time_s:.4f}", f"--size={width}x{height}"]
        return f"{program_name()} {shell_line(words)}"

    def _set(self, sky: Sky, given: dict[str, Any]) -> None:
        self.scene = make_scene(sky, given, self.size[0] / self.size[1])
        self.given = given


def _without(given: Mapping[str, Any], names: Collection[str]) -> dict[str, Any]:
    return {name: value for name, value in given.items() if name not in names}


def sky_argument(sky: Sky) -> str | None:
    """None for a sky that came from memory."""
    if not sky.files:
        return None
    is_built_in = sky.name in BUILT_IN_SKIES and sky.files[0].is_relative_to(
        BUILT_IN_SKIES[sky.name]
    )
    return sky.name if is_built_in else str(Path(sky.name).absolute())
