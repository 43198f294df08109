// Measures a footprint by trying nearby directions, for a layout whose picture has cuts in it.

const NUDGE = 0.125;  // of a target texel

// Each pair holds the uvs of the directions one NUDGE to either side of the ray. A cut may lie on
// one side, where the uv jumps, so the shorter of the two steps is the true one.
fn spot_between(uv: vec2f, along_x: mat2x2f, along_y: mat2x2f) -> Spot {
    let x = shorter(along_x[0] - uv, along_x[1] - uv) * job.source_size / NUDGE;
    let y = shorter(along_y[0] - uv, along_y[1] - uv) * job.source_size / NUDGE;
    return Spot(uv * job.source_size, sqrt(x * x + y * y), 0, 1);
}

fn shorter(a: vec2f, b: vec2f) -> vec2f {
    return select(a, b, dot(b, b) < dot(a, a));
}
