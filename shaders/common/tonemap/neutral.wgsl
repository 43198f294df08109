// Khronos PBR Neutral: colours keep their hue, and only highlights are compressed.

fn tonemap(light: vec3f) -> vec3f {
    let knee = 0.76;
    let darkest = min(min(light.r, min(light.g, light.b)), 0.08);
    let lowered = light - (darkest - darkest * darkest / 0.16);

    let peak = max(max(lowered.r, max(lowered.g, lowered.b)), knee);
    let new_peak = 1 - (1 - knee) * (1 - knee) / (peak + 1 - 2 * knee);
    let color_kept = 1 / (0.15 * (peak - new_peak) + 1);
    return mix(vec3f(new_peak), lowered * new_peak / peak, color_kept);
}
