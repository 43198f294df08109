// Two equidistant lenses back to back. The first looks at yaw 0, and the last at yaw 180.
// uses: bake/disc

const VIEWS = 2u;
const WIDEST_BLEND_RAD = 0.07;  // each side of the seam. Near things show twice within it.

fn radius_from_angle(angle_rad: f32) -> f32 {
    return angle_rad / (job.span_rad / 2);
}

fn locate(direction: vec3f, step_x: vec3f, step_y: vec3f, view: u32) -> Spot {
    let signs = select(vec3f(1, -1, -1), vec3f(-1, -1, 1), view == 1);
    let circle = select(job.first_circle, job.last_circle, view == 1);
    var spot = in_circle(circle, signs, direction, step_x, step_y);

    // The lenses fade into each other over the inner part of their overlap: a rim is dark and soft.
    let overlap_rad = (job.span_rad - PI) / 2;
    let blend_rad = clamp(0.6 * overlap_rad, 1e-3, WIDEST_BLEND_RAD);
    let past_seam_rad = angle_from_axis(signs * direction) - PI / 2 - min(overlap_rad, 0);
    spot.coverage = 1 - smoothstep(-blend_rad, blend_rad, past_seam_rad);
    return spot;
}
