// A mip level through a 1-3-3-1 filter, weighted by solid angle (after Manson and Sloan, "Fast
// Filtering of Reflection Probes"). A plain mip moves a sun to the middle of its texel; this
// shares it among neighbours, so that it keeps its place and its energy.
// uses: bake/image_triangle, common/cube_filter

@group(0) @binding(0) var source: texture_cube<f32>;
@group(0) @binding(1) var bilinear: sampler;

@fragment
fn fs_mip(texel: Texel) -> @location(0) vec4f {
    let centre = cube_from_world(texel.direction);
    let steps = mat2x3f(dpdx(centre), dpdy(centre));
    var sum = vec4f(0);
    for (var i = 0; i < 4; i++) {
        let tap = centre + steps * (0.75 * vec2f(f32(i % 2), f32(i / 2)) - 0.375);
        let solid_angle = pow(dot(tap, tap), -1.5);
        sum += solid_angle * vec4f(sample_cube_level(source, bilinear, tap, 0).rgb, 1);
    }
    return vec4f(min(sum.rgb / sum.a, vec3f(65504)), 1);
}
