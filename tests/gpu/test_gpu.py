"""Uniform blocks, the shader loader, and moving pixels."""

import numpy as np
import pytest

from wgpu_skybox.bake.mips import generate_mips, read_cube
from wgpu_skybox.base.errors import ShaderError, SkyError
from wgpu_skybox.gpu.device import get_device
from wgpu_skybox.gpu.passes import bind, compute_pipeline
from wgpu_skybox.gpu.readback import Readback
from wgpu_skybox.gpu.textures import HALF, SRGB8, create_texture, upload
from wgpu_skybox.gpu.uniform_block import UniformBlock, UniformBuffer
from wgpu_skybox.gpu.wgsl import ShaderFiles

AWKWARD = UniformBlock(
    "Awkward", a="f32", b="vec3f", c="f32", d="vec2f", m="mat4x4f", e="f32", v="array<vec4f, 2>"
)


def test_the_gpu_reads_what_python_packed(device, tmp_path):
    (tmp_path / "echo.wgsl").write_text("""// uses: Awkward
        @group(0) @binding(0) var<uniform> u: Awkward;
        @group(0) @binding(1) var<storage, read_write> seen: array<f32, 7>;
        @compute @workgroup_size(1) fn main() {
            seen = array(u.a, u.b.z, u.c, u.d.y, (u.m * vec4f(0, 0, 0, 1)).y, u.e, u.v[1].x);
        }""")
    uniforms = UniformBuffer(device, AWKWARD)
    matrix, vectors = np.arange(16).reshape(4, 4), np.arange(20, 28).reshape(2, 4)
    uniforms.write(a=1, b=(0, 0, 2), c=3, d=(0, 4), m=matrix, e=5, v=vectors)
    seen = device.create_buffer(size=28, usage="STORAGE|COPY_SRC")
    pipeline = compute_pipeline(device, ShaderFiles(tmp_path).join("echo"))
    encoder = device.create_command_encoder()
    compute = encoder.begin_compute_pass()
    compute.set_pipeline(pipeline)
    layout = pipeline.get_bind_group_layout(0)
    compute.set_bind_group(0, bind(device, "echo", layout, uniforms.buffer, seen))
    compute.dispatch_workgroups(1)
    compute.end()
    device.queue.submit([encoder.finish()])
    assert device.queue.read_buffer(seen).cast("f").tolist() == [1, 2, 3, 4, matrix[1, 3], 5, 24]


def test_a_forgotten_uniform_is_an_error():
    with pytest.raises(TypeError, match="Awkward takes"):
        AWKWARD.pack(a=1)


@pytest.mark.parametrize(
    "mistake", ["return 1 +;", "return unknown;", "return vec2f(x) * vec3f(x);"]
)
def test_a_compile_error_names_its_own_file_and_line(device, tmp_path, mistake):
    (tmp_path / "top.wgsl").write_text("// uses: part\n\n@compute @workgroup_size(1) fn main() {}")
    (tmp_path / "part.wgsl").write_text(
        f"\nfn f(x: f32) -> f32 {{\n    let y = x;\n    {mistake}\n}}"
    )
    with pytest.raises(ShaderError, match=r"^shaders/part\.wgsl:4: \S"):
        ShaderFiles(tmp_path).join("top").compile(device)


def test_an_unknown_adapter_lists_the_known_ones(device):
    with pytest.raises(SkyError, match="no adapter matches 'abacus'") as error:
        get_device("Abacus")
    assert device.adapter.summary in str(error.value)


@pytest.mark.parametrize(
    "view",
    [lambda p: p[..., :3].copy(), lambda p: p[::-1, :, :3], lambda p: np.rot90(p)[..., 2::-1]],
)
def test_pixels_come_back_as_they_went(device, view):
    pixels = view(np.random.default_rng(2).integers(0, 256, (5, 67, 4), dtype=np.uint8))
    texture = create_texture(device, "test", (*pixels.shape[1::-1], 1), SRGB8)
    upload(device, texture, pixels)
    assert np.array_equal(Readback(device, texture).read(), pixels)


@pytest.mark.opengl_workaround
def test_mips_of_odd_sizes_keep_every_texels_light(device):
    faces = np.random.default_rng(3).random((6, 23, 23, 3)) ** 8
    cube = create_texture(device, "test", (23, 23, 6), HALF, 5)
    for index, face in enumerate(faces):
        upload(device, cube, face, (0, 0, index))
    generate_mips(device, cube)
    last = np.array(read_cube(device, cube, 4), dtype=float)
    assert last[:, 0, 0] == pytest.approx(faces.mean(axis=(1, 2)), rel=0.01)
