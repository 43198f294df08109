// A panorama of any size. The texture holds only the rows now needed, as a ring, and its columns
// are shared among layers. A border of one texel lets bilinear taps cross every join.
// uses: bake/taps

fn source_color(spot: Spot, offset: vec2f) -> vec4f {
    var texel = moved_tap(spot.texel, spot.texel + offset);
    if job.source_wraps > 0 {
        texel.x -= floor(texel.x / job.source_size.x) * job.source_size.x;
    }
    texel = clamp(texel, vec2f(0), job.source_size - vec2f(0.01, 0));
    let layer = floor(texel.x / job.layer_width);
    return read_source(vec2f(texel.x - layer * job.layer_width, texel.y) + 1, u32(layer));
}
