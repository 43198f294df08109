// The sky as a matte surface feels it: a sun, and nine spherical harmonics for all the rest.
// uses: Light

@group(3) @binding(0) var<uniform> light: Light;

// What a white matte surface sends out: the irradiance over π.
fn diffuse_light(normal: vec3f) -> vec3f {
    return sky_light(normal) + light.sun * max(dot(normal, light.to_sun), 0);
}

// The coefficients come with the cosine lobe and the basis's constants multiplied in.
fn sky_light(n: vec3f) -> vec3f {
    let c = light.harmonics;
    let sum = c[0] + c[1] * n.y + c[2] * n.z + c[3] * n.x + c[4] * n.x * n.y + c[5] * n.y * n.z
        + c[6] * (3 * n.z * n.z - 1) + c[7] * n.x * n.z + c[8] * (n.x * n.x - n.y * n.y);
    return max(sum.rgb, vec3f(0));
}

// Phong's lobe about the sun, scaled so that a narrower one is brighter and carries as much.
fn sun_lobe(direction: vec3f, exponent: f32) -> f32 {
    return 0.5 * (exponent + 1) * pow(max(dot(direction, light.to_sun), 1e-6), exponent);
}
