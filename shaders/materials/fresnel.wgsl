// The share of unpolarised light that a smooth boundary reflects, from Fresnel's equations.
// `ratio` is the index on the ray's side over the index beyond.

fn fresnel(cos_in: f32, ratio: f32) -> f32 {
    let cos_out_squared = 1 - ratio * ratio * (1 - cos_in * cos_in);
    let cos_out = sqrt(max(cos_out_squared, 0));
    let s = (ratio * cos_in - cos_out) / max(ratio * cos_in + cos_out, 1e-6);
    let p = (cos_in - ratio * cos_out) / max(cos_in + ratio * cos_out, 1e-6);
    // Where Snell's law has no solution, all of it is reflected.
    return select(0.5 * (s * s + p * p), 1.0, cos_out_squared < 0);
}

const COAT_IOR = 1.5;  // of paint's clear coat

// Schlick's approximation, for a metal of which only the head-on colour is known.
fn schlick(cosine: f32, head_on: vec3f) -> vec3f {
    return mix(head_on, vec3f(1), pow(saturate(1 - cosine), 5.0));
}

// Snell's law. Unlike `refract`, this stays a direction at and beyond the critical angle.
fn bend(incoming: vec3f, normal: vec3f, ratio: f32) -> vec3f {
    let cosine = dot(incoming, normal);
    let along_surface = ratio * (incoming - cosine * normal);
    let across = sqrt(max(1 - dot(along_surface, along_surface), 0));
    return normalize(along_surface + sign(cosine) * across * normal);
}
