// Shared by the layouts that draw the sky in circles. A lens's numbers are its first circle, its
// last circle, and the angle across one. A circle is its centre and its two radii, in uv.
// uses: common/directions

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
// `signs` turn a direction into the circle's right, down and axis.
fn equidistant_spot(ray: Ray, circle: vec4f, signs: vec3f) -> Spot {
    let rim_rad = job.source_lens[2].x / 2;
    let points = mat3x2f(
        equidistant_point(signs * ray.direction, rim_rad),
        equidistant_point(signs * (ray.direction + ray.step_x), rim_rad),
        equidistant_point(signs * (ray.direction + ray.step_y), rim_rad),
    );
    return in_circle(circle, points, texel_rad(ray) / rim_rad);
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
    return PI / 2 - atan2(local.z, max(length(local.xy), 1e-12));
}

fn texel_rad(ray: Ray) -> f32 {
    return max(length(ray.step_x), length(ray.step_y)) / length(ray.direction);
}
