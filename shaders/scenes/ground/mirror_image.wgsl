// The models as a camera below the ground sees them: a planar reflection.

@group(2) @binding(5) var mirror_image: texture_2d<f32>;

// Alpha is how much of the sky the models hide.
fn mirrored_models(position: vec3f, ripple_uv: vec2f) -> vec4f {
    let clip = view.clip_from_world * vec4f(position, 1);
    // It was drawn with left and right swapped, which keeps front faces anticlockwise.
    let uv = 0.5 + vec2f(0.5, -0.5) * clip.xy / clip.w + ripple_uv;
    return textureSampleLevel(mirror_image, sky_sampler, vec2f(1 - uv.x, uv.y), 0);
}

fn over_sky(models: vec4f, sky: vec3f) -> vec3f {
    return models.rgb + sky * (1 - models.a);
}
