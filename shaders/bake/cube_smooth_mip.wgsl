// A mip level through a 1-3-3-1 filter, weighted by solid angle (after Manson and Sloan, "Fast
// Filtering of Reflection Probes"). A plain mip moves a sun to the middle of its texel; this
// shares it among neighbours, so that it keeps its place and its energy.
// uses: SunPatch, bake/image_triangle, common/cube_filter

@group(0) @binding(0) var source: texture_cube<f32>;
@group(0) @binding(1) var bilinear: sampler;
@group(0) @binding(2) var<uniform> sun: SunPatch;

@fragment
fn fs_mip(texel: Texel) -> @location(0) vec4f {
    let centre = cube_from_world(texel.direction);
    let steps = mat2x3f(dpdx(centre), dpdy(centre));
    var sum = vec4f(0);
    var total = 0.0;
    for (var i = 0; i < 4; i++) {
        let tap = centre + steps * (0.75 * vec2f(f32(i % 2), f32(i / 2)) - 0.375);
        let solid_angle = pow(dot(tap, tap), -1.5);
        sum += solid_angle * with_sun_marked(sample_cube_level(source, bilinear, tap, 0), tap);
        total += solid_angle;
    }
    return min(sum / total, vec4f(65504));
}

// The first level puts the sun's luminance in alpha, where it is blurred along with the colour.
fn with_sun_marked(color: vec4f, tap: vec3f) -> vec4f {
    let is_near = dot(normalize(tap), cube_from_world(sun.direction)) > sun.least_cosine;
    let excess = dot(max(color.rgb - sun.background, vec3f(0)), vec3f(0.2126, 0.7152, 0.0722));
    return vec4f(color.rgb, select(color.a, f32(is_near) * excess, sun.is_first_level > 0));
}
