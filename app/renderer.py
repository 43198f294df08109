"""The tutorial's frame: one render pass, which draws a mirror and then the sky behind it."""

import wgpu

from . import bind_groups, pipelines, uniforms
from .arrays import Floats
from .scene.camera import Camera
from .scene.meshes import Mesh
from .stage import Stage


class Renderer:
    def __init__(self, stage: Stage) -> None:
        self._stage = stage
        self._view = bind_groups.UniformGroup(stage.device, bind_groups.VIEW, uniforms.VIEW)
        self._model = bind_groups.UniformGroup(stage.device, bind_groups.MODEL, uniforms.MODEL)

    def draw(
        self,
        encoder: wgpu.GPUCommandEncoder,
        target: wgpu.GPUTextureView,
        camera: Camera,
        sky: wgpu.GPUBindGroup,
        mesh: Mesh | None,
        world_from_model: Floats,
        *,
        shows_sky: bool = True,
        exposure_stops: float = 0.0,
        tonemap: str = "none",
        samples: int = 1,
    ) -> None:
        """Record the pass into `encoder`. Submit that before drawing the next frame."""
        stage = self._stage
        output = pipelines.Output(target.texture.format, samples=samples, tonemap=tonemap)
        uniforms.write_view(
            self._view, camera.view_from_world, camera.clip_from_view, exposure_stops
        )

        render_pass = encoder.begin_render_pass(
            label="tutorial",
            color_attachments=[stage.cleared_color(target, samples)],
            depth_stencil_attachment=stage.cleared_depth(target.size[:2], samples),
        )
        render_pass.set_bind_group(0, self._view.group)
        render_pass.set_bind_group(1, sky)

        # The mirror first, so that the depth test spares the sky every pixel behind it.
        if mesh is not None:
            uniforms.write_model(self._model, world_from_model)
            render_pass.set_pipeline(stage.pipelines.get(pipelines.MIRROR, output))
            render_pass.set_bind_group(2, self._model.group)
            stage.buffers(mesh).draw(render_pass)

        # The sky second: one triangle that covers the screen.
        if shows_sky:
            render_pass.set_pipeline(stage.pipelines.get(pipelines.SKY, output))
            render_pass.draw(3)

        render_pass.end()
