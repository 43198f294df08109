"""The light of a sky that keeps changing.

Rough reflections and the sun are slow to work out, so each frame borrows them from the latest frame
for which that work is finished.
"""

import time
from dataclasses import replace

import wgpu

from ...bake.sky_textures import FrameTextures, SkyTextures, sky_textures
from ...frames.choose import is_plain
from ...layouts.extent import Pose
from ...scene.scene import Scene
from ...sky.model import Sky
from ..bakes import needs_prefiltered_sky
from ..jobs import Job, Steps, in_thread

_SLICE_S, _REST_S = 0.01, 0.5


class BorrowedLight:
    def __init__(self, device: wgpu.GPUDevice, textures: FrameTextures) -> None:
        self._device, self._textures = device, textures
        self._lit_by: SkyTextures | None = None
        self._lit_for: object = None  # what the latest job was started for
        self._job: Job | None = None
        self._rests_until_s = 0.0
        self.is_busy = False

    def work(self, frame: Sky, pose_deg: Pose, scene: Scene, lends_cube: bool = False) -> None:
        """Do a little of the lighting for this frame, or for an earlier one that was begun.

        With `lends_cube`, the frame gets a cube map of its own, which later frames can borrow too.
        """
        wanted = (frame, pose_deg, needs_prefiltered_sky(scene))
        needs_light = (lends_cube or not is_plain(scene)) and wanted != self._lit_for
        if needs_light and not self._job and time.monotonic() > self._rests_until_s:
            copy = replace(frame.posed(pose_deg))
            lit = sky_textures(self._device, copy) if lends_cube else self._textures.add(copy)
            self._job, self._lit_for = Job(self._light(lit, scene, lends_cube)), wanted
        if job := self._job:
            job.work(_SLICE_S)
            self._job = None if job.is_done else job
        self.is_busy = needs_light or bool(self._job)

    def latest(self, scene: Scene) -> SkyTextures:
        """Return the newest light that is ready. At first, that is what `Bakes` made."""
        lit_by = self._lit_by
        if not lit_by or (needs_prefiltered_sky(scene) and not lit_by.has_prefiltered):
            return sky_textures(self._device, scene.sky)
        return lit_by

    def _light(self, lit: SkyTextures, scene: Scene, lends_cube: bool) -> Steps:
        if lends_cube:
            yield from lit.make_cube()
        if is_plain(scene):
            self._lit_by = lit
            return
        lit.read_light()  # now, before the next frame can overwrite a cube map that they share
        yield from in_thread(lit.find_sun)
        if needs_prefiltered_sky(scene):
            yield from lit.make_prefiltered()
        self._lit_by, self._rests_until_s = lit, time.monotonic() + _REST_S
