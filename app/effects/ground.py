"""The polished floor and the water: planes that mirror whatever stands above them."""

from weakref import ref

import numpy as np
import wgpu

from .. import bind_groups
from ..bake.mips import MipChain
from ..base.caching import kept_with_argument
from ..gpu.commands import TAPS_PER_SUBMIT
from ..gpu.passes import cleared
from ..gpu.textures import HALF, layer_view
from ..materials import Material
from ..options.picture import IORS
from ..pipelines import Output, Recipe
from ..scene import meshes
from ..scene.camera import Camera
from ..scene.matrices import scaling, translation
from ..scene.objects import FLOOR_HEIGHT, FLOOR_RADIUS, GROUND_HEIGHTS, Placed
from . import lighting
from .painter import ADD, CLEAR, OVER, Draw, Frame, Look, Painter
from .slots import OBJECT, SharedResources, Slot

_GROUPS = (bind_groups.VIEW, bind_groups.SKY, OBJECT, lighting.POLISHED)
FLOOR = Recipe(
    "scenes/ground/floor",
    _GROUPS,
    attributes=2,
    depth_compare="less",
    depth_write=True,
    cull="back",
    variants=(("surroundings", "none"),),
)
WATER = Recipe(
    "scenes/ground/water",
    _GROUPS,
    attributes=1,
    depth_compare="less",
    depth_write=True,
    cull="back",
)
RIM_SHADOW = Recipe(
    "scenes/ground/rim_shadow", _GROUPS, attributes=1, depth_compare="less", cull="back", blend=OVER
)
SHADOWS = Recipe("scenes/ground/shadows", (OBJECT,), attributes=1, cull="back", blend=ADD)
_SHADOW_LIGHTS = 128  # SUN_LIGHTS + SKY_LIGHTS in the shader

_coarse = kept_with_argument(meshes.coarse)


class Ground:
    def __init__(self, painter: Painter, shared: SharedResources) -> None:
        self._painter, self._shared, self._stage = painter, shared, painter.stage
        self._mirror_image: wgpu.GPUTextureView | None = None
        self._shadow_target = layer_view(shared.shadows.texture, 0, 0)
        self._shadow_mips = MipChain(self._stage.device, shared.shadows.texture)
        self._casters: list[Slot] = []
        self._shadowed: object = None

    def prepare(self, frame: Frame, objects: list[Placed]) -> None:
        """Light the floor and draw its shadows, unless nothing has changed."""
        state = (objects, ref(frame.sky.lighting), frame.scene.sky_rotation, self._stage.pipelines)
        if frame.scene.setting != "row" or state == self._shadowed:
            return
        daylight = frame.sky.daylight
        self._shared.floor.write(
            sun_light=daylight.sun * max(daylight.to_sun[1], 0),
            sky_light=daylight.sky_light(np.array([0.0, 1.0, 0.0])),
            to_sun=daylight.to_sun,
            height=FLOOR_HEIGHT,
            radius=FLOOR_RADIUS,
            tile_axis=(frame.scene.turn @ (0.7, 0, 0.7, 0))[::2],
        )
        self._draw_shadows(frame, objects)
        self._shadowed = state

    def forget(self) -> None:
        """Discard the cached shadows, as the passes that draw them were never run."""
        self._shadowed = None

    def draws(
        self, frame: Frame, camera: Camera, size: tuple[int, int], models: list[Draw]
    ) -> list[Draw]:
        """Render the mirror image of `models`, and return the ground's draws for `camera`."""
        if frame.scene.setting not in GROUND_HEIGHTS:
            return []
        is_floor = frame.scene.setting == "row"
        height = GROUND_HEIGHTS[frame.scene.setting]
        # The floor's reflection is faint, so half as many pixels each way will do.
        slot = self._slot_for(((size[0] + 1) // 2, (size[1] + 1) // 2) if is_floor else size)
        mirrored = translation((0, 2 * height, 0)) @ scaling(1, -1, 1)
        matrices = (camera.view_from_world @ mirrored, scaling(-1, 1, 1) @ camera.clip_from_view)
        look = Look(frame.scene.msaa if is_floor else 1)  # ripples hide jagged edges
        self._painter.paint(frame, self._mirror_image, matrices, look, models, label="mirror")

        pose = frame.scene.turn @ translation((0, height, 0))
        groups = self._groups(frame)
        if is_floor:
            slot.write(pose @ scaling(FLOOR_RADIUS, 1, FLOOR_RADIUS), Material("floor"))
            return [Draw(FLOOR, groups, meshes.disc())]
        water = Material("water", ior=IORS["water"], gets_added_sun=not frame.scene.sky.hdr)
        slot.write(pose, water, time_s=frame.time_s)
        return [Draw(WATER, groups, meshes.plane(64))]

    def shadows_on_sky(self, frame: Frame) -> list[Draw]:
        """Return the draws that darken the ground which the sky shows. Call `draws` first."""
        if frame.scene.setting != "pool" or frame.scene.overdraw:
            return []
        return [Draw(RIM_SHADOW, self._groups(frame), meshes.plane())]

    def _groups(self, frame: Frame) -> tuple[wgpu.GPUBindGroup, ...]:
        sky = frame.sky
        return (bind_groups.sky_group(sky), self._slot.group, lighting.polished_group(sky))

    def _slot_for(self, size: tuple[int, int]) -> Slot:
        usage = "RENDER_ATTACHMENT|TEXTURE_BINDING"
        image = self._stage.attachment("mirror image", size, HALF, usage=usage)
        if image is not self._mirror_image:
            self._mirror_image = image
            self._slot = Slot(self._stage.device, self._shared, mirror_image=image)
        return self._slot

    def _draw_shadows(self, frame: Frame, objects: list[Placed]) -> None:
        while len(self._casters) < len(objects):
            self._casters.append(Slot(self._stage.device, self._shared, shadows=self._shared.blank))
        color = cleared(self._shadow_target, CLEAR)
        # One pass for each object keeps submits short. With no objects, one pass still runs, to
        # clear the old shadows.
        for index, placed in enumerate([*objects] or [None]):
            render_pass = frame.commands.encoder(TAPS_PER_SUBMIT // 16).begin_render_pass(
                label="shadows", color_attachments=[color | {"load_op": "load"} if index else color]
            )
            if placed:
                slot = self._casters[index]
                slot.write(frame.scene.turn @ placed.world_from_model, placed.material)
                render_pass.set_pipeline(self._stage.pipelines.get(SHADOWS, Output(HALF, None)))
                render_pass.set_bind_group(0, slot.group)
                self._stage.buffers(_coarse(placed.mesh)).draw(render_pass, _SHADOW_LIGHTS)
            render_pass.end()
        self._shadow_mips.encode(frame.commands)
