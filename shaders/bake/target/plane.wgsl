// A cube face, or what a camera sees. `source_from_target` gives its right, down and centre.

fn target_direction(uv: vec2f) -> vec3f {
    return vec3f(2 * uv - 1, 1);
}
