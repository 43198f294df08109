"""Which shader and which resources each material is drawn with."""

import math
from weakref import WeakKeyDictionary

import numpy as np
import wgpu

from .. import bind_groups
from ..arrays import Floats
from ..bake.sky_textures import SkyTextures
from ..base.caching import kept_with_argument
from ..base.errors import SkyError
from ..base.spelling import spelled
from ..bind_groups import Layout
from ..gpu.commands import TAPS_PER_PIXEL
from ..materials import MESH_BOUNCES
from ..pipelines import Recipe
from ..scene import meshes
from ..scene.bvh import build_bvh
from ..scene.meshes import Mesh
from ..scene.objects import Placed
from . import lighting
from .painter import Draw
from .slots import OBJECT, Slot

STORAGE = {"visibility": wgpu.ShaderStage.FRAGMENT, "buffer": {"type": "read-only-storage"}}
BVH = Layout("BVH", [STORAGE] * 3)
_RAYS_PER_PATH = 2 * MESH_BOUNCES  # each bounce may send a second ray back into the mesh

_TREES: WeakKeyDictionary[Mesh, dict[wgpu.GPUDevice, wgpu.GPUBindGroup]] = WeakKeyDictionary()


class Materials:
    def __init__(self, device: wgpu.GPUDevice) -> None:
        self._device = device

    def draw(self, sky: SkyTextures, placed: Placed, slot: Slot, surroundings: str) -> Draw:
        """Return one object's draw. `surroundings` names a file in shaders/scenes/surroundings/."""
        material, mesh = placed.material, placed.mesh
        variants = {"surroundings": surroundings, **material.variants}
        groups = {bind_groups.SKY: bind_groups.sky_group(sky), OBJECT: slot.group}
        if material.kind.refracts:
            variants["solid"] = _solid(mesh) if material.is_solid else "skin"
            if variants["solid"] == "mesh":
                groups[BVH] = bvh_group(self._device, mesh)
        elif material.needs_prefiltered_sky:
            groups[lighting.ROUGH] = lighting.rough_group(sky)
        elif material.kind.is_lit:
            groups[lighting.POLISHED] = lighting.polished_group(sky)

        recipe = Recipe(
            f"materials/{material.name}",
            (bind_groups.VIEW, *groups),
            attributes=2,
            depth_compare="less",
            depth_write=True,
            cull="back" if mesh.is_closed else "none",
            variants=tuple(variants.items()),
        )
        taps = taps_through(mesh) if BVH in groups else TAPS_PER_PIXEL
        taps *= material.rays_per_pixel
        return Draw(recipe, tuple(groups.values()), mesh, taps_per_pixel=taps)


def taps_through(mesh: Mesh) -> int:
    """Estimate the cost of following one path of light through a mesh: see gpu/commands.py."""
    # The box and triangle tests for one ray, fitted to counts on tori of 120 to 120,000 triangles.
    tests_per_ray = max(math.log2(len(mesh.triangles)) ** 2 / 2, 50)
    return round(_RAYS_PER_PATH * tests_per_ray)


def bvh_group(device: wgpu.GPUDevice, mesh: Mesh) -> wgpu.GPUBindGroup:
    trees = _TREES.setdefault(mesh, {})
    if device not in trees:
        arrays = bvh_arrays(mesh)
        if arrays[-1].nbytes > device.limits["max-storage-buffer-binding-size"]:
            raise SkyError(
                f"{mesh.name}: {len(mesh.triangles)} triangles are more than this adapter can "
                f"trace; simplify the mesh, or use {spelled('surfaces', 1)} "
                f"without {spelled('trace')}"
            )
        buffers = [
            device.create_buffer_with_data(label="BVH", data=array, usage="STORAGE")
            for array in arrays
        ]
        trees[device] = bind_groups.create_group(device, BVH, *buffers)
    return trees[device]


@kept_with_argument
def bvh_arrays(mesh: Mesh) -> list[Floats]:
    """Return the BVH's boxes, triangle corners and normals, each vec3f padded to 16 bytes."""
    boxes, order = build_bvh(mesh.positions[mesh.triangles])
    corners = mesh.triangles[order]
    return [
        np.pad(vectors.astype(np.float32), ((0, 0), (0, 0), (0, 1)))
        for vectors in (boxes, mesh.positions[corners], mesh.normals[corners])
    ]


def _solid(mesh: Mesh) -> str:
    """Name the shader that finds where a ray leaves this mesh, in shaders/materials/solid/.

    A cube and a sphere have formulas, which are much faster than a BVH.
    """
    return "cube" if mesh is meshes.cube() else "sphere" if mesh is meshes.sphere() else "mesh"
