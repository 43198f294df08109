"""The scene of the core lessons, written apart from the example, for the last check to judge."""

import argparse
import time
from pathlib import Path

import numpy as np
import wgpu
from PIL import Image

SHARED = """
struct Frame { project: mat4x4f, unproject: mat4x4f, spin: mat4x4f, eye: vec4f }
@group(0) @binding(0) var<uniform> frame: Frame;
@group(0) @binding(1) var faces: texture_cube<f32>;
@group(0) @binding(2) var blend: sampler;
fn seen_along(d: vec3f) -> vec4f {
    let flipped = vec3f(d.xy, -d.z);
    return vec4f(textureSample(faces, blend, flipped).rgb, 1);
}
"""
BACKDROP = """
struct Out { @builtin(position) at: vec4f, @location(0) ray: vec3f }
@vertex fn corner(@builtin(vertex_index) k: u32) -> Out {
    let at = vec4f(select(-1.0, 3.0, k == 1), select(-1.0, 3.0, k == 2), 1, 1);
    return Out(at, (frame.unproject * at).xyz);
}
@fragment fn pixel(o: Out) -> @location(0) vec4f { return seen_along(o.ray); }
"""
CUBE = """
struct Out { @builtin(position) at: vec4f, @location(0) ray: vec3f, @location(1) facing: vec3f }
@vertex fn corner(@location(0) p: vec3f, @location(1) n: vec3f) -> Out {
    let world = frame.spin * vec4f(p, 1);
    return Out(frame.project * world, (world - frame.eye).xyz, (frame.spin * vec4f(n, 0)).xyz);
}
@fragment fn pixel(o: Out) -> @location(0) vec4f {
    return seen_along(reflect(o.ray, normalize(o.facing)));
}
"""
X, Y = 0, 1


def turn(axis, angle):
    a, b = (axis + 1) % 3, (axis + 2) % 3  # a swings towards b
    m = np.eye(4)
    m[a, a] = m[b, b] = np.cos(angle)
    m[b, a], m[a, b] = np.sin(angle), -np.sin(angle)
    return m


def frame_numbers(t, aspect, near=0.1, far=10):
    heading = turn(Y, np.pi / 2 - 0.1 * t)
    camera = heading.copy()
    camera[:, 3] = heading @ (0, 0, 5, 1)
    lens = np.zeros((4, 4))
    lens[1, 1] = 1 / np.tan(np.radians(30))
    lens[0, 0] = lens[1, 1] / aspect
    lens[2, 2:] = np.array([1, near]) * far / (near - far)
    lens[3, 2] = -1
    matrices = (
        lens @ np.linalg.inv(camera),
        heading @ np.linalg.inv(lens),
        turn(X, -0.1 * t) @ turn(Y, -0.2 * t),
    )
    return np.concatenate([m.T.ravel() for m in matrices] + [camera[:, 3]]).astype(np.float32)


def cube_triangles():
    rows = []
    for axis in range(3):
        for sign in (1, -1):
            n, u = sign * np.eye(3)[axis], np.eye(3)[(axis + 1) % 3]
            v = np.cross(n, u)
            rows += [
                [*c, *n] for c in (n - u - v, n + u - v, n + u + v, n - u - v, n + u + v, n - u + v)
            ]
    return np.array(rows, np.float32)


