"""The frame for any scene beyond the tutorial's: which passes run, and in what order."""

import math

import wgpu

from .. import bind_groups
from ..gpu.commands import Commands
from ..gpu.textures import linear_sampler
from ..scene.camera import Camera
from ..scene.objects import arrange
from ..scene.projections import half_height
from ..scene.scene import Scene
from ..stage import Stage
from .backdrop import Backdrop
from .capture import Capture
from .ground import Ground
from .models import Models
from .painter import BLACK, Draw, Frame, Look, Painter
from .projected_ground import ProjectedGround
from .slots import SharedResources


class Compositor:
    def __init__(self, stage: Stage) -> None:
        self._device = stage.device
        self._projected_ground = ProjectedGround(stage)
        shared = SharedResources(stage.device, self._projected_ground)
        self._painter = Painter(stage)
        self._backdrop = Backdrop(stage.device, self._projected_ground)
        self._models = Models(self._painter, shared)
        self._ground = Ground(self._painter, shared)
        self._around_eye: Capture | None = None

    def record(
        self, commands: Commands, target: wgpu.GPUTextureView, scene: Scene, time_s: float
    ) -> None:
        try:
            self._compose(Frame.of(self._device, commands, scene, time_s, target.size[:2]), target)
        except BaseException:
            self.forget()
            raise

    def forget(self) -> None:
        """Discard cached shadows and reflections, as the passes that draw them were never run."""
        self._backdrop.forget()
        self._models.forget()
        self._ground.forget()
        self._projected_ground.forget()

    def _compose(self, frame: Frame, target: wgpu.GPUTextureView) -> None:
        scene, camera = frame.scene, frame.camera
        look = Look(scene.samples, scene.tonemap, scene.exposure)
        objects = arrange(scene, frame.time_s)
        self._painter.start_frame()
        self._backdrop.prepare(frame)
        self._ground.prepare(frame, objects)
        self._projected_ground.prepare(frame, objects)
        models = self._models.prepare(frame, objects)
        sky = [] if scene.no_sky else [self._backdrop.sky(frame)]
        if scene.overdraw:
            sky = [draw.counted("sky") for draw in sky]

        if scene.projection == "perspective":
            draws = self._world(frame, camera, frame.size, models, sky)
        else:
            draws = sky + self._captured_world(frame, look, models)
            look = Look(1, look.tonemap, look.exposure_stops)  # no edges here for MSAA to smooth
            # A fisheye's field of view, say, has no perspective matrix, so use the default one.
            camera = Camera(camera.world_from_view)
        draws += self._backdrop.overlays(frame)
        matrices = (camera.view_from_world, camera.clip_from_view)
        self._painter.paint(frame, target, matrices, look, draws, BLACK)

    def _world(
        self,
        frame: Frame,
        camera: Camera,
        size: tuple[int, int],
        models: list[Draw],
        sky: list[Draw],
    ) -> list[Draw]:
        """Return the draws for everything that one perspective camera sees, in order."""
        solid = models + self._ground.draws(frame, camera, size, models)
        if frame.scene.overdraw:
            solid = [draw.counted("model") for draw in solid]
        ordered = sky + solid if frame.scene.sky_order == "first" else solid + sky
        return ordered + self._ground.shadows_on_sky(frame) + self._backdrop.wire_mesh(frame)

    def _captured_world(self, frame: Frame, look: Look, models: list[Draw]) -> list[Draw]:
        """Draw all but the sky into a cube map around the eye, and return a draw that shows it.

        Meshes can only be rasterised in perspective, so other projections sample this cube map.
        """
        if not (models or frame.scene.setting != "alone" or self._backdrop.wire_mesh(frame)):
            return []
        wanted = frame.size[1] / half_height(frame.camera)  # a texel for each pixel at the centre
        size = min(max(2 ** math.ceil(math.log2(wanted)), 128), 1024)
        if self._around_eye is None or self._around_eye.size != size:
            self._around_eye = Capture(self._device, size, mip_count=3)
            resources = (self._around_eye.view, linear_sampler(self._device))
            self._eye_group = bind_groups.create_group(self._device, bind_groups.SKY, *resources)
        faces = self._around_eye.faces(frame.commands, frame.camera.eye, frame.camera.far)
        for camera, target in faces:
            draws = self._world(frame, camera, (size, size), models, sky=[])
            matrices = (camera.view_from_world, camera.clip_from_view)
            self._painter.paint(frame, target, matrices, look, draws, label="around the eye")
        return [self._backdrop.overlay(frame, "captured", self._eye_group)]
