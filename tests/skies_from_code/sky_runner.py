"""Runs a built-in sky's `sky_color` on any directions, with nothing of the product in between."""

from functools import cache
from pathlib import Path

import numpy as np

FOLDER = Path(__file__).parents[2] / "shaders/skies/built_in"

AROUND_THE_SKY = """
struct Sky { to_sun: vec3f, time: f32, haze: f32, clouds: f32, seed: f32 }
@group(0) @binding(0) var<uniform> sky: Sky;
@group(0) @binding(1) var directions: texture_2d<f32>;

@vertex fn vs(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {
    return vec4f(f32(i / 2) * 4 - 1, f32(i % 2) * 4 - 1, 0, 1);
}
// OpenGL cannot draw to 32-bit floats, so their bits go out as integers.
@fragment fn fs(@builtin(position) at: vec4f) -> @location(0) vec4u {
    return bitcast<vec4u>(vec4f(sky_color(textureLoad(directions, vec2i(at.xy), 0).xyz), 1));
}
"""


def direction(yaw_deg, pitch_deg):
    yaw, pitch = np.broadcast_arrays(np.radians(yaw_deg), np.radians(pitch_deg))
    return np.stack([np.sin(yaw) * np.cos(pitch), np.sin(pitch), -np.cos(yaw) * np.cos(pitch)], -1)


def whole_shader(name):
    return (FOLDER / f"{name}.wgsl").read_text(encoding="utf-8") + AROUND_THE_SKY


@cache
def _pipeline(device, name):
    module = device.create_shader_module(code=whole_shader(name))
    return device.create_render_pipeline(
        layout="auto",
        vertex={"module": module},
        fragment={"module": module, "targets": [{"format": "rgba32uint"}]},
    )


def sky_colors(device, name, directions, to_sun=(0, 1, 0), haze=0.3, clouds=0, seed=0):
    """The light from each of `directions`, whose shape is (rows, columns, 3)."""
    rows, columns, _ = directions.shape
    size, layout = (columns, rows, 1), {"bytes_per_row": 16 * columns}
    source = device.create_texture(
        size=size, format="rgba32float", usage="TEXTURE_BINDING|COPY_DST"
    )
    target = device.create_texture(
        size=size, format="rgba32uint", usage="RENDER_ATTACHMENT|COPY_SRC"
    )
    padded = np.zeros((rows, columns, 4), np.float32)
    padded[..., :3] = directions
    device.queue.write_texture({"texture": source}, padded, layout, size)
    values = np.array([*to_sun, 0, haze, clouds, seed, 0], np.float32)
    uniforms = device.create_buffer_with_data(data=values, usage="UNIFORM")

    pipeline = _pipeline(device, name)
    group = device.create_bind_group(
        layout=pipeline.get_bind_group_layout(0),
        entries=[
            {"binding": 0, "resource": {"buffer": uniforms}},
            {"binding": 1, "resource": source.create_view()},
        ],
    )
    encoder = device.create_command_encoder()
    attachment = {"view": target.create_view(), "load_op": "clear", "store_op": "store"}
    drawing = encoder.begin_render_pass(color_attachments=[attachment])
    drawing.set_pipeline(pipeline)
    drawing.set_bind_group(0, group)
    drawing.draw(3)
    drawing.end()
    device.queue.submit([encoder.finish()])
    pixels = np.frombuffer(device.queue.read_texture({"texture": target}, layout, size), np.float32)
    return pixels.reshape(rows, columns, 4)[..., :3]
