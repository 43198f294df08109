// Other objects, from a cube map drawn at this one's centre. It is clear where the sky shows.
// uses: common/directions, common/cube_filter, common/cube_level, scenes/no_ground

@group(2) @binding(2) var neighbours: texture_cube<f32>;

fn with_neighbours(behind: vec3f, position: vec3f, direction: vec3f, roughness: f32) -> vec3f {
    // The ray starts on the surface, not at the centre. Suppose that it meets its object on a
    // sphere of the neighbours' usual distance, and look towards that point.
    let start = position - model.world_from_model[3].xyz;
    let along = dot(start, direction);
    let reach = material.neighbour_distance;
    let distance = sqrt(max(along * along - dot(start, start) + reach * reach, 0)) - along;
    let d = cube_from_world(start + distance * direction);

    // Plain mips stand in for the prefilter, which is too slow for every frame.
    let lobe_texels = roughness * roughness * f32(textureDimensions(neighbours).x);
    let level = max(min(cube_level(neighbours, d), 3), log2(max(lobe_texels, 1)));
    let found = sample_cube_level(neighbours, sky_sampler, d, level);
    return found.rgb + behind * (1 - found.a);
}
