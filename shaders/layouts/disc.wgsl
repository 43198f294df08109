// Shared by the layouts that draw the sky in circles. A lens's numbers are its first circle, its
// last circle, and the angle across one. A circle is its centre and its two radii, in uv.
// uses: common/directions

const LOOKING_AHEAD = mat3x3f(1, 0, 0, 0, -1, 0, 0, 0, -1);
const LOOKING_BACK = mat3x3f(-1, 0, 0, 0, -1, 0, 0, 0, 1);
const IN_A_MIRROR = mat3x3f(1, 0, 0, 0, -1, 0, 0, 0, 1);

// `points` are the ray, and the rays one texel right and one down, in a circle of radius 1.
// `texel_radius` is what one target texel covers at that circle's centre.
fn in_circle(circle: vec4f, points: mat3x2f, texel_radius: f32) -> Spot {
    let radii = circle.zw * job.source_size;
    let along_x = points[1] - points[0];
    let along_y = points[2] - points[0];

    // Behind a ball, one texel spreads right round the rim. So wide a filter would blur inwards too.
    let widest = vec2f(2 * texel_radius);
    let footprint = min(sqrt(along_x * along_x + along_y * along_y), widest) * abs(radii);

    // The filter stays within the rim, or the black around it would seep in.
    let margin = (max(max(footprint.x, footprint.y), 1) + 0.25) / abs(radii.y);
    let within = points[0] * min(max(1 - margin, 0) / max(length(points[0]), 1e-6), 1);
    return Spot(circle.xy * job.source_size + within * radii, footprint, 0, 1);
}

// For a lens whose radius is proportional to the angle from its axis.
// The columns of `axes` are the world directions of the circle's right, down and axis.
fn equidistant_spot(ray: Ray, circle: vec4f, axes: mat3x3f) -> Spot {
    let rim_rad = job.source_lens[2].x / 2;
    let points = mat3x2f(
        equidistant_point(ray.direction * axes, rim_rad),
        equidistant_point((ray.direction + ray.step_x) * axes, rim_rad),
        equidistant_point((ray.direction + ray.step_y) * axes, rim_rad),
    );
    return in_circle(circle, points, texel_rad(ray) / rim_rad);
}

fn equidistant_direction(uv: vec2f, circle: vec4f, axes: mat3x3f) -> vec3f {
    let point = (uv - circle.xy) / circle.zw;
    return direction_at(point, length(point) * job.target_lens[2].x / 2, circle, axes);
}

// The direction that lies `angle_rad` from the axis, towards `point`. It is zero outside the circle,
// but for a ring of texels that lets other programs filter across the rim.
fn direction_at(point: vec2f, angle_rad: f32, circle: vec4f, axes: mat3x3f) -> vec3f {
    let is_shown = (length(point) - 1) * circle.w * job.target_size.y < 1;
    let local = vec3f(outwards(vec3f(point, 0)) * sin(angle_rad), cos(angle_rad));
    return axes * local * f32(is_shown);
}

fn equidistant_point(local: vec3f, rim_rad: f32) -> vec2f {
    return outwards(local) * (angle_from_axis(local) / rim_rad);
}

// The unit vector from the circle's centre towards a direction's point.
fn outwards(local: vec3f) -> vec2f {
    let ring = length(local.xy);
    return select(local.xy / ring, vec2f(1, 0), ring < 1e-12);
}

fn angle_from_axis(local: vec3f) -> f32 {
    return PI / 2 - safe_atan2(local.z, length(local.xy));
}

fn texel_rad(ray: Ray) -> f32 {
    return max(length(ray.step_x), length(ray.step_y)) / length(ray.direction);
}
