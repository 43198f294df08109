// A mirror sphere seen from far away at yaw 0. Its centre shows yaw 180, and its right side +X.
// uses: bake/disc

const VIEWS = 1u;

fn radius_from_angle(angle_rad: f32) -> f32 {
    return sin(angle_rad / 2);  // the normal lies halfway between the eye and the light
}

fn locate(direction: vec3f, step_x: vec3f, step_y: vec3f, view: u32) -> Spot {
    return in_circle(job.first_circle, vec3f(1, -1, 1), direction, step_x, step_y);
}
