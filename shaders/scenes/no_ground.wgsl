// With no ground, the sky looks the same from everywhere, and nothing lies in shadow.

fn sky_direction(position: vec3f, direction: vec3f, roughness: f32) -> vec3f {
    return direction;
}

fn sky_roughness(position: vec3f, direction: vec3f, roughness: f32) -> f32 {
    return roughness;
}

fn light_direction(position: vec3f, in_photo: vec3f) -> vec3f {
    return in_photo;
}

fn shaded(diffuse: vec3f, position: vec3f, normal: vec3f) -> vec3f {
    return diffuse;
}
