// Columns are yaw, and rows are tan(pitch): a sweep, as a phone makes it.
// uses: layouts/band

fn cylinder_spot(ray: Ray, view: u32) -> Spot {
    let tan_pitch = ray.direction.y / max(length(ray.direction.xz), 1e-6);
    let uv = vec2f(panorama_from_direction(ray.direction).x, 0.5 - tan_pitch / PI);

    // A texel covers more rows here than in a panorama, by the derivative of tan(pitch).
    let stretch = vec2f(1, 1 + tan_pitch * tan_pitch);
    return on_canvas(uv, panorama_footprint(ray) * stretch, false);
}

fn cylinder_direction(uv: vec2f) -> vec3f {
    let place = canvas_from_target(uv) - 0.5;
    let yaw = place.x * 2 * PI;
    return vec3f(sin(yaw), -place.y * PI, -cos(yaw));
}
