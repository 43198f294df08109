// Six faces as layers, each with a border of one texel from its neighbours.
// uses: layouts/cube, bake/taps

fn source_color(spot: Spot, offset: vec2f) -> vec4f {
    // A tap that passes the edge lands on the next face.
    let direction = direction_from_face(spot.face, (spot.texel + offset) / job.source_size);
    let face = face_from_direction(direction);
    return read_source(on_face(face, direction) + 1, face);
}
