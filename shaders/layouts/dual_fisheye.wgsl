// Two equidistant lenses back to back. The first looks at yaw 0, and the last at yaw 180.
// uses: layouts/disc

const WIDEST_BLEND_RAD = 0.07;  // on each side of the seam. Near things show twice within it.

fn dual_fisheye_spot(ray: Ray, view: u32) -> Spot {
    var axes = LOOKING_AHEAD;
    if view == 1 {
        axes = LOOKING_BACK;
    }
    let circle = select(job.source_lens[0], job.source_lens[1], view == 1);
    var spot = equidistant_spot(ray, circle, axes);

    // The lenses fade into each other over the inner part of their overlap: a rim is dark and soft.
    let overlap_rad = (job.source_lens[2].x - PI) / 2;
    let blend_rad = clamp(0.6 * overlap_rad, 1e-3, WIDEST_BLEND_RAD);
    let past_seam_rad = angle_from_axis(ray.direction * axes) - PI / 2 - min(overlap_rad, 0);
    spot.coverage = 1 - smoothstep(-blend_rad, blend_rad, past_seam_rad);
    return spot;
}

fn dual_fisheye_direction(uv: vec2f) -> vec3f {
    if uv.x < 0.5 {
        return equidistant_direction(uv, job.target_lens[0], LOOKING_AHEAD);
    }
    return equidistant_direction(uv, job.target_lens[1], LOOKING_BACK);
}
