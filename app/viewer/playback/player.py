"""Playing a sky that moves: putting the frame that is due into the scene.

Sharp reflections follow every frame. Rough ones and the sun are slow to work out, so each frame
borrows them from the latest frame for which that work is finished.
"""

import time
from dataclasses import replace
from functools import lru_cache, partial

import wgpu

from ...bake.sky_textures import FrameTextures, SkyTextures, sky_textures
from ...frames.choose import is_plain
from ...layouts.extent import Pose
from ...scene.scene import Scene
from ...sky.model import Sky
from ..bakes import needs_prefiltered_sky
from ..jobs import Job, Steps, in_thread
from .clock import Clock
from .sources import frame_source

_LIGHTING_SLICE_S, _LIGHTING_REST_S = 0.01, 0.5
# The most detail of a cube map that is made anew for every frame, in texels around the horizon.
_SOFTWARE_DETAIL, _HARDWARE_DETAIL = 2048, 8192


class Player:
    """Follows the sky that is shown, whether it moves or not."""

    def __init__(self, device: wgpu.GPUDevice, clock: Clock) -> None:
        self._device, self._clock = device, clock
        self._moving: _MovingSky | None = None

    @property
    def is_busy(self) -> bool:
        """Whether a newer frame, or its lighting, is on its way."""
        return self._moving is not None and self._moving.is_busy

    def follow(self, sky: Sky) -> None:
        """Start playing this sky if it moves, and stop playing any other."""
        if self._moving and not self._moving.sky.is_same_sky(sky):
            self.stop()
        if sky.moves and not self._moving:
            self._moving = _MovingSky(self._device, sky, self._clock.time_s)

    def advance(self, scene: Scene) -> None:
        """Move on to the frame that is due. This overwrites the textures of the one before."""
        if self._moving:
            self._moving.advance(scene, self._clock.time_s, self._clock.is_running(scene))

    def showing(self, scene: Scene) -> Scene | None:
        """Return the scene with its sky as it is now, or None if no frame has come yet."""
        if not scene.sky.moves:
            return scene
        if self._moving and self._moving.sky.is_same_sky(scene.sky):
            return self._moving.showing(scene)
        return None

    def stop(self) -> None:
        if self._moving:
            self._moving.close()
        self._moving = None


class _MovingSky:
    """The current frame of one sky, with its textures and its lighting."""

    def __init__(self, device: wgpu.GPUDevice, sky: Sky, time_s: float) -> None:
        self.sky, self._source = sky, frame_source(sky, time_s)
        is_software = device.adapter.info["adapter_type"] == "CPU"
        self._device = device
        self._textures = FrameTextures(
            device, _SOFTWARE_DETAIL if is_software else _HARDWARE_DETAIL
        )
        self._frame: Sky | None = None
        self._lit_by: SkyTextures | None = None
        self._lit_for: object = None  # what the latest lighting job was started for
        self._job: Job | None = None
        self._rests_until_s = 0.0
        self.is_busy = True
        # Skies and scenes compare by identity, so an equal copy would cause a needless redraw.
        self._with_textures = lru_cache(maxsize=1)(partial(_with_textures, self._textures))
        self._with_sky = lru_cache(maxsize=1)(_with_sky)

    def close(self) -> None:
        self._source.close()

    def advance(self, scene: Scene, time_s: float, is_playing: bool) -> None:
        """Move on to the frame for this time, if it is ready, and do a little of the lighting."""
        self._frame = self._source.take(time_s, is_playing) or self._frame
        wanted = (self._frame, scene.sky.pose_deg, needs_prefiltered_sky(scene))
        needs_light = not is_plain(scene) and wanted != self._lit_for
        if self._frame and needs_light and not self._job and time.monotonic() > self._rests_until_s:
            self._job, self._lit_for = Job(self._light(self._frame, scene)), wanted
        if job := self._job:
            job.work(_LIGHTING_SLICE_S)
            self._job = None if job.is_done else job
        self.is_busy = needs_light or bool(self._job) or not self._source.is_up_to_date

    def showing(self, scene: Scene) -> Scene | None:
        """Return the scene with the current frame as its sky, or None before the first."""
        if not self._frame:
            return None
        lit_by = self._lit_by
        if not lit_by or (needs_prefiltered_sky(scene) and not lit_by.has_prefiltered):
            lit_by = sky_textures(self._device, scene.sky)  # the first frame's, made by `Bakes`
        frame = self._with_textures(self._frame, scene.sky.pose_deg, lit_by)
        return self._with_sky(scene, frame)

    def _light(self, frame: Sky, scene: Scene) -> Steps:
        lit = self._textures.add(replace(frame.posed(scene.sky.pose_deg)))
        lit.read_light()  # now, before the next frame overwrites the cube map that they share
        yield from in_thread(lit.find_sun)
        if needs_prefiltered_sky(scene):
            yield from lit.make_prefiltered()
        self._lit_by, self._rests_until_s = lit, time.monotonic() + _LIGHTING_REST_S


def _with_textures(textures: FrameTextures, frame: Sky, pose_deg: Pose, lit_by: SkyTextures) -> Sky:
    copy = replace(frame.posed(pose_deg))  # textures are kept by `Sky`, so new ones need a copy
    textures.add(copy, lit_by)
    return copy


def _with_sky(scene: Scene, sky: Sky) -> Scene:
    return replace(scene, sky=sky)
