// What a rough surface reflects of a white sky, from the table that app/scene/ggx.py works out.
// Whoever uses this declares the texture `split_sum`.

struct Lobe {
    scale: f32,  // a metal reflects its head-on colour times this,
    bias: f32,  // plus this
    coat: f32,  // what a clear coat reflects
    lean: f32,  // how far the lobe's centre is from the mirror direction (0) to the normal (1)
}

fn lobe_at(cosine: f32, roughness: f32) -> Lobe {
    let size = vec2f(textureDimensions(split_sum));
    let uv = (vec2f(sqrt(saturate(cosine)), roughness) * (size - 1) + 0.5) / size;
    let texel = textureSampleLevel(split_sum, sky_sampler, uv, 0);
    return Lobe(texel.x, texel.y, texel.z, texel.w);
}

// The table counts one bounce, and so loses more light the rougher the surface. This factor gives
// back the rest, tinted once more (Turquin, "Practical multiple scattering compensation").
fn further_bounces(lobe: Lobe, head_on: vec3f) -> vec3f {
    return 1 + head_on * (1 / (lobe.scale + lobe.bias) - 1);
}