def shrinking(image):
    stored = np.asarray(image.convert("RGBA"))
    yield stored
    s = np.arange(256) / 255
    light = np.where(s <= 0.04045, s / 12.92, ((s + 0.055) / 1.055) ** 2.4).astype(np.float32)[
        stored
    ]
    while len(light) > 1:
        half = (len(light) // 2,) * 2
        light = np.dstack(
            [Image.fromarray(light[..., c]).resize(half, Image.Resampling.BOX) for c in range(4)]
        )
        s = np.where(light <= 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)
        yield np.rint(255 * s).astype(np.uint8)


def sky_view(gpu, folder):
    images = [Image.open(next(folder.glob(f"{side}{axis}.*"))) for axis in "xyz" for side in "pn"]
    w = images[0].width
    texture = gpu.create_texture(
        size=(w, w, 6),
        mip_level_count=w.bit_length(),
        format="rgba8unorm-srgb",
        usage="TEXTURE_BINDING|COPY_DST",
    )
    for layer, image in enumerate(images):
        for level, texels in enumerate(shrinking(image)):
            gpu.queue.write_texture(
                {"texture": texture, "mip_level": level, "origin": (0, 0, layer)},
                texels,
                {"bytes_per_row": 4 * len(texels)},
                texels.shape[:2],
            )
    return texture.create_view(dimension="cube")


def animate(canvas, folder, now):
    gpu = wgpu.gpu.request_adapter_sync(canvas=canvas).request_device_sync()
    context = canvas.get_context("wgpu")
    pixel_format = context.get_preferred_format(gpu.adapter)
    context.configure(device=gpu, format=pixel_format)
    numbers = gpu.create_buffer(size=208, usage="UNIFORM|COPY_DST")
    corners = gpu.create_buffer_with_data(data=cube_triangles(), usage="VERTEX")
    plugs = [
        numbers,
        sky_view(gpu, folder),
        gpu.create_sampler(mag_filter="linear", min_filter="linear", mipmap_filter="linear"),
    ]
    parts = [{"shader_location": k, "format": "float32x3", "offset": 12 * k} for k in (0, 1)]
    jobs = []
    for text, buffers, count in (
        (CUBE, [{"array_stride": 24, "attributes": parts}], 36),
        (BACKDROP, [], 3),
    ):
        module = gpu.create_shader_module(code=SHARED + text)
        pipeline = gpu.create_render_pipeline(
            layout="auto",
            vertex={"module": module, "buffers": buffers},
            primitive={"cull_mode": "back"},
            depth_stencil={
                "format": "depth24plus",
                "depth_compare": "less-equal",
                "depth_write_enabled": True,
            },
            fragment={"module": module, "targets": [{"format": pixel_format}]},
        )
        group = gpu.create_bind_group(
            layout=pipeline.get_bind_group_layout(0),
            entries=[{"binding": k, "resource": r} for k, r in enumerate(plugs)],
        )
        jobs.append((pipeline, group, count))
    depth = None

    def one_frame():
        nonlocal depth
        screen = context.get_current_texture()
        if depth is None or depth.size != screen.size:
            depth = gpu.create_texture(
                size=screen.size, format="depth24plus", usage="RENDER_ATTACHMENT"
            )
        gpu.queue.write_buffer(numbers, 0, frame_numbers(now(), screen.width / screen.height))
        orders = gpu.create_command_encoder()
        p = orders.begin_render_pass(
            color_attachments=[
                {"view": screen.create_view(), "load_op": "clear", "store_op": "store"}
            ],
            depth_stencil_attachment={
                "view": depth.create_view(),
                "depth_load_op": "clear",
                "depth_clear_value": 1.0,
                "depth_store_op": "discard",
            },
        )
        p.set_vertex_buffer(0, corners)
        for pipeline, group, count in jobs:
            p.set_pipeline(pipeline)
            p.set_bind_group(0, group)
            p.draw(count)
        p.end()
        gpu.queue.submit([orders.finish()])

    canvas.request_draw(one_frame)


def main():
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("folder", type=Path)
    cli.add_argument("--screenshot")
    cli.add_argument("--size", default="640x360")
    cli.add_argument("--time", type=float, default=0)
    a = cli.parse_args()
    size = tuple(map(int, a.size.split("x")))
    if a.screenshot:
        from rendercanvas.offscreen import RenderCanvas

        canvas = RenderCanvas(size=size)
        animate(canvas, a.folder, lambda: a.time)
        Image.fromarray(canvas.draw()).convert("RGB").save(a.screenshot)
    else:
        from rendercanvas.glfw import RenderCanvas, loop

        canvas = RenderCanvas(title="my sky", size=size, update_mode="continuous", max_fps=10)
        start = time.perf_counter() - a.time
        animate(canvas, a.folder, lambda: time.perf_counter() - start)
        loop.run()


if __name__ == "__main__":
    main()
