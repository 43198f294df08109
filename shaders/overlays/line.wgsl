// Smooth lines with a dark rim, which show on any sky. Colours are premultiplied by alpha.

fn line(distance_px: f32, width_px: f32, color: vec3f) -> vec4f {
    let core = saturate(0.5 * width_px + 0.5 - distance_px);
    let rim = 0.45 * saturate(0.5 * width_px + 1.5 - distance_px);
    return vec4f(color * core, max(core, rim));
}

fn over(top: vec4f, bottom: vec4f) -> vec4f {
    return top + bottom * (1 - top.a);
}
