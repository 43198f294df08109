// What a camera sees. `source_from_target` holds its angle of view as well as its turn.

fn target_direction(uv: vec2f) -> vec3f {
    return vec3f(2 * uv.x - 1, 1 - 2 * uv.y, -1);
}
