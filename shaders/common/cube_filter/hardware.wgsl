// WebGPU filters across the edges of a cube map's faces, so these add nothing.

fn sample_cube(cube: texture_cube<f32>, trilinear: sampler, direction: vec3f) -> vec4f {
    return textureSample(cube, trilinear, direction);
}

fn sample_cube_level(
    cube: texture_cube<f32>, trilinear: sampler, direction: vec3f, level: f32,
) -> vec4f {
    return textureSampleLevel(cube, trilinear, direction, level);
}
