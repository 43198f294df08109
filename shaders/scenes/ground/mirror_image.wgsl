// The models as a camera below the ground sees them: a planar reflection.

@group(2) @binding(5) var mirror_image: texture_2d<f32>;

fn with_mirror_image(sky: vec3f, pixel: vec2f, ripple_uv: vec2f) -> vec3f {
    // It was drawn with left and right swapped, which keeps front faces anticlockwise.
    let uv = pixel / vec2f(textureDimensions(mirror_image)) + ripple_uv;
    let found = textureSampleLevel(mirror_image, sky_sampler, vec2f(1 - uv.x, uv.y), 0);
    return found.rgb + sky * (1 - found.a);
}
