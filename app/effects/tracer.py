"""A path tracer that can be stopped and shown after any sample. See shaders/trace/path.wgsl."""

import wgpu

from .. import bind_groups, uniforms
from ..bake.prefilter import small_faces
from ..bake.sky_textures import SkyTextures, sky_textures
from ..base.caching import kept_with_argument
from ..base.progress import progress
from ..bind_groups import Layout, create_group, texture, uniform
from ..gpu.commands import Commands, overlap
from ..gpu.passes import cleared
from ..gpu.textures import HALF, create_texture
from ..gpu.uniform_block import UniformBlock, UniformBuffer
from ..pipelines import Output, Recipe
from ..scene.camera import Camera
from ..scene.objects import arrange
from ..scene.room import Room
from ..scene.scene import Scene
from ..scene.sky_cells import SkyCells
from ..stage import Stage
from . import lighting
from .backdrop import GROUNDED, Backdrop
from .materials import BVH, STORAGE, bvh_group, taps_through
from .painter import BLACK, Draw, Frame, Look, Painter
from .projected_ground import ProjectedGround
from .slots import MATERIAL, write_material

TRACED_SKY = UniformBlock(
    "TracedSky",
    open_ground_light="vec3f",
    has_ground="f32",
    added_sun="vec3f",
    sun_radius="f32",
    to_sun="vec3f",
    cells_across="f32",
)

_SUMS = {"visibility": wgpu.ShaderStage.FRAGMENT, "buffer": {"type": "storage"}}
_UNIFORMS = [uniform(block) for block in (uniforms.MODEL, MATERIAL, TRACED_SKY)]
_PATHS = Layout("paths", [*_UNIFORMS, STORAGE, texture("2d"), _SUMS])
_PICTURE = Layout("traced picture", [STORAGE, texture("2d")])

_SUM_BYTES = 32  # `Sum` in shaders/trace/sums.wgsl
_SUMS_PER_BUFFER = 2**21  # well within the 128 MB that every adapter can bind
# A render pass needs a target, though the shader writes only to the buffers of sums.
_NO_COLOR = "r8unorm"


