// A tent filter as wide as the target's texel is in the source. Anything narrower gives moiré.

const MAX_RADIUS = 32.0;

fn filtered(spot: Spot) -> vec4f {
    // With a radius of 1 this is plain bilinear, which will do until the source is clearly finer.
    let wanted = max(spot.footprint - 0.3, vec2f(1));
    let radius = min(wanted, vec2f(MAX_RADIUS));
    let first = floor(spot.texel - radius + 0.5) + 0.5 - spot.texel;

    // One bilinear tap, rightly placed, weighs a block of 2 × 2 texels.
    var sum = vec4f(0);
    var total = 0.0;
    var offset = first;
    loop {
        let near = max(radius - abs(offset), vec2f(0));
        let far = max(radius - abs(offset + 1), vec2f(0));
        let weight = near + far + 1e-6;
        let color = source_color(spot, (offset + far / weight) * wanted / radius);
        sum += weight.x * weight.y * color;
        total += weight.x * weight.y;

        let is_row_done = offset.x + 2 >= radius.x;
        offset = select(offset + vec2f(2, 0), vec2f(first.x, offset.y + 2), is_row_done);
        if offset.y >= radius.y {
            break;
        }
    }
    return sum / total;
}
