// The sky as a rough mirror would show it.
// uses: Blur, skies/prefiltered

@group(1) @binding(0) var sky_texture: texture_cube<f32>;
@group(1) @binding(1) var sky_sampler: sampler;
@group(2) @binding(1) var<uniform> blur: Blur;

fn sky_color(any_length: vec3f) -> vec3f {
    // A small mip level, magnified, shows its texels as diamonds. Four taps round them off.
    let direction = normalize(any_length);
    let texel = exp2(max(prefiltered_level(blur.roughness), 0)) / f32(textureDimensions(prefiltered).x);
    let spread = 0.5 * min(texel, blur.roughness * blur.roughness);
    let corners = array(vec3f(1, 1, 1), vec3f(1, -1, -1), vec3f(-1, 1, -1), vec3f(-1, -1, 1));
    var sum = vec3f(0);
    for (var i = 0; i < 4; i++) {
        sum += rough_sky(direction + spread * corners[i], blur.roughness).rgb;
    }
    return sum / 4;
}
