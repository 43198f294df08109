// A triangle that covers the screen, and the ray through each of its pixels.
// uses: Lens, skies/projection

@group(2) @binding(0) var<uniform> lens: Lens;

struct ScreenPoint {
    @builtin(position) pixel: vec4f,
    @location(0) clip: vec2f,
}

struct Ray {
    direction: vec3f,
    shown: f32,  // 0 where the projection has no picture
}

@vertex
fn vs_screen(@builtin(vertex_index) index: u32) -> ScreenPoint {
    let clip = 4 * vec2f(f32(index == 1), f32(index == 2)) - 1;
    return ScreenPoint(vec4f(clip, 1, 1), clip);
}

fn ray_at(point: ScreenPoint) -> Ray {
    let ray = ray_from_plane(point.clip * lens.half_size);
    return Ray((lens.world_from_view * vec4f(ray.direction, 0)).xyz, ray.shown);
}
