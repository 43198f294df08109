// For a tile in which the tent would nowhere be wider than this. It takes half the time.

fn filtered(spot: Spot) -> vec4f {
    return source_color(spot, vec2f(0));
}
