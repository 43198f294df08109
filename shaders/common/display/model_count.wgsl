// For --overdraw: each model fragment that is shaded adds orange.

fn display(light: vec3f) -> vec4f {
    return vec4f(0.9, 0.3, 0.02, 1);
}
