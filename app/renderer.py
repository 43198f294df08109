"""One frame. The window, screenshots, recordings and notebooks come through here."""

from functools import cached_property
from typing import TYPE_CHECKING

import wgpu

from . import bind_groups, pipelines, uniforms
from .bake.sky_textures import sky_textures
from .gpu.commands import TAPS_PER_PIXEL, TAPS_PER_SUBMIT, Commands
from .gpu.passes import cleared
from .scene.scene import Scene
from .stage import Stage

if TYPE_CHECKING:
    from .effects.compositor import Compositor


class Renderer:
    def __init__(self, device: wgpu.GPUDevice) -> None:
        self.device = device
        self.stage = Stage(device)
        self._view = bind_groups.UniformGroup(device, bind_groups.VIEW, uniforms.VIEW)
        self._model = bind_groups.UniformGroup(device, bind_groups.MODEL, uniforms.MODEL)

    def draw(self, target: wgpu.GPUTextureView, scene: Scene, time_s: float) -> None:
        """Draw into a view of an sRGB texture."""
        self.device.queue.submit([self.record(target, scene, time_s).finish()])

    def record(
        self, target: wgpu.GPUTextureView, scene: Scene, time_s: float
    ) -> wgpu.GPUCommandEncoder:
        """The frame's passes, in an encoder that must be submitted before the next frame."""
        width, height, _ = target.size
        if scene.is_plain and width * height * TAPS_PER_PIXEL <= TAPS_PER_SUBMIT:
            return self._record_tutorial(target, scene, time_s)
        commands = Commands(self.device, "frame")
        self.effects.record(commands, target, scene, time_s)
        return commands.encoder()

    def _record_tutorial(
        self, target: wgpu.GPUTextureView, scene: Scene, time_s: float
    ) -> wgpu.GPUCommandEncoder:
        width, height, _ = target.size
        camera = scene.camera_at(time_s, width / height).moved(scene.turn)
        uniforms.write_view(
            self._view, camera.view_from_world, camera.clip_from_view, scene.exposure
        )
        textures = sky_textures(self.device, scene.sky).seen_with(scene.tonemap, scene.exposure)
        sky = bind_groups.sky_group(textures)
        output = pipelines.Output(target.texture.format, tonemap=scene.tonemap)

        encoder = self.device.create_command_encoder(label="frame")
        render_pass = encoder.begin_render_pass(
            label="tutorial",
            color_attachments=[cleared(target)],
            depth_stencil_attachment=self.stage.cleared_depth((width, height)),
        )
        render_pass.set_bind_group(0, self._view.group)
        render_pass.set_bind_group(1, sky)

        # The mirror first, so that the depth test spares the sky every pixel behind it.
        if scene.mesh is not None:
            uniforms.write_model(self._model, scene.turn @ scene.model_pose_at(time_s))
            render_pass.set_pipeline(self.stage.pipelines.get(pipelines.MIRROR, output))
            render_pass.set_bind_group(2, self._model.group)
            self.stage.buffers(scene.mesh).draw(render_pass)

        # The sky second.
        if not scene.no_sky:
            render_pass.set_pipeline(self.stage.pipelines.get(pipelines.SKY, output))
            render_pass.draw(3)

        render_pass.end()
        return encoder

    @cached_property
    def effects(self) -> "Compositor":
        from .effects.compositor import Compositor

        return Compositor(self.stage)
