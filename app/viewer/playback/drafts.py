"""Showing a shader sky: in drafts while it changes, and in full once it has come to rest."""

import time
from dataclasses import replace
from functools import lru_cache, partial

import wgpu

from ...bake.sky_textures import FrameTextures, sky_textures
from ...gpu.commands import is_software
from ...layouts.layout import Size
from ...scene.scene import Scene
from ...scene.sharpness import needs_closeup
from ...sky.formula import FULL_DETAIL, MOVING_DETAIL
from ...sky.model import STILL, Sky
from ...sky.shader_sky import with_settings
from ..bakes import bake_sky, sky_needs
from ..jobs import Job, Steps, signed
from .lighting import BorrowedLight
from .player import with_sky, with_textures

# In samples around the horizon. Each costs at most about half as much again as the last.
DETAILS = (128, 160, 192, 224, 256, 320, 384, 448, 512, 640, 768, 1024, 1280, 1536, MOVING_DETAIL)
_FIRST_DETAIL, _LENT_DETAIL, HALFWAY_DETAIL = 256, 384, 1024
_SOFTWARE_DRAFT_S, _HARDWARE_DRAFT_S = 0.06, 0.025  # the most that drawing a draft should take
_QUICK_FRACTION = 0.7  # of that time: under this, the next detail will still be in time
_AT_REST_AFTER_S = 0.3
_SLICE_S = 0.05


class Drafts:
    def __init__(self, device: wgpu.GPUDevice) -> None:
        self._device = device
        self._draft_s = _SOFTWARE_DRAFT_S if is_software(device.adapter) else _HARDWARE_DRAFT_S
        self.detail = _FIRST_DETAIL
        self._textures = FrameTextures(device)
        self._light = BorrowedLight(device, self._textures)
        self._stand_in: Sky | None = None
        self._wanted: object = None  # the formula and the pose
        self._needs: object = None
        self._full: Sky | None = None
        self._changed_at_s = 0.0
        self._draft: Sky | None = None
        self._lender: Sky | None = None
        self._spent_s: float | None = None  # on drawing the draft, until it is shown
        self._job: Job | None = None
        self._sharper: Sky | None = None  # with textures and light of its own
        # Skies and scenes compare by identity, so an equal copy would cause a needless redraw.
        self._with_textures = lru_cache(maxsize=1)(partial(with_textures, self._textures))
        self._with_stand_in = lru_cache(maxsize=1)(with_sky)
        self._with_frame = lru_cache(maxsize=1)(with_sky)

    @property
    def is_busy(self) -> bool:
        """Whether a sharper sky is still to come."""
        return self._job is not None

    @property
    def sign(self) -> str:
        return self._job.sign if self._job else ""

    def to_bake(self, scene: Scene) -> Scene:
        """Return the scene for `Bakes`. In place of a shader sky it has a tiny, unchanging one."""
        if not (formula := scene.sky.formula):
            return scene
        sky = self._stand_in
        if not (sky and sky.formula and sky.formula.path == formula.path):
            self._stand_in = _still(scene.sky, DETAILS[0])
            self._light = BorrowedLight(self._device, self._textures)
        return self._with_stand_in(scene, self._stand_in)

    def advance(self, sky: Sky, baked: Scene, time_s: float, is_playing: bool, size: Size) -> None:
        """Draft `sky` as it is at this time, if that is new, or else work on a sharper one."""
        frame, now_s = sky.at(time_s), time.perf_counter()
        wanted, needs = (frame.formula, frame.pose_deg), sky_needs(baked)
        if wanted != self._wanted:
            self._wanted, self._changed_at_s = wanted, now_s
            self._draft, self._spent_s = _still(frame, self.detail), 0.0
            self._lender = self._lender_for(replace(baked, sky=self._draft), size)
            self._full, self._needs = _still(frame, FULL_DETAIL), None
        if self._full and needs != self._needs:
            self._job = Job(self._sharpen(self._full, baked))
            self._needs, self._sharper = needs, None
        is_at_rest = now_s > self._changed_at_s + _AT_REST_AFTER_S
        if (job := self._job) and is_at_rest and not (is_playing and sky.moves):
            try:
                job.work(_SLICE_S)
            finally:
                self._job = None if job.is_done else job
        elif self._draft and not self._sharper:
            lit = self._lender or self._draft
            self._light.work(lit, frame.pose_deg, baked, lends_cube=self._lender is not None)

    def showing(self, baked: Scene) -> Scene:
        """Return the scene with the best sky that is ready in place of the stand-in."""
        if self._sharper or not self._draft:
            return self._with_frame(baked, self._sharper or baked.sky)
        lit_by = self._light.latest(baked)
        draft = self._with_textures(self._draft, self._draft.pose_deg, lit_by)
        if self._lender:
            sky_textures(self._device, draft).borrow_cube(lit_by)
        return self._with_frame(baked, draft)

    def in_full(self, sky: Sky, time_s: float) -> Sky:
        """Return `sky` at this time in full detail, with its textures if those have been made."""
        frame = sky.at(time_s)
        is_current = (frame.formula, frame.pose_deg) == self._wanted
        return self._full if self._full and is_current else frame

    def measured(self, seconds: float, is_shown: bool) -> None:
        """Count time spent on drawing. Once the draft is shown, choose the next one's detail."""
        if self._spent_s is None:
            return
        self._spent_s += seconds
        if is_shown:
            self.detail = next_detail(self.detail, self._spent_s / self._draft_s)
            self._spent_s = None

    def stop(self) -> None:
        """Let go of the last shader sky's textures."""
        if self._wanted:
            self._wanted = self._draft = self._sharper = self._full = None
            self._job = self._spent_s = None
            self._with_frame.cache_clear()

    def _lender_for(self, drafted: Scene, size: Size) -> Sky | None:
        """Return a sky whose cube map the models can reflect, if the draft's would be too coarse.

        It takes several frames to make, so reflections lag a little. The background does not.
        """
        if drafted.is_empty or self.detail >= _LENT_DETAIL or not needs_closeup(drafted, size):
            return None
        return _still(drafted.sky, _LENT_DETAIL)

    def _sharpen(self, full: Sky, baked: Scene) -> Steps:
        """Bake the sky in full. A slow adapter gets a halfway sky first."""
        skies = [full]
        if self.detail < HALFWAY_DETAIL and not sky_textures(self._device, full).has_cube:
            skies.insert(0, _still(full, HALFWAY_DETAIL))
        for sky in skies:
            yield from signed("Sharpening", bake_sky(self._device, replace(baked, sky=sky)))
            self._sharper = sky


def next_detail(detail: int, time_used: float) -> int:
    """Go up or down by one step. `time_used` is the last draft's, as a fraction of its budget."""
    index = DETAILS.index(detail)
    if time_used > 1:
        return DETAILS[max(index - 1, 0)]
    if time_used < _QUICK_FRACTION:
        return DETAILS[min(index + 1, len(DETAILS) - 1)]
    return detail


def _still(sky: Sky, detail: int) -> Sky:
    return replace(with_settings(sky, detail=detail), motion=STILL)
