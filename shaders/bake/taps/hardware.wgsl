// Taps filtered by the sampler. It repeats in v, so the ring buffer's last row joins its first.

@group(0) @binding(1) var source: texture_2d_array<f32>;
@group(0) @binding(2) var source_sampler: sampler;

const IS_NEAREST = false;

fn read_source(texel: vec2f, layer: u32) -> vec4f {
    let uv = texel * job.uv_per_texel;  // asking the texture for its size takes a software GPU longer
    let color = textureSampleLevel(source, source_sampler, vec2f(uv.x, fract(uv.y)), layer, 0);
    return vec4f(color.rgb, 1);
}
