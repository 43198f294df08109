// The sky straight from a panorama. The sampler repeats in u and clamps in v.
// uses: common/directions

@group(1) @binding(0) var panorama: texture_2d<f32>;
@group(1) @binding(1) var panorama_sampler: sampler;

fn sky_color(any_length: vec3f) -> vec3f {
    // u jumps from 1 to 0 at the wrap. The hardware would take that for a huge step, pick the
    // smallest mip and draw a line. The direction does not jump, so choose the level from it.
    let direction = normalize(any_length);
    let pixel_rad = max(length(dpdx(direction)), length(dpdy(direction)));
    let level = log2(max(pixel_rad * f32(textureDimensions(panorama).y) / PI, 1));
    let uv = panorama_from_direction(direction);
    return textureSampleLevel(panorama, panorama_sampler, uv, level).rgb;
}
