// The sky, blurred by the GGX lobe of any roughness. app/bake/prefilter.py makes the levels.
// uses: common/directions, common/cube_filter, common/cube_level

@group(3) @binding(2) var prefiltered: texture_cube<f32>;

// Level k of n holds roughness ((k + 1) / n)^1.25. Level −1 stands for the sharp sky.
fn prefiltered_level(roughness: f32) -> f32 {
    return 6 * pow(max(roughness, 1e-6), 0.8) - 1;
}

// Alpha is how much of the luminance comes from the sun.
fn rough_sky(direction: vec3f, roughness: f32) -> vec4f {
    let d = cube_from_world(direction);
    let level = prefiltered_level(roughness);
    let rough = sample_cube_level(prefiltered, sky_sampler, d, max(level, 0));

    // Below the first level the lobe is a few texels wide, and a plain mip stands in for it.
    let lobe_texels = roughness * roughness * f32(textureDimensions(sky_texture).x);
    let mip = max(cube_level(sky_texture, d), log2(max(lobe_texels, 1)));
    let sharp = sample_cube_level(sky_texture, sky_sampler, d, mip).rgb;
    return mix(vec4f(sharp, 0), rough, pow(saturate(level + 1), 3.0));
}
