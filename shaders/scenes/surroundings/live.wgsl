// uses: scenes/surroundings/neighbours

fn surrounded(sky: vec3f, position: vec3f, direction: vec3f, roughness: f32) -> vec3f {
    return with_neighbours(sky, position, direction, roughness);
}
