// Nothing stands between the surface and the sky.
// uses: scenes/no_ground

fn surrounded(sky: vec3f, position: vec3f, direction: vec3f, roughness: f32) -> vec3f {
    return sky;
}
