// An -srgb target encodes as it is written, and a float target holds linear light.

fn encode(linear: vec3f) -> vec3f {
    return min(linear, vec3f(65504));  // more is infinite in 16 bits, and filters to NaN
}
