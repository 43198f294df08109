// The window's last picture, stretched over the window if it was drawn smaller.
// uses: bake/image_triangle

@group(0) @binding(0) var picture: texture_2d<f32>;
@group(0) @binding(1) var bilinear: sampler;

@fragment
fn fs_held(texel: Texel) -> @location(0) vec4f {
    return vec4f(textureSampleLevel(picture, bilinear, texel.uv, 0).rgb, 1);
}
