// Columns are yaw, and rows are tan(pitch): a sweep, as a phone makes it.
// uses: layouts/band

fn cylinder_spot(ray: Ray, view: u32) -> Spot {
    let tan_pitch = ray.direction.y / max(length(ray.direction.xz), 1e-6);
    let uv = vec2f(panorama_from_direction(ray.direction).x, 0.5 - tan_pitch / PI);
    let stretch = vec2f(1, 1 + tan_pitch * tan_pitch);  // the slope of tan
    return on_canvas(uv, panorama_footprint(ray) * stretch, false);
}
