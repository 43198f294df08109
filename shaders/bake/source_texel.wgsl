// One texel of the source, read without a sampler.

@group(0) @binding(1) var source: texture_2d_array<f32>;

// Colour is multiplied by alpha before it is filtered, so that a hidden colour leaves no fringe.
fn source_texel(place: vec2u, layer: u32) -> vec4f {
    let in_ring = vec2u(place.x, place.y % textureDimensions(source).y);
    let texel = textureLoad(source, in_ring, layer, 0);
    let alpha = select(1.0, texel.a, job.has_alpha > 0);
    if job.multiplies_by_alpha > 0 {
        // Keep alpha above zero, so that un-premultiplying recovers the colour.
        return vec4f(texel.rgb, 1) * max(alpha, 1e-12);
    }
    return vec4f(texel.rgb, alpha);
}
