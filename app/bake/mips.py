"""Mip chains, and reading cube maps back."""

import wgpu

from ..arrays import Pixels
from ..gpu.commands import Commands
from ..gpu.passes import Image, bind, fill_image, image_pipeline, load_shader
from ..gpu.readback import Readback
from ..gpu.textures import create_texture, cube_view, layer_view, linear_sampler


class MipChain:
    """Reusable passes that fill each mip level of a cube map or 2D texture from the one above."""

    def __init__(self, device: wgpu.GPUDevice, texture: wgpu.GPUTexture) -> None:
        self._steps = []
        sampler = linear_sampler(device)
        for level in range(1, texture.mip_level_count):
            if texture.depth_or_array_layers == 6:
                # Read by direction: OpenGL gives zeros for a 2D view of one face.
                source = cube_view(texture, level - 1)
                is_odd = (texture.width >> (level - 1)) % 2
                shader = "bake/cube_odd_mip" if is_odd else "bake/cube_copy"
            else:
                source, shader = layer_view(texture, 0, level - 1), "bake/flat_mip"
            pipeline = image_pipeline(device, load_shader(device, shader), texture.format)
            group = bind(device, "mip source", pipeline.get_bind_group_layout(0), source, sampler)
            for face in range(texture.depth_or_array_layers):
                self._steps.append((pipeline, group, Image(texture, face, level)))

    def encode(self, commands: Commands) -> None:
        for step in self._steps:
            fill_image(commands, *step)


def generate_mips(device: wgpu.GPUDevice, texture: wgpu.GPUTexture) -> None:
    commands = Commands(device, "mips")
    MipChain(device, texture).encode(commands)
    commands.submit()


def read_cube(device: wgpu.GPUDevice, cube: wgpu.GPUTexture, level: int = 0) -> tuple[Pixels, ...]:
    """Return the six faces of one mip level.

    Each is drawn to a 2D texture first, because OpenGL cannot copy from a cube map.
    """
    size = max(cube.width >> level, 1)
    flat = create_texture(device, "face", (size, size, 1), cube.format)
    readback = Readback(device, flat)
    pipeline = image_pipeline(device, load_shader(device, "bake/cube_copy"), cube.format)
    nearest = device.create_sampler(label="nearest")
    group = bind(device, "cube", pipeline.get_bind_group_layout(0), cube_view(cube, level), nearest)
    faces, commands = [], Commands(device, "read a face")
    for face in range(6):
        fill_image(commands, pipeline, group, Image(flat, face))
        commands.submit()
        faces.append(readback.read())
    return tuple(faces)
