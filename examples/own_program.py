"""A plain wgpu-py program that borrows its sky from wgpu-skybox, and reflects it in a ball.

python examples/own_program.py           a window
python examples/own_program.py out.png   the first frame, with no window

As many engines do, it has +Z up, and reversed depth with no far plane.
"""

import sys
import time

import numpy as np
import wgpu
from PIL import Image

from wgpu_skybox import SkyboxPass

if len(sys.argv) > 1:
    from rendercanvas.offscreen import RenderCanvas, loop
else:
    from rendercanvas.glfw import RenderCanvas, loop

BALL_SHADER = """
struct Frame { clip_from_world: mat4x4f, cube_from_world: mat4x4f, eye: vec3f, brightness: f32 }
struct Point { @builtin(position) clip: vec4f, @location(0) world: vec3f }

@group(0) @binding(0) var<uniform> frame: Frame;
@group(0) @binding(1) var sky: texture_cube<f32>;
@group(0) @binding(2) var sky_sampler: sampler;

// A ball of radius 1: two triangles for each cell of a grid, 128 around and 64 down.
@vertex
fn vs_ball(@builtin(vertex_index) index: u32) -> Point {
    let corners = array(vec2u(0, 0), vec2u(0, 1), vec2u(1, 0), vec2u(1, 1));
    let cell = vec2u(index / 6 % 128, index / 6 / 128);
    let angle = vec2f(cell + corners[index % 3 + index % 6 / 3]) * radians(180) / 64;
    let world = vec3f(vec2f(cos(angle.x), sin(angle.x)) * sin(angle.y), cos(angle.y));
    return Point(frame.clip_from_world * vec4f(world, 1), world);
}

@fragment
fn fs_ball(point: Point) -> @location(0) vec4f {
    let direction = reflect(point.world - frame.eye, normalize(point.world));
    let lookup = (frame.cube_from_world * vec4f(direction, 0)).xyz;
    return vec4f(textureSample(sky, sky_sampler, lookup).rgb * frame.brightness, 1);
}
"""
DEPTH_FORMAT = "depth32float"
EYE = np.array([0, -4, 0])
VIEW = np.array([[1, 0, 0, 0], [0, 0, 1, 0], [0, -1, 0, -4], [0, 0, 0, 1]])  # looking along +Y

canvas = RenderCanvas(size=(960, 540), update_mode="continuous")
device = wgpu.gpu.request_adapter_sync(canvas=canvas).request_device_sync()
context = canvas.get_context("wgpu")
color_format = context.get_preferred_format(device.adapter)
context.configure(device=device, format=color_format)

sky_pass = SkyboxPass(device, "default", color_format, DEPTH_FORMAT, reversed_depth=True, up="z")

shader = device.create_shader_module(code=BALL_SHADER)
ball_pipeline = device.create_render_pipeline(
    layout="auto",
    vertex={"module": shader},
    depth_stencil={"format": DEPTH_FORMAT, "depth_compare": "greater", "depth_write_enabled": True},
    fragment={"module": shader, "targets": [{"format": color_format}]},
)
frame_buffer = device.create_buffer(size=144, usage="UNIFORM|COPY_DST")
ball_group = device.create_bind_group(
    layout=ball_pipeline.get_bind_group_layout(0),
    entries=[
        {"binding": 0, "resource": {"buffer": frame_buffer}},
        {"binding": 1, "resource": sky_pass.cube_view},
        {"binding": 2, "resource": sky_pass.sampler},
    ],
)
depth = None
started = time.perf_counter()


def draw() -> None:
    global depth
    target = context.get_current_texture()
    if depth is None or depth.size != target.size:
        depth = device.create_texture(
            size=target.size, format=DEPTH_FORMAT, usage="RENDER_ATTACHMENT"
        )
    focal, near = 1.5, 0.1
    projection = np.diag([focal * target.height / target.width, focal, 0, 0])
    projection[2, 3], projection[3, 2] = near, -1

    time_s = 0 if len(sys.argv) > 1 else time.perf_counter() - started
    sky_pass.sky_rotation = 30 + 6 * time_s
    sky_pass.exposure = -0.5 * np.cos(time_s / 2) ** 2
    # WGSL stores a matrix by columns, and numpy by rows.
    frame = [(projection @ VIEW).T, sky_pass.cube_from_world.T, EYE, 2**sky_pass.exposure]
    device.queue.write_buffer(frame_buffer, 0, np.concatenate(frame, axis=None, dtype=np.float32))

    encoder = device.create_command_encoder()
    render_pass = encoder.begin_render_pass(
        color_attachments=[{"view": target.create_view(), "load_op": "clear", "store_op": "store"}],
        depth_stencil_attachment={
            "view": depth.create_view(),
            "depth_clear_value": 0,
            "depth_load_op": "clear",
            "depth_store_op": "discard",
        },
    )
    render_pass.set_pipeline(ball_pipeline)
    render_pass.set_bind_group(0, ball_group)
    render_pass.draw(6 * 128 * 64)
    sky_pass.draw(render_pass, VIEW, projection)  # last: it fills what the objects leave
    render_pass.end()
    device.queue.submit([encoder.finish()])


canvas.request_draw(draw)
if len(sys.argv) > 1:
    Image.fromarray(canvas.draw()).save(sys.argv[1])
else:
    loop.run()
