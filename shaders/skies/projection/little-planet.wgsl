// Stereographic, radius = 2 tan(angle / 2): it keeps small shapes true, and circles round.

fn ray_from_plane(point: vec2f) -> Ray {
    let squared = dot(point, point);
    return Ray(vec3f(4 * point, squared - 4) / (squared + 4), 1);
}

fn plane_from_direction(d: vec3f) -> vec2f {
    return 2 * d.xy / max(1 - d.z, 1e-9);
}
