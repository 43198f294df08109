// A white matte surface, as Lambert has it: light counts by its cosine, and is picked by it too.
// uses: common/directions

fn matte_scatter(hit: Hit, to_light: vec3f) -> Scatter {
    let density = max(dot(hit.normal, to_light), 0) / PI;
    return Scatter(vec3f(density), density);
}

// Any point of a ball that rests on the surface.
fn matte_direction(hit: Hit, point: vec2f) -> vec3f {
    return normalize(1.0001 * hit.normal + on_cap(hit.normal, -1, point));
}

// Spreads a square evenly over the unit sphere's cap about `axis`, down to the height `lowest`.
fn on_cap(axis: vec3f, lowest: f32, point: vec2f) -> vec3f {
    let side = normalize(cross(axis, select(vec3f(0, 1, 0), vec3f(1, 0, 0), abs(axis.y) > 0.9)));
    let height = mix(1, lowest, point.x);
    let around = cos(2 * PI * point.y) * side + sin(2 * PI * point.y) * cross(axis, side);
    return height * axis + sqrt(max(1 - height * height, 0)) * around;
}
