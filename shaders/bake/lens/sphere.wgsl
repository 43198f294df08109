// A whole panorama: `equirect` with no edges to look out for, and so quicker.
// uses: bake/band

fn locate(direction: vec3f, step_x: vec3f, step_y: vec3f, view: u32) -> Spot {
    let footprint = panorama_footprint(direction, step_x, step_y);
    let uv = panorama_from_direction(direction);
    return Spot(uv * job.source_size, footprint * job.source_size, 0, 1);
}
