// One bilinear tap, for tiles that do not shrink the source. It takes half the time of the tent.

fn filtered(spot: Spot) -> vec4f {
    return source_color(spot, vec2f(0));
}
