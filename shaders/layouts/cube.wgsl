// Six square faces.
// uses: common/directions

fn cube_spot(ray: Ray, view: u32) -> Spot {
    let face = face_from_direction(ray.direction);
    let texel = on_face(face, ray.direction);
    let along_x = on_face(face, ray.direction + ray.step_x / 16) - texel;
    let along_y = on_face(face, ray.direction + ray.step_y / 16) - texel;
    return Spot(texel, 16 * sqrt(along_x * along_x + along_y * along_y), face, 1);
}

// `job.source_from_target` holds the axes of the face that is being drawn.
fn cube_direction(uv: vec2f) -> vec3f {
    return vec3f(2 * uv - 1, 1);
}

fn on_face(face: u32, direction: vec3f) -> vec2f {
    let local = direction * face_axes(face);
    return (0.5 + 0.5 * local.xy / local.z) * job.source_size;
}
