"""Every way to draw the sky, and the overlays that explain it."""

import math
from dataclasses import replace
from functools import cache

import wgpu

from .. import bind_groups, pipelines
from ..bake.sky_textures import SkyTextures
from ..base.caching import kept_with_argument
from ..bind_groups import SAMPLER, Layout, UniformGroup, create_group, texture, uniform
from ..gpu.textures import cube_view, linear_sampler, nearest_sampler
from ..gpu.uniform_block import UniformBlock, UniformBuffer
from ..pipelines import Recipe
from ..scene import meshes
from ..scene.camera import NEAR
from ..scene.meshes import Mesh
from ..scene.projections import half_height
from ..scene.scene import Scene
from ..scene.sharpness import needs_closeup
from . import lighting
from .closeup import CLOSEUP_LAYOUT, Closeup
from .painter import OVER, Draw, Frame
from .projected_ground import GROUND_ENTRIES, ProjectedGround

LENS = UniformBlock(
    "Lens",
    world_from_view="mat4x4f",
    turn="mat4x4f",
    minimap_px="vec4f",
    half_size="vec2f",
    size_px="vec2f",
)
BLUR = UniformBlock("Blur", roughness="f32")

PANORAMA = Layout("panorama", [texture("2d"), SAMPLER])
SCREEN = Layout("lens", [uniform(LENS), uniform(BLUR)])
GROUNDED = Layout("lens and ground", [*SCREEN.entries, *GROUND_ENTRIES])


class Backdrop:
    def __init__(self, device: wgpu.GPUDevice, ground: ProjectedGround) -> None:
        self._blur = UniformBuffer(device, BLUR)
        self._lens = UniformGroup(device, SCREEN, LENS, self._blur.buffer)
        resources = (self._lens.buffer, self._blur.buffer, *ground.resources)
        self.grounded_group = create_group(device, GROUNDED, *resources)
        self._closeup = Closeup(device)

    def forget(self) -> None:
        self._closeup.forget()

    def prepare(self, frame: Frame) -> None:
        camera = frame.camera
        self._blur.write(roughness=frame.scene.sky_blur)
        self._lens.write(
            world_from_view=camera.world_from_view,
            turn=frame.scene.turn,
            minimap_px=minimap_area(frame.size),
            half_size=(half_height(camera) * camera.aspect, half_height(camera)),
            size_px=frame.size,
        )

    def sky(self, frame: Frame) -> Draw:
        scene = frame.scene
        variants = {"projection": scene.projection}
        sky = background_textures(frame.sky, scene)
        is_nearest = scene.filter == "nearest" and not scene.sky_blur
        if needs_closeup(scene, frame.size):
            variants["sky_lookup"] = "closeup"
            groups = {CLOSEUP_LAYOUT: self._closeup.prepare(frame)}
        elif reads_a_panorama(sky, scene):
            variants["sky_lookup"] = "equirect"
            groups = {PANORAMA: (_hard_panorama_group if is_nearest else _panorama_group)(sky)}
        else:
            groups = {
                bind_groups.SKY: (_hard_cube_group if is_nearest else bind_groups.sky_group)(sky)
            }
        if sky.has_alpha:
            variants["sky_lookup"] = "checkerboard"
        if is_nearest:
            # The "by_hand" filter would blend across the faces' edges.
            variants["cube_filter"] = "hardware"
        groups[GROUNDED] = self.grounded_group
        if scene.sky_blur:
            variants["sky_lookup"] = "blurred"
            groups[lighting.ROUGH] = lighting.rough_group(frame.sky)

        recipe, mesh = pipelines.SKY, None
        if scene.has_ground:
            recipe = replace(recipe, shader="skies/technique/grounded")
        elif scene.projection != "perspective":
            recipe = replace(recipe, shader="skies/technique/projected")
        elif scene.technique != "triangle":
            # Draw the box at its true depth only where that is safe. Drawn last, it would hide
            # anything beyond it; with a very wide view, the near plane's corners would clip it.
            reach = NEAR * half_height(frame.camera) * math.hypot(1, frame.camera.aspect)
            is_near = scene.technique == "box" and scene.sky_order == "first" and reach < 3
            shader = "skies/technique/box" if is_near else "skies/technique/far_mesh"
            recipe = replace(recipe, shader=shader, attributes=1, cull="front")
            mesh = _sky_mesh(scene.technique)
        recipe = replace(recipe, groups=(bind_groups.VIEW, *groups), variants=(*variants.items(),))
        return Draw(recipe, tuple(groups.values()), mesh)

    def wire_mesh(self, frame: Frame) -> list[Draw]:
        if not frame.scene.wireframe or frame.scene.technique == "triangle" or frame.scene.box:
            return []
        recipe = Recipe("overlays/wireframe", (bind_groups.VIEW,), attributes=1, blend=OVER)
        return [Draw(recipe, (), _wire_mesh(frame.scene.technique))]

    def overlays(self, frame: Frame) -> list[Draw]:
        scene = frame.scene
        wanted = {
            "triangle": scene.wireframe and scene.technique == "triangle" and not scene.box,
            "room": scene.wireframe and scene.box is not None,
            "grid": scene.grid,
            "minimap": scene.minimap,
        }
        return [
            self.overlay(frame, name, bind_groups.sky_group(frame.sky))
            for name, is_wanted in wanted.items()
            if is_wanted
        ]

    def overlay(self, frame: Frame, name: str, cube_group: wgpu.GPUBindGroup) -> Draw:
        layout, group = (
            (GROUNDED, self.grounded_group) if name == "room" else (SCREEN, self._lens.group)
        )
        recipe = Recipe(
            f"overlays/{name}",
            (bind_groups.VIEW, bind_groups.SKY, layout),
            blend=OVER,
            variants=(("projection", frame.scene.projection),),
        )
        area = minimap_area(frame.size) if name == "minimap" else None
        return Draw(recipe, (cube_group, group), area=area)


