// Light above 1 is left for the target to clip.

fn tonemap(light: vec3f) -> vec3f {
    return light;
}
