"""Playing a video in the window: putting the frame that is due into the scene.

Sharp reflections follow every frame. Rough ones and the sun are slow to work out, so each frame
borrows them from the latest frame for which that work is finished.
"""

import time
from dataclasses import replace
from functools import lru_cache, partial

import wgpu

from ..bake.sky_textures import SkyTextures, VideoTextures, sky_textures
from ..frames.choose import is_plain
from ..layouts.extent import Pose
from ..scene.scene import Scene
from ..sky.model import Sky
from .bakes import needs_prefiltered_sky
from .decoding import Decoding
from .jobs import Job, Steps, in_thread

_LIGHTING_SLICE_S, _LIGHTING_REST_S = 0.01, 0.5
# The most detail of a cube map that is made anew for every frame, in texels around the horizon.
_SOFTWARE_DETAIL, _HARDWARE_DETAIL = 2048, 8192


class Player:
    def __init__(self, device: wgpu.GPUDevice, sky: Sky, time_s: float) -> None:
        assert sky.video
        self.video, self._decoding = sky.video, Decoding(sky, sky.video, time_s)
        is_software = device.adapter.info["adapter_type"] == "CPU"
        self._device = device
        self._textures = VideoTextures(
            device, _SOFTWARE_DETAIL if is_software else _HARDWARE_DETAIL
        )
        self._frame: Sky | None = None
        self._lit_by: SkyTextures | None = None
        self._lit_for: object = None  # what the latest lighting job was started for
        self._job: Job | None = None
        self._rests_until_s = 0.0
        self.is_busy = True
        # Cached, because skies and scenes compare by identity, and a new one is drawn anew.
        self._with_textures = lru_cache(maxsize=1)(partial(_with_textures, self._textures))
        self._with_sky = lru_cache(maxsize=1)(_with_sky)

    def close(self) -> None:
        self._decoding.close()

    def advance(self, scene: Scene, time_s: float, is_playing: bool) -> None:
        """Move on to the frame for this time, if it is decoded, and do a little of the lighting."""
        self._frame = self._decoding.take(time_s, is_playing) or self._frame
        wanted = (self._frame, scene.sky.pose_deg, needs_prefiltered_sky(scene))
        needs_light = not is_plain(scene) and wanted != self._lit_for
        if self._frame and needs_light and not self._job and time.monotonic() > self._rests_until_s:
            self._job, self._lit_for = Job(self._light(self._frame, scene)), wanted
        if job := self._job:
            job.work(_LIGHTING_SLICE_S)
            self._job = None if job.is_done else job
        self.is_busy = needs_light or bool(self._job) or not self._decoding.is_up_to_date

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


def _with_textures(textures: VideoTextures, frame: Sky, pose_deg: Pose, lit_by: SkyTextures) -> Sky:
    copy = replace(frame.posed(pose_deg))  # each `Sky` has one set of textures
    textures.add(copy, lit_by)
    return copy


def _with_sky(scene: Scene, sky: Sky) -> Scene:
    return replace(scene, sky=sky)
