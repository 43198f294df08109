// Tiles and slabs.

// How much of this pixel lies on the lines between unit squares.
fn joints(position: vec2f, width: f32) -> f32 {
    let pixel = fwidth(position) + 1e-4;
    // The integral of the pattern over the pixel, so that distant joints fade and do not flicker.
    let ends = array(position + (width + pixel) / 2, position + (width - pixel) / 2);
    let whole = floor(ends[0]) - floor(ends[1]);
    let parts = min(fract(ends[0]), vec2f(width)) - min(fract(ends[1]), vec2f(width));
    let covered = saturate((whole * width + parts) / pixel);
    return covered.x + covered.y - covered.x * covered.y;
}

// The same number in 0..1 for a cell on every GPU.
fn random(cell: vec2f) -> f32 {
    let seeds = bitcast<vec2u>(vec2i(cell)) * vec2u(2654435761, 2246822519);
    let mixed = (seeds.x ^ seeds.y) * 3266489917;
    return f32((mixed ^ (mixed >> 15)) & 255) / 255;
}
