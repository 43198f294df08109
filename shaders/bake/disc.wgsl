// For lenses that draw the sky in circles. Each gives `radius_from_angle`, which is 1 at the rim.
// uses: common/directions

// `signs` turn a direction into the circle's right, down and axis. `circle` is its centre and radii.
fn in_circle(circle: vec4f, signs: vec3f, direction: vec3f, step_x: vec3f, step_y: vec3f) -> Spot {
    let radii = circle.zw * job.source_size;
    let point = on_unit_disc(signs * direction);
    let along_x = on_unit_disc(signs * (direction + step_x)) - point;
    let along_y = on_unit_disc(signs * (direction + step_y)) - point;

    // Behind a ball, one texel spreads right round the rim. So wide a filter would blur inwards too.
    let texel_rad = max(length(step_x), length(step_y)) / length(direction);
    let widest = 2 * radius_from_angle(texel_rad);
    let footprint = min(sqrt(along_x * along_x + along_y * along_y), vec2f(widest)) * abs(radii);

    // The filter stays within the rim, or the black around it would seep in.
    let margin = (max(max(footprint.x, footprint.y), 1) + 0.25) / abs(radii.y);
    let within = point * min(max(1 - margin, 0) / max(length(point), 1e-6), 1);
    return Spot(circle.xy * job.source_size + within * radii, footprint, 0, 1);
}

fn on_unit_disc(local: vec3f) -> vec2f {
    let ring = length(local.xy);
    let outwards = select(local.xy / ring, vec2f(1, 0), ring < 1e-12);
    return outwards * radius_from_angle(angle_from_axis(local));
}

fn angle_from_axis(local: vec3f) -> f32 {
    return PI / 2 - atan2(local.z, max(length(local.xy), 1e-12));
}
