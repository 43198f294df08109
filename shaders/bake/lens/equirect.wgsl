// Columns are yaw, and rows are pitch.
// uses: bake/band

fn locate(direction: vec3f, step_x: vec3f, step_y: vec3f, view: u32) -> Spot {
    let uv = panorama_from_direction(direction);
    let reaches_pole = select(
        job.crop_origin.y + job.crop_size.y > 0.99999, job.crop_origin.y < 0.00001,
        uv.y < job.crop_origin.y + job.crop_size.y / 2,
    );
    return on_canvas(uv, panorama_footprint(direction, step_x, step_y), reaches_pole);
}
