// Covers a target image. Vertices 3f to 3f + 2 stand for cube face f.
// uses: common/directions

struct Texel {
    @builtin(position) position: vec4f,
    @location(0) uv: vec2f,
    @location(1) direction: vec3f,
}

@vertex
fn vs_image(@builtin(vertex_index) index: u32) -> Texel {
    let uv = 2 * vec2f(f32(index % 3 == 1), f32(index % 3 == 2));
    return Texel(vec4f(2 * uv.x - 1, 1 - 2 * uv.y, 0, 1), uv, direction_from_face(index / 3, uv));
}
