// Six faces as layers, each with a border of one texel from its neighbours.
// uses: common/directions, bake/taps

const VIEWS = 1u;

fn locate(direction: vec3f, step_x: vec3f, step_y: vec3f, view: u32) -> Spot {
    let face = face_from_direction(direction);
    let texel = on_face(face, direction);
    let along_x = on_face(face, direction + step_x / 16) - texel;
    let along_y = on_face(face, direction + step_y / 16) - texel;
    return Spot(texel, 16 * sqrt(along_x * along_x + along_y * along_y), face, 1);
}

fn source_color(spot: Spot, offset: vec2f) -> vec3f {
    // A tap that passes the edge lands on the next face.
    let direction = direction_from_face(spot.face, (spot.texel + offset) / job.source_size);
    let face = face_from_direction(direction);
    return bilinear(on_face(face, direction) + 1, face);
}

fn on_face(face: u32, direction: vec3f) -> vec2f {
    let local = direction * face_axes(face);
    return (0.5 + 0.5 * local.xy / local.z) * job.source_size;
}
