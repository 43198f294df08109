// Clarberg's equal-area square. The centre is the zenith, and the diamond is the horizon.
// uses: layouts/octahedral, common/directions

// The square's right, its down and its centre.
const EQUAL_AREA_AXES = mat3x3f(0, 0, 1, -1, 0, 0, 0, 1, 0);

fn equal_area_spot(ray: Ray, view: u32) -> Spot {
    let d = ray.direction;
    let x = NUDGE * ray.step_x;
    let y = NUDGE * ray.step_y;
    return spot_between(
        equal_area_uv(d),
        mat2x2f(equal_area_uv(d + x), equal_area_uv(d - x)),
        mat2x2f(equal_area_uv(d + y), equal_area_uv(d - y)),
    );
}

fn equal_area_uv(direction: vec3f) -> vec2f {
    let local = normalize(direction) * EQUAL_AREA_AXES;
    let size = abs(local);
    let radius = length(size.xy) / sqrt(1 + size.z);  // sqrt(1 - z), but precise near the poles
    let share = safe_atan2(size.y, size.x) / (PI / 2);
    let above = radius * vec2f(1 - share, share);
    let point = select(above, 1 - above.yx, local.z < 0);
    return 0.5 + 0.5 * select(point, -point, local.xy < vec2f(0));
}

fn equal_area_direction(uv: vec2f) -> vec3f {
    let point = 2 * uv - 1;
    let is_below = abs(point.x) + abs(point.y) > 1;
    let above = abs(select(point, across_diamond(point), is_below));

    // Each smaller diamond is a circle of one pitch, and yaw is even along its sides.
    let radius = above.x + above.y;
    let bearing = PI / 2 * above.y / max(radius, 1e-12);
    let ring = radius * sqrt(2 - radius * radius);
    let local = vec3f(ring * cos(bearing), ring * sin(bearing), 1 - radius * radius);
    return EQUAL_AREA_AXES * select(local, -local, vec3(point < vec2f(0), is_below));
}
