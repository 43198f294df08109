"""Playing a sky that moves: putting the frame that is due into the scene."""

from dataclasses import replace
from functools import lru_cache, partial

import wgpu

from ...bake.sky_textures import FrameTextures, SkyTextures
from ...gpu.commands import is_software
from ...layouts.extent import Pose
from ...scene.scene import Scene
from ...sky.model import Sky
from .clock import Clock
from .lighting import BorrowedLight
from .sources import frame_source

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
        self._textures = FrameTextures(
            device, _SOFTWARE_DETAIL if is_software(device.adapter) else _HARDWARE_DETAIL
        )
        self._frame: Sky | None = None
        self._light = BorrowedLight(device, self._textures)
        self.is_busy = True
        # Skies and scenes compare by identity, so an equal copy would cause a needless redraw.
        self._with_textures = lru_cache(maxsize=1)(partial(with_textures, self._textures))
        self._with_sky = lru_cache(maxsize=1)(with_sky)

    def close(self) -> None:
        self._source.close()

    def advance(self, scene: Scene, time_s: float, is_playing: bool) -> None:
        """Move on to the frame for this time, if it is ready, and do a little of the lighting."""
        self._frame = self._source.take(time_s, is_playing) or self._frame
        if self._frame:
            self._light.work(self._frame, scene.sky.pose_deg, scene)
        self.is_busy = self._light.is_busy or not self._source.is_up_to_date

    def showing(self, scene: Scene) -> Scene | None:
        """Return the scene with the current frame as its sky, or None before the first."""
        if not self._frame:
            return None
        frame = self._with_textures(self._frame, scene.sky.pose_deg, self._light.latest(scene))
        return self._with_sky(scene, frame)


def with_textures(textures: FrameTextures, frame: Sky, pose_deg: Pose, lit_by: SkyTextures) -> Sky:
    copy = replace(frame.posed(pose_deg))  # textures are kept by `Sky`, so new ones need a copy
    textures.add(copy, lit_by)
    return copy


def with_sky(scene: Scene, sky: Sky) -> Scene:
    return replace(scene, sky=sky)
