// What the paths from one pixel have found so far.
// uses: skies/lens

struct Sum {
    light: vec3f,  // from the model
    count: f32,  // of the samples that were added
    backdrop: vec3f,  // how much of the sky shows: 0 behind the model, and under 1 in its shadow
    tries: u32,  // the dropped samples too, so that the next has new random numbers
}

// A large picture has several buffers, each for the same number of whole rows.
fn sum_index(pixel: vec2f, sums_in_buffer: u32) -> u32 {
    return (u32(pixel.y) * u32(lens.size_px.x) + u32(pixel.x)) % sums_in_buffer;
}
