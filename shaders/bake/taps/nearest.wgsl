// No filtering: every result is a value that the source holds.
// uses: bake/source_texel

const IS_NEAREST = true;

fn read_source(texel: vec2f, layer: u32) -> vec4f {
    return source_texel(vec2u(texel), layer);
}
