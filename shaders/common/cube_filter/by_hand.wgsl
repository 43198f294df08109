// On OpenGL, wgpu clamps at the edge of each face, which draws the cube's edges in the sky.
// These blend in the neighbouring faces as the hardware should have.
// uses: common/cube_level

fn sample_cube(cube: texture_cube<f32>, trilinear: sampler, direction: vec3f) -> vec4f {
    return sample_cube_level(cube, trilinear, direction, cube_level(cube, direction));
}

fn sample_cube_level(
    cube: texture_cube<f32>, trilinear: sampler, direction: vec3f, level: f32,
) -> vec4f {
    let texels = max(f32(textureDimensions(cube).x) * exp2(-max(level, 0)), 1);
    let size = abs(direction);
    let major = max(size.x, max(size.y, size.z));

    // Within half a texel of an edge, part of the bilinear footprint lies on the next face.
    let share = max(0.5 - 0.5 * texels * (1 - size / major), vec3f(0));
    var weights = share / (1 - share);  // one for each axis; the direction's own face gets 1
    let total = weights.x + weights.y + weights.z;

    // Away from the edges this runs once.
    var sum = vec4f(0);
    for (var tap = 0; tap < 3; tap++) {
        let weight = max(weights.x, max(weights.y, weights.z));
        let x = weights.x == weight;
        let y = !x && weights.y == weight;
        let axis = vec3(x, y, !x && !y);
        let beyond = select(vec3f(-major), vec3f(major), direction >= vec3f(0)) * 1.000002;
        sum += weight * textureSampleLevel(cube, trilinear, select(direction, beyond, axis), level);
        weights = select(weights, vec3f(0), axis);
        if all(weights <= vec3f(0)) {
            break;
        }
    }
    return sum / total;
}
