// Pairs of numbers in 0..1 that look random, but cover the square evenly over a pixel's samples,
// and are the same in every run (after Burley, "Practical Hash-based Owen Scrambling").

var<private> sample_index: u32;
var<private> seed: u32;

fn start_random(pixel: vec2u, index: u32) {
    sample_index = index;
    seed = pixel.x + (pixel.y << 16);
}

fn random() -> vec2f {
    // Each call takes Sobol's points in another order, so that it has no tie to the last call.
    let x = reverseBits(scrambled(reverseBits(sample_index)));
    var y = x ^ ((x >> 1) & 0x55555555);
    y ^= (y >> 2) & 0x33333333;
    y ^= (y >> 4) & 0x0f0f0f0f;
    y ^= (y >> 8) & 0x00ff00ff;
    y ^= y >> 16;
    return vec2f(reverseBits(vec2u(scrambled(x), scrambled(y))) >> vec2u(8)) / 16777216;
}

// Flips each bit or not, by a new seed and the bits below it.
fn scrambled(bits: u32) -> u32 {
    seed = (seed ^ (seed >> 16)) * 0x7feb352du + 1;
    seed = (seed ^ (seed >> 15)) * 0x846ca68bu;
    var x = bits + (seed ^ (seed >> 16));
    x ^= x * 0x6c50b47cu;
    x ^= x * 0xb82f1e52u;
    x ^= x * 0xc7afe638u;
    return x ^ (x * 0x8d22f6e6u);
}
