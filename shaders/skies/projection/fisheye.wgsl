// Equidistant: the distance from the centre is the angle from the camera's axis.
// uses: common/directions

fn ray_from_plane(point: vec2f) -> Ray {
    let angle = max(length(point), 1e-6);
    return Ray(vec3f(point * sin(angle) / angle, -cos(angle)), f32(angle <= PI));
}

fn plane_from_direction(d: vec3f) -> vec2f {
    let off_axis = max(length(d.xy), 1e-6);
    return d.xy * safe_atan2(off_axis, -d.z) / off_axis;
}
