// An octahedron, unfolded into a square. The centre looks at yaw 0, and the corners at yaw 180.
// uses: layouts/footprint

fn octahedral_spot(ray: Ray, view: u32) -> Spot {
    let d = ray.direction;
    let x = NUDGE * ray.step_x;
    let y = NUDGE * ray.step_y;
    return spot_between(
        octahedral_uv(d),
        mat2x2f(octahedral_uv(d + x), octahedral_uv(d - x)),
        mat2x2f(octahedral_uv(d + y), octahedral_uv(d - y)),
    );
}

fn octahedral_uv(direction: vec3f) -> vec2f {
    let local = direction * vec3f(1, -1, -1);
    let point = local.xy / dot(abs(local), vec3f(1));
    return 0.5 + 0.5 * select(point, across_diamond(point), local.z < 0);
}

fn octahedral_direction(uv: vec2f) -> vec3f {
    let point = 2 * uv - 1;
    let ahead = 1 - abs(point.x) - abs(point.y);
    return vec3f(select(point, across_diamond(point), ahead < 0), ahead) * vec3f(1, -1, -1);
}

// Mirrors a point in the nearest side of the diamond |x| + |y| = 1.
fn across_diamond(point: vec2f) -> vec2f {
    return (1 - abs(point.yx)) * select(vec2f(1), vec2f(-1), point < vec2f(0));
}

// Past an edge, the picture continues from the other half of the same edge.
fn folded_tap(centre: vec2f, tap: vec2f) -> vec2f {
    let size = job.source_size;
    var texel = tap;
    if texel.x < 0 || texel.x > size.x {
        texel = vec2f(select(0.0, 2 * size.x, texel.x > 0), size.y) - texel;
    }
    if texel.y < 0 || texel.y > size.y {
        texel = vec2f(size.x, select(0.0, 2 * size.y, texel.y > 0)) - texel;
    }
    return texel;
}
