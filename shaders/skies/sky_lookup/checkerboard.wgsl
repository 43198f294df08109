// The sky over a checkerboard, which shows through where it is transparent.
// uses: common/view, common/directions, common/cube_filter

@group(1) @binding(0) var sky_texture: texture_cube<f32>;  // its colours are multiplied by alpha
@group(1) @binding(1) var sky_sampler: sampler;

const SQUARES_ACROSS_A_FACE = 48.0;

fn sky_color(direction: vec3f) -> vec3f {
    let sky = sample_cube(sky_texture, sky_sampler, cube_from_world(direction));
    let local = direction * face_axes(face_from_direction(direction));
    let squares = local.xy / local.z * SQUARES_ACROSS_A_FACE / 2;

    // Each square's edge is blurred over one pixel, so that distant squares fade to grey.
    let pixel = length(fwidth(direction)) / local.z * SQUARES_ACROSS_A_FACE / 2;
    let sides = clamp(sin(PI * squares) / max(pixel, 1e-6), vec2f(-1), vec2f(1));
    let grey = 0.45 + 0.15 * sides.x * sides.y;
    return sky.rgb + (1 - sky.a) * grey / view.exposure;
}
