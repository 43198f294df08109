// For --overdraw: each sky fragment that is shaded adds blue.

fn display(light: vec3f) -> vec4f {
    return vec4f(0.02, 0.2, 0.7, 1);
}
