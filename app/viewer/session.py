"""What the viewer is showing: a sky, the options chosen so far, and the time."""

from functools import lru_cache
from typing import Literal

import numpy as np

from ..arrays import Floats
from ..base.errors import SkyError
from ..base.shells import shell_line
from ..base.version import program_name
from ..layouts.extent import Pose
from ..options.commands import RenderOptions, ShowOptions
from ..options.picture import MAX_DISTANCE, PICTURE
from ..options.reading import ReadingOptions
from ..reading.shader_files import as_set, built_in_shader_sky
from ..scene.camera import Camera, angles_from_direction, orbit_pose, wrapped
from ..scene.objects import GROUND_HEIGHTS
from ..scene.presets import idle_reasons, make_scene
from ..scene.scene import GROUND_Y, Scene
from ..sky.formula import SETTINGS
from ..sky.model import Sky
from .framing import framed, ground_view
from .levelling import previewed
from .playback.clock import Clock
from .playlist import sky_argument

_ANGLES = ("yaw", "pitch", "roll")
_CAMERA = [name for name, option in PICTURE.items() if option.group == "camera"]
_PLACE = [name for name in _CAMERA if name != "projection"]
_SKY_ONLY_SCENES = ("skybox", "panorama")


class Session:
    """The view's state, kept as options so that a command line can always reproduce it."""

    def __init__(self, sky: Sky, options: ShowOptions) -> None:
        self.size = options.size
        self.pivot: Floats | None = None  # what a panned camera circles, in place of the origin
        self.trial_pose_deg: Pose | None = None  # while the horizon is being levelled
        self._model_set_aside: str | None = None  # comes back after a scene that has no model
        self._sky_set_aside: Sky | None = None  # a picture, which comes back after the day scene
        self._pixel_ratio = 1.0
        # Scenes compare by identity, so an equal copy would cause a needless redraw.
        self._previewed = lru_cache(maxsize=1)(previewed)
        self._set(sky, options)
        self.clock = Clock(self.scene.sky, options.time)
        self.clock.is_paused = self.scene.is_traced  # only a still view can be traced

    @property
    def camera(self) -> Camera:
        return self.scene.camera_at(self.clock.time_s, self.size[0] / self.size[1])

    @property
    def camera_mode(self) -> Literal["look", "fly", "orbit"]:
        if self.scene.is_empty:
            return "look"
        return "fly" if self.scene.position is not None and self.pivot is None else "orbit"

    @property
    def yaw_deg(self) -> float:
        return wrapped(self.scene.yaw_at(self.clock.time_s))

    @property
    def lowest_eye_y(self) -> float | None:
        """The lowest height for an orbiting camera, a little above the ground, or None."""
        ground_y = GROUND_Y if self.scene.has_ground else GROUND_HEIGHTS.get(self.scene.setting)
        return ground_y and 0.7 * ground_y

    @property
    def is_untouched(self) -> bool:
        """Whether no picture option has been set, apart from the camera's placement and zoom."""
        return not {*self.options.given} & (PICTURE.keys() - _PLACE)

    @property
    def settings(self) -> list[str]:
        """The options of a shader sky that would change this one."""
        reads = self.sky.formula.reads if self.sky.formula else ()
        names = [name for name, member in SETTINGS.items() if member in reads]
        return [name for name in names if not (name == "sun" and self.scene.scene == "day")]

    @property
    def reading(self) -> ReadingOptions:
        """The reading options that give the sky on show."""
        reading = self.options.over(ReadingOptions())
        idle = reading.given if self._sky_set_aside else SETTINGS
        return reading.without({*idle} - {*self.settings})

    @property
    def scene_to_show(self) -> Scene:
        if self.trial_pose_deg is None:
            return self.scene
        return self._previewed(self.scene, self.trial_pose_deg, self.clock.time_s)

    def resize(self, size: tuple[int, int], pixel_ratio: float) -> None:
        """Set the size in physical pixels. `pixel_ratio` gives the logical ones for `--size`."""
        self._pixel_ratio = pixel_ratio
        if size != self.size:
            self.size = size
            self._set(self.sky, self.options)

    def change(self, **changes: object) -> None:
        """Change options; None resets one to its default. On a SkyError, nothing is changed."""
        options, pivot, aside = self.options, self.pivot, self._model_set_aside
        if "scene" in changes:
            options, pivot = options.without([*_PLACE, "msaa", "no_sky"]), None
            chosen = options.model if "model" in options.given else aside
            chosen = None if chosen == "none" else chosen
            is_hidden = changes["scene"] in _SKY_ONLY_SCENES
            options, aside = options.changed(model=None if is_hidden else chosen), chosen
        if "projection" in changes:
            options = options.without(["fov", "pitch"])
        if any(changes.get(name) is not None for name in (*_ANGLES, "position")):
            # Any of these stops the orbit, so hold the camera where it has got to.
            roll_deg = self.scene.roll or None
            options = options.changed(yaw=self.yaw_deg, pitch=self.scene.pitch, roll=roll_deg)
        if changes.keys() & SETTINGS and options.exposure == "auto" and not self.scene.follows_sky:
            options = options.changed(exposure=self.scene.exposure)  # too slow to meter each time
        was_traced, was_day = self.scene.is_traced, self.scene.scene == "day"
        self._set(self.sky, options.changed(**changes))
        if (self.scene.scene == "day") != was_day:
            self.clock.change_sky(self.scene.sky)
            self.clock.seek(0)
        if self.scene.is_traced != was_traced:
            self.clock.is_paused = not was_traced
        self._model_set_aside, self.pivot = aside, None
        if pivot is not None and "position" not in changes:
            self._circle(pivot)

    def pan(self, offset: Floats) -> None:
        """Move the camera by `offset`, and with it the point that it circles."""
        is_flying = self.scene.position is not None and self.pivot is None
        pivot = offset if self.pivot is None else self.pivot + offset
        self.change(position=np.clip(self.camera.eye + offset, -MAX_DISTANCE, MAX_DISTANCE))
        if not is_flying:
            self._circle(pivot)

    def _circle(self, pivot: Floats) -> None:
        scene = self.scene
        eye = pivot + orbit_pose(scene.yaw, scene.pitch, 0, scene.distance)[:3, 3]
        eye[1] = max(eye[1], self.lowest_eye_y or -MAX_DISTANCE)
        self._set(self.sky, self.options.changed(position=eye.clip(-MAX_DISTANCE, MAX_DISTANCE)))
        self.pivot = pivot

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
        self.pivot = None
        self._set(self.sky, self.options.without(_PLACE))
        if self.scene.has_ground and not self.scene.room:
            self.set_ground(self.scene.ground)

    def set_ground(self, height: float | None) -> None:
        """Add a ground and go to a view that suits it, or with None, take both away."""
        view = ground_view(self.scene, height or 0)
        self.change(ground=height, **(view if height else dict.fromkeys(view)))

    def change_sky(self, sky: Sky, read_with: ReadingOptions) -> None:
        reading = {name: getattr(read_with, name) for name in read_with.given}
        options = self.options.without(ReadingOptions.declared()).changed(**reading)
        if self.scene.scene == "day" and not sky.formula:  # a picture has no sun to move
            options = options.without(_PLACE).changed(scene="panorama")
        if self.scene.scene == "panorama":  # each photo has its own first view
            is_zoom_kept = sky.extent == self.scene.sky.extent
            options = options.without(_ANGLES if is_zoom_kept else [*_ANGLES, "fov"])
            if self.scene.has_ground:  # that was fitted to the last photo, and would bend this one
                options = options.without(["ground", "room", "distance", "position"])
        self.trial_pose_deg = self._sky_set_aside = None
        self._previewed.cache_clear()  # it holds the old sky
        self.clock.change_sky(sky)
        self._set(sky, options)

    def level(self, posed: Sky) -> None:
        """Switch to `posed`, the same sky with its horizon levelled, and keep the camera."""
        if posed.extent:
            self.change(yaw=self.yaw_deg, fov=self.scene.fov)
        self.trial_pose_deg = None
        self._set(posed, self.options.changed(pose=posed.pose_deg))

    def rewrite_sky(self, sky: Sky) -> None:
        """Switch to `sky`, the same shader with other code, and keep everything else."""
        self._set(sky, self.options)

    def restore(self, options: ShowOptions) -> None:
        self._set(self.sky, options)

    def command_line(self) -> str:
        """Return the command for this view. For a playing video, it starts at the beginning."""
        words = [] if (sky := sky_argument(self.scene.sky)) is None else [f"--sky={sky}"]
        unread = ReadingOptions.declared().keys() - {*self.reading.given}
        wanted = self.options.without(["size", "time", *unread, *idle_reasons(self.scene)])
        if self.scene.sway_deg and self.scene.position is None:  # only the window frames it so
            wanted = wanted.changed(yaw=self.yaw_deg, distance=self.scene.distance)
        words += wanted.over(RenderOptions()).as_flags()
        if self.clock.is_paused or not self.clock.loop_s:
            words.append(f"--time={self.clock.looped_time_s:.4f}")
        width, height = (max(round(side / self._pixel_ratio), 1) for side in self.size)
        words.append(f"--size={width}x{height}")
        return f"{program_name()} {shell_line(words)}"

    def _set(self, sky: Sky, options: ShowOptions) -> None:
        aspect, aside = self.size[0] / self.size[1], self._sky_set_aside
        if options.scene == "day" and not sky.formula:
            sky, aside = built_in_shader_sky("atmosphere", options.adapter), sky
        elif options.scene != "day" and aside:
            sky, aside = aside, None
        sky, _ = as_set(sky, options)
        self.scene = framed(make_scene(sky, options, aspect), aspect)
        # In the day scene, `scene.sky` is this sky with its sun set moving.
        self.sky, self._sky_set_aside, self.options = sky, aside, options