class Tracer:
    """Averages the samples of one path-traced picture. Make a new one when anything changes."""

    def __init__(self, stage: Stage, scene: Scene, size: tuple[int, int], time_s: float) -> None:
        self.samples_done = 0  # counts recorded samples, which the caller still has to submit
        self._stage, self._scene, self._size, self._time_s = stage, scene, size, time_s
        device, (width, height) = stage.device, size
        self._sky = sky_textures(device, scene.sky).full_range
        self._painter = Painter(stage)
        self._ground = ProjectedGround(stage, shadow_size=1)  # tracing needs no shadow map
        self._backdrop = Backdrop(device, self._ground)
        self._behind = create_texture(device, "backdrop", (*size, 1), HALF).create_view()
        frame = self._frame(Commands(device, "trace"))
        self._backdrop.prepare(frame)
        self._ground.prepare(frame, [])

        (placed,) = arrange(scene, time_s)
        material, self._taps_per_path = placed.material.as_traced(), taps_through(placed.mesh)
        model, surface = UniformBuffer(device, uniforms.MODEL), UniformBuffer(device, MATERIAL)
        uniforms.write_model(model, scene.turn @ placed.world_from_model)
        write_material(surface, material)
        light = (*_sky_buffers(self._sky, scene.has_ground, scene.box), lighting.split_sum(device))
        self._groups = {
            bind_groups.SKY: bind_groups.sky_group(self._sky),
            GROUNDED: self._backdrop.grounded_group,
            BVH: bvh_group(device, placed.mesh),
        }
        variants = (("scatter", material.name), ("projection", scene.projection))
        self._recipe = Recipe("trace/path", (_PATHS, *self._groups), variants=variants)

        rows = min(_SUMS_PER_BUFFER // width, height)
        self._parts = []
        for top in range(0, height, rows):
            sums = device.create_buffer(
                label="sums", size=width * rows * _SUM_BYTES, usage="STORAGE"
            )
            adding = create_group(device, _PATHS, model.buffer, surface.buffer, *light, sums)
            showing = create_group(device, _PICTURE, sums, self._behind)
            self._parts.append(((0, top, width, rows), adding, showing))

    def record_samples(self, commands: Commands, count: int) -> None:
        """Follow `count` more paths from each pixel."""
        pipeline = self._stage.pipelines.get(self._recipe, Output(_NO_COLOR, None))
        target = cleared(self._stage.attachment("paths", self._size, _NO_COLOR))
        for _ in range(count):
            for render_pass, band in commands.render_passes(
                "paths", self._size, target, taps_per_pixel=self._taps_per_path
            ):
                render_pass.set_pipeline(pipeline)
                for index, group in enumerate(self._groups.values(), start=1):
                    render_pass.set_bind_group(index, group)
                for area, adding, _ in self._parts:
                    if (shared := overlap(area, band))[3]:
                        render_pass.set_bind_group(0, adding)
                        render_pass.set_scissor_rect(*shared)
                        render_pass.draw(3)
        self.samples_done += count

    def record_picture(self, commands: Commands, target_view: wgpu.GPUTextureView) -> None:
        """Show the average so far, in a target of the tracer's size."""
        frame, scene = self._frame(commands), self._scene
        camera = frame.camera
        if scene.projection != "perspective":
            # A fisheye's field of view, say, has no perspective matrix, so use the default one.
            camera = Camera(camera.world_from_view)
        matrices = (camera.view_from_world, camera.clip_from_view)
        self._painter.start_frame()
        # The sky is drawn as in a live frame, so that every option for it still holds.
        sky = [] if scene.no_sky else [self._backdrop.sky(frame)]
        self._painter.paint(frame, self._behind, matrices, Look(), sky, BLACK)

        groups, variants = (bind_groups.VIEW, _PICTURE, GROUNDED), self._recipe.variants[1:]
        recipe = Recipe("trace/picture", groups, variants=variants)
        draws = [
            Draw(recipe, (showing, self._backdrop.grounded_group), area=area)
            for area, _, showing in self._parts
        ]
        if scene.projection == "perspective":
            draws += self._backdrop.wire_mesh(frame)
        draws += self._backdrop.overlays(frame)
        look = Look(1, scene.tonemap, scene.exposure)
        self._painter.paint(frame, target_view, matrices, look, draws, BLACK)

    def _frame(self, commands: Commands) -> Frame:
        return Frame.of(self._stage.device, commands, self._scene, self._time_s, self._size)


def record_traced_frame(
    stage: Stage, commands: Commands, target: wgpu.GPUTextureView, scene: Scene, time_s: float
) -> None:
    """Trace all of the scene's samples now, and record the pass that shows their average."""
    tracer, count = Tracer(stage, scene, target.size[:2], time_s), scene.trace or 0
    with progress(count, "tracing") as advance:
        for _ in range(count):
            # Wait for each small step. Otherwise minutes of GPU work would queue up, which Ctrl-C
            # cannot stop. Also, on OpenGL wgpu aborts if a single wait takes two seconds.
            sample = Commands(stage.device, "trace", in_steps=True)
            tracer.record_samples(sample, 1)
            for _ in sample.steps():
                pass
            advance()
    tracer.record_picture(commands, target)


@kept_with_argument
def _kept_buffers(_: SkyTextures) -> dict[object, tuple[wgpu.GPUBuffer, wgpu.GPUBuffer]]:
    return {}


def _sky_buffers(
    sky: SkyTextures, has_ground: bool, room: Room | None
) -> tuple[wgpu.GPUBuffer, wgpu.GPUBuffer]:
    """Return the buffers bound as `sky` and `cells` in shaders/trace/sky.wgsl."""
    kept, daylight = _kept_buffers(sky), sky.daylight
    if (key := (has_ground, room)) not in kept:
        kept.clear()
        cells = SkyCells(small_faces(sky.device, sky.cube, 256), daylight, has_ground, room)
        about = UniformBuffer(sky.device, TRACED_SKY)
        about.write(
            open_ground_light=cells.open_ground_light,
            has_ground=has_ground,
            added_sun=daylight.added_sun * (room is None),
            sun_radius=daylight.sun_radius_rad,
            to_sun=daylight.to_sun,
            cells_across=cells.size,
        )
        table = sky.device.create_buffer_with_data(
            label="sky cells", data=cells.sampling_table(), usage="STORAGE"
        )
        kept[key] = (about.buffer, table)
    return kept[key]
