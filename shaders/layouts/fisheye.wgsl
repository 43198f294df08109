// One equidistant circle that looks at yaw 0.
// uses: layouts/disc

fn fisheye_spot(ray: Ray, view: u32) -> Spot {
    return one_circle_spot(ray, LOOKING_AHEAD);
}

fn fisheye_direction(uv: vec2f) -> vec3f {
    return equidistant_direction(uv, job.target_lens[0], LOOKING_AHEAD);
}

// The picture ends at the rim, and wherever the frame cuts the circle.
fn one_circle_spot(ray: Ray, axes: mat3x3f) -> Spot {
    var spot = equidistant_spot(ray, job.source_lens[0], axes);
    let rim_rad = job.source_lens[2].x / 2;
    let past_rim_rad = angle_from_axis(ray.direction * axes) - rim_rad;
    let in_rim = select(saturate(0.5 - past_rim_rad / texel_rad(ray)), 1.0, rim_rad > 3.14);
    let in_frame = saturate(min(spot.texel, job.source_size - spot.texel) + 0.5);
    spot.coverage = in_rim * in_frame.x * in_frame.y;
    return spot;
}
