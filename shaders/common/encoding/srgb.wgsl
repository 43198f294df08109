// A plain unorm target stores what it is given, so the shader encodes (IEC 61966-2-1).

fn encode(linear: vec3f) -> vec3f {
    let x = saturate(linear);
    return select(1.055 * pow(x, vec3f(1 / 2.4)) - 0.055, 12.92 * x, x <= vec3f(0.0031308));
}
