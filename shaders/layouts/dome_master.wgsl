// A fisheye that looks at the zenith. Yaw 0 is at the bottom, and +X on the right.
// uses: layouts/fisheye

const LOOKING_UP = mat3x3f(1, 0, 0, 0, 0, -1, 0, 1, 0);

fn dome_master_spot(ray: Ray, view: u32) -> Spot {
    return one_circle_spot(ray, LOOKING_UP);
}

fn dome_master_direction(uv: vec2f) -> vec3f {
    return equidistant_direction(uv, job.target_lens[0], LOOKING_UP);
}
