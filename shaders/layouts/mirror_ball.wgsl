// A mirror sphere seen from far away at yaw 0. Its centre shows yaw 180, and its right side +X.
// uses: layouts/disc

fn mirror_ball_spot(ray: Ray, view: u32) -> Spot {
    let points = mat3x2f(
        on_ball(ray.direction),
        on_ball(ray.direction + ray.step_x),
        on_ball(ray.direction + ray.step_y),
    );
    return in_circle(job.source_lens[0], points, sin(texel_rad(ray) / 2));
}

fn mirror_ball_direction(uv: vec2f) -> vec3f {
    let circle = job.target_lens[0];
    let point = (uv - circle.xy) / circle.zw;
    return direction_at(point, 2 * asin(min(length(point), 1)), circle, IN_A_MIRROR);
}

// The ball's normal lies halfway between the eye and the light.
fn on_ball(direction: vec3f) -> vec2f {
    let local = direction * IN_A_MIRROR;
    return outwards(local) * sin(angle_from_axis(local) / 2);
}
