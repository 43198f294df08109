"""The sky projected onto a plane or a room's walls, and a model's shadow on the ground."""

from collections.abc import Callable
from functools import lru_cache, partial
from weakref import ref

import numpy as np

from .. import uniforms
from ..arrays import Floats
from ..bake.mips import MipChain
from ..bake.prefilter import small_faces
from ..bake.sky_textures import SkyTextures
from ..base.caching import kept_with_argument
from ..bind_groups import SAMPLER, Layout, UniformGroup, texture, uniform
from ..gpu.commands import TAPS_PER_TRIANGLE
from ..gpu.passes import cleared
from ..gpu.textures import HALF, create_texture, full_mip_count, layer_view, linear_sampler
from ..gpu.uniform_block import UniformBlock, UniformBuffer
from ..pipelines import Output, Recipe
from ..scene import meshes
from ..scene.daylight import Daylight
from ..scene.meshes import Mesh
from ..scene.objects import Placed
from ..scene.room import Room
from ..scene.scene import GROUND_Y
from ..scene.sky_cells import SkyCells
from ..stage import Stage
from .painter import ADD, CLEAR, Frame

_LIGHT_COUNT = 256
_LIGHTS_PER_PASS = 16

GROUND = UniformBlock(
    "ProjectedGround",
    mean_color="vec3f",
    y="f32",
    shadow_centre="vec2f",
    shadow_radius="f32",  # 0 if there is no shadow
    shot_height="f32",  # of the camera that took the sky, above the ground
    room_size="vec3f",  # 0 if there is no room
    room_x="vec2f",  # its x axis, as x and z in the sky's space
)
SHADOW_LIGHTS = UniformBlock(
    "ShadowLights",
    directions=f"array<vec4f, {_LIGHT_COUNT}>",
    shares=f"array<vec4f, {_LIGHT_COUNT}>",
)

GROUND_ENTRIES = [uniform(GROUND), texture("2d"), SAMPLER]
_CASTER = Layout("caster", [uniform(uniforms.MODEL), uniform(GROUND), uniform(SHADOW_LIGHTS)])
_SHADOW = Recipe(
    "scenes/projected_ground/cast",
    (_CASTER,),
    attributes=1,
    depth_compare="less",
    depth_write=True,
    blend=ADD,
)


class ProjectedGround:
    def __init__(self, stage: Stage, shadow_size: int = 1024) -> None:
        self._stage, device = stage, stage.device
        self._ground = UniformBuffer(device, GROUND)
        self._lights = UniformBuffer(device, SHADOW_LIGHTS)
        others = (self._ground.buffer, self._lights.buffer)
        self._caster = UniformGroup(device, _CASTER, uniforms.MODEL, *others)
        size = (shadow_size, shadow_size, 1)
        self._shadow = create_texture(device, "shadow", size, HALF, full_mip_count(shadow_size))
        self.resources = (self._ground.buffer, self._shadow.create_view(), linear_sampler(device))
        self._shadowed: object = None

    def prepare(self, frame: Frame, objects: list[Placed]) -> None:
        """Write the ground's uniforms, and redraw the model's shadow if anything has changed."""
        scene = frame.scene
        if not scene.has_ground:
            return
        daylight, room = frame.sky.daylight, scene.box
        # Make the shadow map cover the shadow of a model two units tall. The sun's height is
        # clamped, as a low sun's shadow would be endless.
        middle = -daylight.to_sun[::2] / max(daylight.to_sun[1], 0.15) * (room is None)
        self._ground.write(
            mean_color=daylight.sky_light(np.array([0.0, -1.0, 0.0])),
            y=GROUND_Y,
            shadow_centre=0.7 * middle,
            shadow_radius=6 + 1.4 * np.hypot(*middle) if objects else 0,
            shot_height=room.shot_height if room else scene.ground or 0,
            room_size=room.size if room else (0, 0, 0),
            room_x=scene.turn[:3:2, 0],
        )
        state = (
            scene.mesh,
            ref(frame.sky.lighting),
            scene.sky_rotation,
            room,
            self._stage.pipelines,
        )
        if objects and state != self._shadowed:
            self._draw_shadow(frame, objects[0])
            self._shadowed = state

    def forget(self) -> None:
        """Discard the cached shadow, as the passes that draw it were never run."""
        self._shadowed = None

    def _draw_shadow(self, frame: Frame, placed: Placed) -> None:
        directions, shares = _shadow_lights(frame.sky.lighting)(frame.scene.box)
        padding = ((0, _LIGHT_COUNT - len(shares)), (0, 1))
        self._lights.write(directions=np.pad(directions, padding), shares=np.pad(shares, padding))
        uniforms.write_model(self._caster, frame.scene.turn @ placed.world_from_model)
        mesh, color = _outline(placed.mesh), cleared(layer_view(self._shadow, 0, 0), CLEAR)
        taps = _LIGHTS_PER_PASS * (len(mesh.triangles) * TAPS_PER_TRIANGLE + 2**17)
        for first in range(0, len(shares), _LIGHTS_PER_PASS):
            render_pass = frame.commands.encoder(taps).begin_render_pass(
                label="shadow",
                color_attachments=[color | {"load_op": "load" if first else "clear"}],
                depth_stencil_attachment=self._stage.cleared_depth(
                    self._shadow.size[:2], label="shadow"
                ),
            )
            render_pass.set_pipeline(self._stage.pipelines.get(_SHADOW, Output(HALF)))
            render_pass.set_bind_group(0, self._caster.group)
            count = min(_LIGHTS_PER_PASS, len(shares) - first)
            self._stage.buffers(mesh).draw(render_pass, count, first)
            render_pass.end()
        MipChain(self._stage.device, self._shadow).encode(frame.commands)


@kept_with_argument
def _shadow_lights(sky: SkyTextures) -> Callable[[Room | None], tuple[Floats, Floats]]:
    """Return a function that finds the lights for a room, or for None, and caches its result."""
    faces = small_faces(sky.device, sky.cube, 160)
    return lru_cache(maxsize=1)(partial(_lights_of, faces, sky.daylight))


def _lights_of(faces: Floats, daylight: Daylight, room: Room | None) -> tuple[Floats, Floats]:
    cells = SkyCells(faces, daylight, has_ground=True, room=room)
    directions, shares = cells.shadow_lights(_LIGHT_COUNT)
    # The shares are summed in a half-float texture. Multiples of 1/2048 add up exactly there,
    # whereas other values would gather hundreds of rounding errors.
    running = np.round(np.cumsum(shares, axis=0) * 2048) / 2048
    return directions, np.diff(running, axis=0, prepend=0)


@kept_with_argument
def _coarse(mesh: Mesh) -> Mesh:
    return meshes.coarse(mesh, cells=48)


def _outline(mesh: Mesh) -> Mesh:
    return _coarse(mesh) if len(mesh.triangles) > 16_000 else mesh
