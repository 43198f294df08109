"""What the viewer is showing: a sky, the options chosen so far, and the time."""

from pathlib import Path

from ..assets import BUILT_IN_SKIES
from ..base.errors import SkyError
from ..base.shells import shell_line
from ..base.spelling import flag_of
from ..base.version import program_name
from ..options.commands import RenderOptions, ShowOptions
from ..options.kinds import Flag
from ..options.picture import MAX_DISTANCE, PICTURE
from ..options.reading import ReadingOptions
from ..scene.camera import Camera, angles_from_direction, wrapped
from ..scene.presets import make_scene
from ..sky.model import Sky

_ANGLES = ("yaw", "pitch", "roll")
_CAMERA = [name for name, option in PICTURE.items() if option.group == "camera"]
_MODEL = [name for name, option in PICTURE.items() if option.group == "model"]


class Session:
    """All of its state is options, so a command line can always reproduce it."""

    def __init__(self, sky: Sky, options: ShowOptions) -> None:
        self.size, self.time_s = options.size, options.time
        self.is_paused = False
        self._pixel_ratio = 1.0
        self._set(sky, options)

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
            self._set(self.scene.sky, self.options)

    def change(self, **changes: object) -> None:
        """None returns an option to its default. After a SkyError nothing has changed."""
        options = self.options
        if "scene" in changes:
            options = options.without([*_CAMERA, *_MODEL, "msaa", "no_sky"])
        if "projection" in changes:
            options = options.without(["fov", "pitch"])
        if any(changes.get(name) is not None for name in (*_ANGLES, "position")):
            # Any of these stops the orbit, so hold the camera where it has got to.
            roll_deg = self.scene.roll or None
            options = options.changed(yaw=self.yaw_deg, pitch=self.scene.pitch, roll=roll_deg)
        self._set(self.scene.sky, options.changed(**changes))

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
        self._set(self.scene.sky, self.options.without(set(_CAMERA) - {"projection"}))

    def change_sky(self, sky: Sky) -> None:
        options = self.options.without(ReadingOptions.declared())
        is_photo = self.scene.scene == "panorama"  # each photo has its own first view
        self._set(sky, options.without(_ANGLES) if is_photo else options)

    def restore(self, options: ShowOptions) -> None:
        self._set(self.scene.sky, options)

    def command_line(self) -> str:
        words = [] if (sky := sky_argument(self.scene.sky)) is None else [f"--sky={sky}"]
        options = self.options.without(["size", "time"]).over(RenderOptions())
        for name in options.given:
            kind, value = options.declared()[name], getattr(options, name)
            if isinstance(kind, Flag):
                words += [flag_of(name)] if value else []
            else:
                words.append(f"{flag_of(name)}={kind.format(value)}")
        width, height = (max(round(side / self._pixel_ratio), 1) for side in self.size)
        words += [f"--time={self.time_s:.4f}", f"--size={width}x{height}"]
        return f"{program_name()} {shell_line(words)}"

    def _set(self, sky: Sky, options: ShowOptions) -> None:
        self.scene = make_scene(sky, options, self.size[0] / self.size[1])
        self.options = options


def sky_argument(sky: Sky) -> str | None:
    """None for a sky that came from memory."""
    if not sky.files:
        return None
    is_built_in = sky.name in BUILT_IN_SKIES and sky.files[0].is_relative_to(
        BUILT_IN_SKIES[sky.name]
    )
    return sky.name if is_built_in else str(Path(sky.name).absolute())
