"""Draws a scene into a texture. The window, screenshots, recordings and notebooks all come here."""

from functools import cached_property
from typing import TYPE_CHECKING

import wgpu

from .. import bind_groups
from ..bake.sky_textures import sky_textures
from ..gpu.commands import Commands
from ..renderer import Renderer
from ..scene.scene import Scene
from ..stage import Stage
from .choose import FramePath, choose_path
from .direct import DirectView

if TYPE_CHECKING:
    from ..effects.compositor import Compositor


class Drawer:
    """The effects are imported only when a scene needs them, which keeps start-up short."""

    def __init__(self, device: wgpu.GPUDevice) -> None:
        self.device = device
        self.stage = Stage(device)
        self._renderer = Renderer(self.stage)
        self._direct = DirectView(device)

    def record(
        self,
        commands: Commands,
        target: wgpu.GPUTextureView,
        scene: Scene,
        time_s: float,
        drawn_once: bool = False,
    ) -> None:
        """Record the frame's passes. They must be submitted before the next frame's."""
        path = choose_path(scene, target.size[:2], drawn_once=drawn_once)
        if path is FramePath.TUTORIAL:
            textures = sky_textures(self.device, scene.sky).seen_with(scene.tonemap, scene.exposure)
            self._renderer.draw(
                commands.encoder(),
                target,
                scene.camera_in_sky(time_s, target.size[:2]),
                bind_groups.sky_group(textures),
                scene.mesh,
                scene.turn @ scene.model_pose_at(time_s),
                shows_sky=not scene.no_sky,
                exposure_stops=scene.exposure,
                tonemap=scene.tonemap,
                samples=scene.samples,
            )
        elif path is FramePath.DIRECT:
            self._direct.draw(target.texture, scene, time_s)
        elif path is FramePath.TRACER:
            from ..effects.tracer import record_traced_frame

            record_traced_frame(self.stage, commands, target, scene, time_s)
        else:
            self._effects.record(commands, target, scene, time_s)

    def encoded(
        self, target: wgpu.GPUTextureView, scene: Scene, time_s: float, drawn_once: bool = False
    ) -> wgpu.GPUCommandEncoder:
        """Record the frame, and return the encoder that holds its last passes."""
        commands = Commands(self.device, "frame")
        self.record(commands, target, scene, time_s, drawn_once)
        return commands.encoder()

    def forget(self) -> None:
        """Call this if a recorded frame was never submitted, so that no part of it is reused."""
        self._effects.forget()

    @cached_property
    def _effects(self) -> "Compositor":
        from ..effects.compositor import Compositor

        return Compositor(self.stage)
