// What every pass shares. Constants that no file declares come from `render.py`.

const PI = 3.14159265;
const UP = vec3f(0.0, 1.0, 0.0);

struct Frame {
    world_from_view: mat3x3f,  // View space is x right, y down, z ahead.
    jitter_px: vec2f,
    size_px: vec2f,
    reach: f32,  // The tangent of half the field of view.
    index: f32,  // This is pass `index` of `count`.
    count: f32,
}

@group(0) @binding(0) var<uniform> frame: Frame;
@group(0) @binding(0) var tiling: sampler;

@vertex
fn vs_cover(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4f {
    return vec4f(f32(corner & 1u) * 4.0 - 1.0, f32(corner & 2u) * 2.0 - 1.0, 0.0, 1.0);
}

fn ray_through(uv: vec2f) -> vec3f {
    return normalize(frame.world_from_view * vec3f((2.0 * uv - 1.0) * frame.reach, 1.0));
}

// Two numbers in 0..1 that differ between neighbouring pixels: Roberts' R2 mask, and a second
// irrational ramp.
fn dither(pixel: vec2f) -> vec2f {
    return fract(pixel * mat2x2f(0.7548777, 0.5698403, 0.4142136, 0.2360680));
}

// A Fibonacci lattice, which spreads `count` points evenly over the unit square.
fn lattice(index: f32, count: f32, shift: vec2f) -> vec2f {
    return vec2f((index + shift.x) / count, fract(index * 0.618034 + shift.y));
}

fn sample_square(pixel: vec2f) -> vec2f {
    return lattice(frame.index, frame.count, dither(pixel));
}

fn sample_disc(square: vec2f) -> vec2f {
    return sqrt(square.x) * vec2f(cos(2.0 * PI * square.y), sin(2.0 * PI * square.y));
}

// An orthonormal frame whose z is `axis`.
fn frame_around(axis: vec3f) -> mat3x3f {
    let x = normalize(cross(axis, vec3f(0.36, 0.48, 0.8)));
    return mat3x3f(x, cross(axis, x), axis);
}

// `tiling` wraps round. This keeps a coordinate between the first and last texel centres.
fn between_centres(fraction: f32, texels: u32) -> f32 {
    return (0.5 + saturate(fraction) * f32(texels - 1u)) / f32(texels);
}

// Sky maps cover the upper hemisphere, with rows crowded towards the horizon.
fn sky_direction(uv: vec2f) -> vec3f {
    let yaw = (uv.x - 0.5) * 2.0 * PI;
    let pitch = 0.25 * PI * uv.y * (1.0 + uv.y);
    return vec3f(sin(yaw) * cos(pitch), sin(pitch), -cos(yaw) * cos(pitch));
}

fn sky_uv(ray: vec3f) -> vec2f {
    let pitch = atan2(max(ray.y, 0.0), length(ray.xz));
    return vec2f(0.5 + atan2(ray.x, -ray.z) / (2.0 * PI), sqrt(0.25 + 4.0 * pitch / PI) - 0.5);
}
