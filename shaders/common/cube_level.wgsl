// The mip level that the hardware would choose: one texel for each pixel.

fn cube_level(cube: texture_cube<f32>, direction: vec3f) -> f32 {
    let size = abs(direction);
    let major = max(size.x, max(size.y, size.z));
    let on_cube = direction / major;
    let outward = select(vec3f(0), sign(direction), size == vec3f(major));

    // How far the point on the cube slides from one pixel to the next.
    let step_x = dpdx(direction) - on_cube * dot(dpdx(direction), outward);
    let step_y = dpdy(direction) - on_cube * dot(dpdy(direction), outward);
    let texels = 0.5 * f32(textureDimensions(cube).x) / major;
    return 0.5 * log2(max(max(dot(step_x, step_x), dot(step_y, step_y)) * texels * texels, 1));
}
