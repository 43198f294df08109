// What each layout's NAME_spot is given, and what it returns.

// What one texel of the target sees. None of these need be of unit length.
struct Ray {
    direction: vec3f,
    step_x: vec3f,  // the change in direction to the next texel on the right
    step_y: vec3f,  // and to the next one down
}

// Where a ray lands in the source.
struct Spot {
    texel: vec2f,
    footprint: vec2f,  // the size of a target texel, in source texels
    face: u32,  // 0 unless the source is a cube
    coverage: f32,  // this view's share of the colour; 0 where it has no picture
}
