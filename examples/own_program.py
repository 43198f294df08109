"""A plain wgpu-py program whose balls, from mirror to matte, are lit by a sky from wgpu-skybox.

python examples/own_program.py sunset           a window
python examples/own_program.py sunset out.png   the first frame, with no window

As many engines do, it has +Z up, and reversed depth with no far plane.
"""

import sys
import time

import numpy as np
import wgpu
from PIL import Image

from wgpu_skybox import SkyboxPass

if to_file := len(sys.argv) > 2:
    from rendercanvas.offscreen import RenderCanvas, loop
else:
    from rendercanvas.glfw import RenderCanvas, loop

BALLS_WGSL = """
struct Camera { clip_from_world: mat4x4f, eye: vec3f }
@group(0) @binding(0) var<uniform> camera: Camera;

struct Point {
    @builtin(position) clip: vec4f,
    @location(0) world: vec3f,
    @location(1) normal: vec3f,
    @location(2) @interpolate(flat) ball: u32,
}

// A ball of radius 1 has two triangles for each cell of a grid, 64 around and 32 down.
@vertex fn vs_ball(@builtin(vertex_index) index: u32, @builtin(instance_index) ball: u32) -> Point {
    let corners = array(vec2u(0, 0), vec2u(0, 1), vec2u(1, 0), vec2u(1, 1));
    let cell = vec2u(index / 6 % 64, index / 6 / 64);
    let angle = vec2f(cell + corners[index % 3 + index % 6 / 3]) * radians(180) / 32;
    let normal = vec3f(vec2f(cos(angle.x), sin(angle.x)) * sin(angle.y), cos(angle.y));
    let world = normal + vec3f(2.2 * (f32(ball) - 2), 0, 0);
    return Point(camera.clip_from_world * vec4f(world, 1), world, normal, ball);
}

struct Finish { color: vec3f, metal: f32, roughness: f32 }

@fragment fn fs_ball(point: Point) -> @location(0) vec4f {
    let finishes = array(
        Finish(vec3f(0.95, 0.95, 0.95), 1, 0),    // a mirror
        Finish(vec3f(1.0, 0.77, 0.34), 1, 0.25),  // gold
        Finish(vec3f(0.95, 0.64, 0.54), 1, 0.5),  // rough copper
        Finish(vec3f(0.02, 0.1, 0.6), 0, 0.2),    // blue plastic
        Finish(vec3f(0.8, 0.8, 0.8), 0, 1),       // chalk
    );
    let finish = finishes[point.ball];
    // A metal reflects in its own colour. Anything else reflects 4%, and scatters the rest.
    let f0 = mix(vec3f(0.04), finish.color, finish.metal);
    let albedo = 0.96 * finish.color * (1 - finish.metal);
    let reflected = sky_specular(point.normal, camera.eye - point.world, finish.roughness, f0);
    return sky_display(albedo * sky_diffuse(point.normal) + reflected);
}
"""
DEPTH_FORMAT = "depth32float"
EYE = (0, -12, 0)
VIEW = np.array([[1, 0, 0, 0], [0, 0, 1, 0], [0, -1, 0, -12], [0, 0, 0, 1]])  # looking along +Y

canvas = RenderCanvas(size=(960, 400), update_mode="continuous")
device = wgpu.gpu.request_adapter_sync(canvas=canvas).request_device_sync()
context = canvas.get_context("wgpu")
color_format = context.get_preferred_format(device.adapter)
context.configure(device=device, format=color_format)

sky = sys.argv[1] if len(sys.argv) > 1 else "sunset"
sky_pass = SkyboxPass(device, sky, color_format, DEPTH_FORMAT, reversed_depth=True, up="z")  # 1
lighting = sky_pass.lighting(group=1)  # 2

camera_buffer = device.create_buffer(size=80, usage="UNIFORM|COPY_DST")
camera_layout = device.create_bind_group_layout(
    entries=[{"binding": 0, "visibility": "VERTEX|FRAGMENT", "buffer": {}}]
)
camera_group = device.create_bind_group(
    layout=camera_layout, entries=[{"binding": 0, "resource": camera_buffer}]
)
shader = device.create_shader_module(code=BALLS_WGSL + lighting.wgsl)  # 3
pipeline = device.create_render_pipeline(
    layout=device.create_pipeline_layout(bind_group_layouts=[camera_layout, lighting.layout]),  # 4
    vertex={"module": shader},
    depth_stencil={"format": DEPTH_FORMAT, "depth_compare": "greater", "depth_write_enabled": True},
    fragment={"module": shader, "targets": [{"format": color_format}]},
)
depth = None
started_s = time.perf_counter()


def draw() -> None:
    global depth
    target = context.get_current_texture()
    if depth is None or depth.size != target.size:
        usage = "RENDER_ATTACHMENT"
        depth = device.create_texture(size=target.size, format=DEPTH_FORMAT, usage=usage)
    focal, near = 2, 0.1
    projection = np.diag([focal, focal * target.width / target.height, 0, 0])
    projection[2, 3], projection[3, 2] = near, -1
    camera = [*(projection @ VIEW).T, (*EYE, 1)]  # WGSL stores a matrix by columns, hence .T
    device.queue.write_buffer(camera_buffer, 0, np.array(camera, np.float32))
    sky_pass.sky_rotation = -15 + (0 if to_file else 6 * (time.perf_counter() - started_s))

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
    render_pass.set_pipeline(pipeline)
    render_pass.set_bind_group(0, camera_group)
    render_pass.set_bind_group(1, lighting.bind_group)  # 5
    render_pass.draw(6 * 64 * 32, instance_count=5)
    sky_pass.draw(render_pass, VIEW, projection)  # 6. Last, as it fills what the balls leave.
    render_pass.end()
    device.queue.submit([encoder.finish()])


canvas.request_draw(draw)
if to_file:
    Image.fromarray(canvas.draw()).convert("RGB").save(sys.argv[2])
else:
    loop.run()
