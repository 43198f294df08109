// The flat panorama: x is yaw and y is pitch, in radians.
// uses: common/directions

fn ray_from_plane(point: vec2f) -> Ray {
    let uv = 0.5 + point / vec2f(2 * PI, -PI);
    return Ray(direction_from_panorama(uv), f32(abs(point.y) <= PI / 2));
}

fn plane_from_direction(d: vec3f) -> vec2f {
    return (panorama_from_direction(d) - 0.5) * vec2f(2 * PI, -PI);
}
