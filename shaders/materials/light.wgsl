// The sky as a matte surface feels it: a sun, and a small irradiance map for all the rest.
// uses: Light, common/directions, common/cube_filter

@group(3) @binding(0) var<uniform> light: Light;
@group(3) @binding(1) var irradiance_map: texture_cube<f32>;

// What a white matte surface sends out: the irradiance over π.
fn diffuse_light(normal: vec3f) -> vec3f {
    return sky_light(normal) + light.sun * sun_share(dot(normal, light.to_sun));
}

fn sky_light(normal: vec3f) -> vec3f {
    return sample_cube_level(irradiance_map, sky_sampler, cube_from_world(normal), 0).rgb;
}

// Lambert's cosine, with its corner rounded where only a part of the sun has set. This width gives
// the exact light when the sun's centre is on the surface's horizon.
fn sun_share(cosine: f32) -> f32 {
    let width = max(4 * light.sun_spread / PI, 1e-6);
    let risen = clamp(cosine + width, 0, 2 * width);
    return max(cosine, risen * risen / (4 * width));
}

// Phong's lobe about the sun, scaled so that a narrower one is brighter and carries as much.
fn sun_lobe(direction: vec3f, exponent: f32) -> f32 {
    return 0.5 * (exponent + 1) * pow(max(dot(direction, light.to_sun), 1e-6), exponent);
}
