// A light probe. As a mirror ball, but the radius is proportional to the angle.
// uses: bake/disc

const VIEWS = 1u;

fn radius_from_angle(angle_rad: f32) -> f32 {
    return angle_rad / PI;
}

fn locate(direction: vec3f, step_x: vec3f, step_y: vec3f, view: u32) -> Spot {
    return in_circle(job.first_circle, vec3f(1, -1, 1), direction, step_x, step_y);
}