def background_textures(sky: SkyTextures, scene: Scene) -> SkyTextures:
    if scene.sky_blur:
        return sky
    return sky.as_background(scene.sky, scene.filter == "nearest", scene.checkerboard)


def reads_a_panorama(background: SkyTextures, scene: Scene) -> bool:
    """Tell whether to sample a panorama directly, instead of the cube map.

    The nearest filter does so too, so that the pixels on screen are the file's own.
    """
    wants_one = scene.sampling == "equirect" or (scene.filter == "nearest" and bool(scene.sky.lens))
    return wants_one and not scene.sky_blur and not background.has_alpha


def minimap_area(frame_size: tuple[int, int]) -> tuple[int, int, int, int]:
    """Return the minimap's x, y, width and height in pixels, at the frame's bottom right."""
    width, height = frame_size
    margin = min(width, height) // 40
    map_height = max(min(width // 6, height // 3), 1)
    map_width = min(2 * map_height, width)
    return width - margin - map_width, height - margin - map_height, map_width, map_height


@kept_with_argument
def _panorama_group(sky: SkyTextures) -> wgpu.GPUBindGroup:
    sampler = linear_sampler(sky.device, u="repeat", v="clamp")
    return create_group(sky.device, PANORAMA, sky.panorama.create_view(), sampler)


@kept_with_argument
def _hard_panorama_group(sky: SkyTextures) -> wgpu.GPUBindGroup:
    resources = sky.panorama.create_view(), nearest_sampler(sky.device)
    return create_group(sky.device, PANORAMA, *resources)


@kept_with_argument
def _hard_cube_group(sky: SkyTextures) -> wgpu.GPUBindGroup:
    resources = cube_view(sky.cube), nearest_sampler(sky.device)
    return create_group(sky.device, bind_groups.SKY, *resources)


def _sky_mesh(technique: str) -> Mesh:
    return meshes.cube() if technique == "box" else meshes.sphere(slices=32, stacks=16)


@cache
def _wire_mesh(technique: str) -> Mesh:
    return meshes.unshared(_sky_mesh(technique))
