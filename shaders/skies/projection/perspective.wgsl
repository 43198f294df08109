// A pinhole: straight lines stay straight.

fn ray_from_plane(point: vec2f) -> Ray {
    return Ray(normalize(vec3f(point, -1)), 1);
}

// What is behind the camera lands far off the screen.
fn plane_from_direction(d: vec3f) -> vec2f {
    return select(vec2f(1e9), d.xy / -d.z, d.z < 0);
}
