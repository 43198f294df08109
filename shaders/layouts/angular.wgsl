// A light probe. As a mirror ball, but the radius is proportional to the angle.
// uses: layouts/disc

fn angular_spot(ray: Ray, view: u32) -> Spot {
    return equidistant_spot(ray, job.source_lens[0], IN_A_MIRROR);
}

fn angular_direction(uv: vec2f) -> vec3f {
    return equidistant_direction(uv, job.target_lens[0], IN_A_MIRROR);
}
