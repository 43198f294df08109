// Bilinear filtering by hand, for alpha and for 16- and 32-bit results. Samplers may round their
// weights to 8 bits, and need not filter 32-bit floats at all.
// uses: bake/source_texel

const IS_NEAREST = false;

fn read_source(texel: vec2f, layer: u32) -> vec4f {
    let corner = vec2u(texel - 0.5);
    let weight = fract(texel - 0.5);
    let upper = along_row(corner, layer, weight.x);
    return mix(upper, along_row(corner + vec2u(0, 1), layer, weight.x), weight.y);
}

fn along_row(left: vec2u, layer: u32, weight: f32) -> vec4f {
    return mix(source_texel(left, layer), source_texel(left + vec2u(1, 0), layer), weight);
}
