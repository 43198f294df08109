// The light that arrives from a direction. Sky and reflections both come through here.
// uses: common/directions, common/cube_filter

@group(1) @binding(0) var sky_texture: texture_cube<f32>;
@group(1) @binding(1) var sky_sampler: sampler;

fn sky_color(direction: vec3f) -> vec3f {
    return sample_cube(sky_texture, sky_sampler, cube_from_world(direction)).rgb;
}
