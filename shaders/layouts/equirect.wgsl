// Columns are yaw, and rows are pitch.
// uses: layouts/band

fn equirect_spot(ray: Ray, view: u32) -> Spot {
    let uv = panorama_from_direction(ray.direction);
    let top = job.source_lens[0].y;
    let height = job.source_lens[0].w;
    let reaches_pole = select(top + height > 0.99999, top < 0.00001, uv.y < top + height / 2);
    return on_canvas(uv, panorama_footprint(ray), reaches_pole);
}

// A whole sphere has no edges to look out for, so this is quicker.
fn whole_equirect_spot(ray: Ray, view: u32) -> Spot {
    let uv = panorama_from_direction(ray.direction);
    return Spot(uv * job.source_size, panorama_footprint(ray) * job.source_size, 0, 1);
}

fn equirect_direction(uv: vec2f) -> vec3f {
    return direction_from_panorama(canvas_from_target(uv));
}
