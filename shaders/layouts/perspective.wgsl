// What a camera sees. `job.source_from_target` gives its right, its down and its centre.

fn perspective_direction(uv: vec2f) -> vec3f {
    return vec3f(2 * uv - 1, 1);
}
