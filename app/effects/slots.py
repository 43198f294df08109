"""Bind group 2 of the materials: one object's transform, material and surroundings."""

from typing import Any

import numpy as np
import wgpu

from .. import uniforms
from ..arrays import Floats
from ..bind_groups import Layout, create_group, texture, uniform
from ..color import linear_from_srgb
from ..gpu.textures import HALF, create_texture, cube_view
from ..gpu.uniform_block import UniformBlock, UniformBuffer
from ..materials import MATERIAL_NUMBERS, MESH_BOUNCES, Material
from ..scene.ggx import mean_coat_share
from ..scene.pool import POOL_HALF_SIZE
from .projected_ground import GROUND_ENTRIES, ProjectedGround

MATERIAL = UniformBlock(
    "Material",
    color="vec3f",
    **dict.fromkeys(MATERIAL_NUMBERS, "f32"),
    neighbour_distance="f32",
    time_s="f32",
    half_size="vec2f",
    mean_coat_share="f32",
    added_sun="f32",
    is_supersampled="f32",
    mesh_bounces="f32",
)
FLOOR = UniformBlock(
    "Floor",
    sun_light="vec3f",
    height="f32",
    sky_light="vec3f",
    radius="f32",
    to_sun="vec3f",
    tile_axis="vec2f",
)

OBJECT = Layout(
    "object",
    [
        uniform(uniforms.MODEL),
        uniform(MATERIAL),
        texture("cube"),  # A cube map of the other objects, for reflections
        uniform(FLOOR),
        texture("2d"),  # the shadows on the floor
        texture("2d"),  # the ground's mirror image
        *GROUND_ENTRIES,
    ],
)


class Slot:
    def __init__(self, device: wgpu.GPUDevice, shared: "SharedResources", **textures: Any) -> None:
        """Make the bind group. `textures` may give `neighbours`, `shadows` or `mirror_image`."""
        self._model = UniformBuffer(device, uniforms.MODEL)
        self._material = UniformBuffer(device, MATERIAL)
        self.group = create_group(
            device,
            OBJECT,
            self._model.buffer,
            self._material.buffer,
            textures.get("neighbours", shared.blank_cube),
            shared.floor.buffer,
            textures.get("shadows", shared.shadows),
            textures.get("mirror_image", shared.blank),
            *shared.ground.resources,
        )

    def write(
        self,
        pose: Floats,
        material: Material,
        neighbour_distance: float = 0,
        time_s: float = 0,
        is_supersampled: bool = False,
    ) -> None:
        uniforms.write_model(self._model, pose)
        write_material(self._material, material, neighbour_distance, time_s, is_supersampled)


def write_material(
    buffer: UniformBuffer,
    material: Material,
    neighbour_distance: float = 0,
    time_s: float = 0,
    is_supersampled: bool = False,
) -> None:
    buffer.write(
        color=linear_from_srgb(np.array(material.color)),
        **{name: getattr(material, name) for name in MATERIAL_NUMBERS},
        neighbour_distance=neighbour_distance,
        time_s=time_s,
        half_size=POOL_HALF_SIZE,
        mean_coat_share=mean_coat_share(material.roughness) if material.kind.has_coat else 0,
        added_sun=material.gets_added_sun,
        is_supersampled=is_supersampled,
        mesh_bounces=MESH_BOUNCES,
    )


class SharedResources:
    """The buffers and textures that all slots share."""

    def __init__(self, device: wgpu.GPUDevice, ground: ProjectedGround) -> None:
        self.ground = ground
        self.floor = UniformBuffer(device, FLOOR)
        self.shadows = create_texture(device, "shadows", (384, 384, 1), HALF, 2).create_view()
        self.blank = create_texture(device, "blank", (1, 1, 1), HALF).create_view()
        self.blank_cube = cube_view(create_texture(device, "blank cube", (1, 1, 6), HALF))
