// Only the entry surface bends the ray, so a ball is a weaker lens than real glass would be.

fn light_from_inside(position: vec3f, direction: vec3f, ior: f32, max_level: f32) -> vec3f {
    return material.color * seen_along(position, direction, max_level);
}
