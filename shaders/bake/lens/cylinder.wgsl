// Columns are yaw, and rows are tan(pitch): a sweep, as a phone makes it.
// uses: bake/band

fn locate(direction: vec3f, step_x: vec3f, step_y: vec3f, view: u32) -> Spot {
    let tan_pitch = direction.y / max(length(direction.xz), 1e-6);
    let uv = vec2f(panorama_from_direction(direction).x, 0.5 - tan_pitch / PI);
    let stretch = vec2f(1, 1 + tan_pitch * tan_pitch);
    return on_canvas(uv, panorama_footprint(direction, step_x, step_y) * stretch, false);
}
